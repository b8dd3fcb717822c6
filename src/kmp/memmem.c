/* kmp_memmem and its relatives: one search with no compiled pattern. Most texts are short or have
 * an early match, so it tries three methods in order of their cost to set up: the naive search with
 * probes at fixed offsets, the naive search with rare bytes as probes, and then KMP or Two-Way,
 * which are linear. The first begins in kmp_naive_memmem, where most calls also end. */
#include "base/bits.h"
#include "kmp/ascii_case.h"
#include "kmp/pattern.h"

enum {
    GUESSED_STARTS = 8192,  /* how many starts the first method tests, once it is resumed */
    MAX_STACK_NEEDLE = 512, /* the longest whose KMP table goes on the stack */
};

/* The third method. `needle` is the member of a kmp_pattern that has no table yet. */
static bool resume_without_heap(const struct needle *needle, const uint8_t *text, size_t length,
                                kmp_match *match, size_t from)
{
    if (needle->length > MAX_STACK_NEEDLE) {
        const size_t start = kmp_two_way_first(needle, text + from, length - from);
        match->start = from + start;
        return start != NOT_FOUND;
    }
    kmp_pattern pattern = *(const kmp_pattern *)needle;
    uint8_t padded[MAX_STACK_NEEDLE + PATTERN_PADDING] = {0};
    uint32_t border[MAX_STACK_NEEDLE + 1] = {0};
    kmp_pattern_build_table(&pattern, padded, border);
    return kmp_pattern_resume(&pattern.needle, text, length, match, from);
}

/* The second method. Like the third, it sets only the start of the match. */
static bool choose_and_resume(const struct needle *needle, const uint8_t *text, size_t length,
                              kmp_match *match, size_t from)
{
    kmp_pattern pattern;
    kmp_pattern_init(&pattern, needle->bytes, needle->length, needle->ignores_case, isa_best());
    const bool found = pattern.naive_search(&pattern.needle, text + from, length - from, match,
                                            resume_without_heap);
    match->start = found ? from + match->start : 0;
    return found;
}

void *kmp_memmem_resume(const uint8_t *text, size_t length, const uint8_t *needle,
                        size_t needle_length, bool ignores_case)
{
    const struct needle guess = guess_probes(needle, needle_length, ignores_case);
    const size_t head = min_size(length, GUESSED_STARTS + needle_length - 1);
    naive_search_fn *search = CASED_PICK(kmp_naive_search, ignores_case, isa_best());
    kmp_match match;
    const bool found =
        search(&guess, text, head, &match, choose_and_resume) ||
        (head < length && choose_and_resume(&guess, text, length, &match, GUESSED_STARTS));
    return found ? (void *)(text + match.start) : NULL;
}

static ALWAYS_INLINE void *find_first(const void *text, size_t text_length, const void *needle,
                                      size_t needle_length, bool ignores_case)
{
    if (needle_length == 0 || text_length < needle_length) {
        return needle_length == 0 ? (void *)text : NULL;
    }
    if (needle_length == 1 && !ignores_case) {
        return memchr(text, *(const uint8_t *)needle, text_length);
    }
    const kmp_simd simd = isa_best();
    return (CASED_PICK(kmp_naive_memmem, ignores_case, simd))(text, text_length, needle,
                                                              needle_length);
}

void *kmp_memmem(const void *text, size_t text_length, const void *needle, size_t needle_length)
{
    return find_first(text, text_length, needle, needle_length, false);
}

void *kmp_memcasemem(const void *text, size_t text_length, const void *needle, size_t needle_length)
{
    return find_first(text, text_length, needle, needle_length, true);
}

void *kmp_memrmem(const void *text, size_t text_length, const void *needle, size_t needle_length)
{
    if (text_length < needle_length) {
        return NULL;
    }
    if (needle_length == 0) {
        return text_length > 0 ? (uint8_t *)text + text_length : (void *)text;
    }
    const kmp_simd simd = isa_best();
    const struct needle guess = guess_probes(needle, needle_length, false);
    const size_t start = (VEC_PICK(kmp_naive_search_last, simd))(&guess, text, text_length);
    return start != NOT_FOUND ? (uint8_t *)text + start : NULL;
}
