#include "fence.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "require.h"

static size_t page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

struct fence fence_new(size_t capacity)
{
    const size_t page = page_size();
    const size_t size = (capacity + PLACES + page - 1) / page * page;
    uint8_t *all = mmap(NULL, size + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(all != MAP_FAILED && mprotect(all + page, size, PROT_READ | PROT_WRITE) == 0);
    return (struct fence){all + page, size};
}

void fence_free(struct fence fence)
{
    munmap(fence.data - page_size(), fence.size + 2 * page_size());
}

uint8_t *fence_room(struct fence fence, size_t length, int place)
{
    REQUIRE(length + PLACES <= fence.size);
    return place == AT_END ? fence.data + fence.size - length : fence.data + place;
}

uint8_t *fence_copy(struct fence fence, const void *data, size_t length, int place)
{
    uint8_t *room = fence_room(fence, length, place);
    return length > 0 ? memcpy(room, data, length) : room;
}
