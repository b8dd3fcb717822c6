/* The Two-Way search of Crochemore and Perrin, which is linear and needs no table. */
#include "kmp/needle.h"

#include "base/bits.h"
#include "kmp/ascii_case.h"

/* Some bytes as the search reads them: in either direction, and perhaps folded. */
struct string {
    const uint8_t *bytes;
    size_t length;
    bool is_reversed;
    bool ignores_case;
};

/* A suffix of the needle, and its period. */
struct suffix {
    size_t start;
    size_t period;
};

static ALWAYS_INLINE uint8_t byte_at(struct string string, size_t at)
{
    return fold_byte(string.bytes[string.is_reversed ? string.length - 1 - at : at],
                     string.ignores_case);
}

/* The suffix that sorts last, when bytes are compared after an exclusive or with `flip`. */
static struct suffix maximal_suffix(struct string needle, uint8_t flip)
{
    struct suffix best = {0, 1};
    for (size_t candidate = 1, same = 0; candidate + same < needle.length;) {
        const uint8_t ours = byte_at(needle, best.start + same) ^ flip;
        const uint8_t theirs = byte_at(needle, candidate + same) ^ flip;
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

/* The first offset in [from, to) at which the needle differs from the text at `at`, or `to`. */
static ALWAYS_INLINE size_t first_mismatch(struct string needle, struct string text, size_t at,
                                           size_t from, size_t to)
{
    while (from < to && byte_at(needle, from) == byte_at(text, at + from)) {
        from++;
    }
    return from;
}

static ALWAYS_INLINE size_t search(const struct needle *wanted, const uint8_t *bytes, size_t length,
                                   bool is_reversed)
{
    const size_t whole = wanted->length;
    const struct string needle = {wanted->bytes, whole, is_reversed, wanted->ignores_case};
    const struct string text = {bytes, length, is_reversed, wanted->ignores_case};
    const struct suffix ascending = maximal_suffix(needle, 0);
    const struct suffix descending = maximal_suffix(needle, UINT8_MAX);
    const struct suffix right = ascending.start > descending.start ? ascending : descending;
    const bool is_periodic =
        first_mismatch(needle, needle, right.period, 0, right.start) == right.start;
    const size_t shift =
        is_periodic ? right.period : max_size(right.start, whole - right.start) + 1;
    size_t known = 0; /* how long a prefix of the needle is sure to match at `at` */
    for (size_t at = 0; at + whole <= length;) {
        const size_t end = first_mismatch(needle, text, at, max_size(right.start, known), whole);
        if (end < whole) {
            at += end - right.start + 1;
            known = 0;
        } else if (first_mismatch(needle, text, at, known, right.start) >= right.start) {
            return is_reversed ? length - whole - at : at;
        } else {
            at += shift;
            known = is_periodic ? whole - shift : 0;
        }
    }
    return NOT_FOUND;
}

size_t kmp_two_way_first(const struct needle *needle, const uint8_t *text, size_t length)
{
    return search(needle, text, length, false);
}

size_t kmp_two_way_last(const struct needle *needle, const uint8_t *text, size_t length)
{
    return search(needle, text, length, true);
}
