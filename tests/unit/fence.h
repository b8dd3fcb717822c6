/* Memory between two guard pages, so that a stray access is a crash in any build. */
#ifndef TESTS_FENCE_H
#define TESTS_FENCE_H

#include <stddef.h>
#include <stdint.h>

struct fence {
    uint8_t *data;
    size_t size;
};

/* A place is this, which touches the second guard page, or a distance of up to 63 from
 * the first. */
enum { AT_END = -1, PLACES = 64 };

struct fence fence_new(size_t capacity);
void fence_free(struct fence fence);

uint8_t *fence_room(struct fence fence, size_t length, int place);
uint8_t *fence_copy(struct fence fence, const void *data, size_t length, int place);

#endif
