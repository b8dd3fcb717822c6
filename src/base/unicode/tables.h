/* The tables that generate.py writes, for this folder only. They hold no pointers, so they need no
 * relocation at start-up. */
#ifndef BASE_UNICODE_TABLES_H
#define BASE_UNICODE_TABLES_H

#include <stdlib.h>

#include "base/unicode/unicode.h"

/* No character decomposes into more than this many. */
enum { LONGEST_DECOMPOSITION = 4 };

/* One step of a canonical decomposition. Only `first` may decompose further. */
struct decomposition {
    uint32_t code;
    uint32_t first;
    uint32_t second; /* 0 if there is none */
};

struct code_range {
    uint32_t first;
    uint32_t last;
    uint8_t value;
};

struct entity {
    char name[LONGEST_ENTITY_NAME + 1];
    uint16_t code;
};

/* These are in order of code. Hangul is left out. */
extern const struct decomposition UNICODE_DECOMPOSITIONS[];
extern const size_t UNICODE_DECOMPOSITIONS_COUNT;

/* The indexes of the decompositions that NFC reverses, in order of `first` and then `second`. */
extern const uint16_t UNICODE_COMPOSITIONS[];
extern const size_t UNICODE_COMPOSITIONS_COUNT;

/* The combining classes other than 0, in order of code. */
extern const struct code_range UNICODE_CLASSES[];
extern const size_t UNICODE_CLASSES_COUNT;

/* The letters that take accents, in order of code. Each range has the value 1. */
extern const struct code_range UNICODE_LETTERS[];
extern const size_t UNICODE_LETTERS_COUNT;

/* These are in order of name. */
extern const struct entity HTML_ENTITIES[];
extern const size_t HTML_ENTITIES_COUNT;

static inline int compare_codes(uint32_t a, uint32_t b)
{
    return (a > b) - (a < b);
}

static inline int compare_with_range(const void *key, const void *item)
{
    const uint32_t code = *(const uint32_t *)key;
    const struct code_range *range = item;
    return (code > range->last) - (code < range->first);
}

/* The value of the range that holds `code`, or 0. */
static inline uint8_t range_value(const struct code_range *ranges, size_t count, uint32_t code)
{
    const struct code_range *range =
        bsearch(&code, ranges, count, sizeof *range, compare_with_range);
    return range != NULL ? range->value : 0;
}

#endif
