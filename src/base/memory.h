/* Allocating zeroed arrays. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

/* As calloc, but NULL always means that memory has run out, even for a count of 0. */
static inline void *calloc_array(size_t count, size_t size)
{
    return calloc(count > 0 ? count : 1, size);
}

/* As calloc_array, for a table that is filled from its start or all over. A large table is put on
 * huge pages, for fewer page faults and TLB misses. Its first megabyte or more stays on small
 * pages, so a table that is hardly used costs little. */
static inline void *calloc_table(size_t count, size_t size)
{
    uint8_t *table = calloc_array(count, size);
#ifdef MADV_HUGEPAGE
    const size_t page = (size_t)2 << 20;
    /* The offset of the first boundary of a huge page that is at least half a page in. */
    const size_t first = page / 2 + -((uintptr_t)table + page / 2) % page;
    if (table != NULL && count * size >= first + page) {
        madvise(table + first, (count * size - first) / page * page, MADV_HUGEPAGE);
    }
#endif
    return table;
}

#endif
