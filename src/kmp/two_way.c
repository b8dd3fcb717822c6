/* The Two-Way search of Crochemore and Perrin, which is linear and needs no table. */
#include "kmp/pattern.h"

#include "base/bits.h"

/* A suffix of the needle, and its period. */
struct suffix {
    size_t start;
    size_t period;
};

/* The suffix that sorts last, when bytes are compared after an exclusive or with `flip`. */
static struct suffix maximal_suffix(const struct needle *needle, uint8_t flip)
{
    struct suffix best = {0, 1};
    for (size_t candidate = 1, same = 0; candidate + same < needle->length;) {
        const uint8_t ours = needle->bytes[best.start + same] ^ flip;
        const uint8_t theirs = needle->bytes[candidate + same] ^ flip;
        if (theirs == ours && same + 1 < best.period) {
            same++;
        } else if (theirs > ours) {
            best = (struct suffix){candidate++, 1};
            same = 0;
        } else {
            candidate += same + 1;
            same = 0;
            best.period = theirs == ours ? best.period : candidate - best.start;
        }
    }
    return best;
}

/* The first offset in [from, to) at which the two differ, or `to`. */
static size_t first_mismatch(const uint8_t *a, const uint8_t *b, size_t from, size_t to)
{
    while (from < to && a[from] == b[from]) {
        from++;
    }
    return from;
}

size_t kmp_two_way_first(const struct needle *needle, const uint8_t *text, size_t length)
{
    const uint8_t *bytes = needle->bytes;
    const size_t whole = needle->length;
    const struct suffix ascending = maximal_suffix(needle, 0);
    const struct suffix descending = maximal_suffix(needle, UINT8_MAX);
    const struct suffix right = ascending.start > descending.start ? ascending : descending;
    const bool is_periodic = memcmp(bytes, bytes + right.period, right.start) == 0;
    const size_t shift =
        is_periodic ? right.period : max_size(right.start, whole - right.start) + 1;
    size_t known = 0; /* how long a prefix of the needle is sure to match at `at` */
    for (size_t at = 0; at + whole <= length;) {
        const size_t end = first_mismatch(bytes, text + at, max_size(right.start, known), whole);
        if (end < whole) {
            at += end - right.start + 1;
            known = 0;
        } else if (first_mismatch(bytes, text + at, known, right.start) >= right.start) {
            return at;
        } else {
            at += shift;
            known = is_periodic ? whole - shift : 0;
        }
    }
    return length;
}
