/* A pattern that has no table, as the naive search and the Two-Way search take it. */
#ifndef KMP_NEEDLE_H
#define KMP_NEEDLE_H

#include <kmpgrep/core.h>

#define NOT_FOUND SIZE_MAX

enum { NAIVE_PROBES = 3 };

/* A pattern and its probes, best first. The probes of a very short one cover all its bytes. */
struct needle {
    const uint8_t *bytes; /* borrowed, for as long as the needle is used */
    size_t length;
    size_t offset[NAIVE_PROBES];
    uint8_t byte[NAIVE_PROBES];
    bool ignores_case;
    bool has_rare_probes; /* the first two should seldom pass where the third would not */
};

/* Puts a probe at each end and in the middle, but not on the lead byte of a UTF-8 character, which
 * whole alphabets share. */
static inline struct needle guess_probes(const uint8_t *bytes, size_t length, bool ignores_case)
{
    const size_t may_move = length > NAIVE_PROBES;
    const size_t first = may_move & (bytes[0] >= 0xc0);
    const size_t middle = length / 2 + (may_move & (bytes[length / 2] >= 0xc0));
    return (struct needle){bytes,
                           length,
                           {length - 1, first, middle},
                           {bytes[length - 1], bytes[first], bytes[middle]},
                           ignores_case,
                           false};
}

/* The Two-Way search. Each returns the start of a match, or NOT_FOUND. */
size_t kmp_two_way_first(const struct needle *needle, const uint8_t *text, size_t length);
size_t kmp_two_way_last(const struct needle *needle, const uint8_t *text, size_t length);

#endif
