/* A pattern that has no table, as the naive search and the Two-Way search take it. */
#ifndef KMP_NEEDLE_H
#define KMP_NEEDLE_H

#include <kmpgrep/core.h>

#define NOT_FOUND SIZE_MAX

enum { NAIVE_PROBES = 3 };

/* A pattern and its probes, best first. The probes of a very short one cover all its bytes. */
struct needle {
    const uint8_t *bytes;
    size_t length;
    size_t offset[NAIVE_PROBES];
    uint8_t byte[NAIVE_PROBES];
    bool ignores_case;
};

/* The Two-Way search. Each returns the start of a match, or NOT_FOUND. */
size_t kmp_two_way_first(const struct needle *needle, const uint8_t *text, size_t length);
size_t kmp_two_way_last(const struct needle *needle, const uint8_t *text, size_t length);

#endif
