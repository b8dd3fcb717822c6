/* The functions that find only the first match. The suite of patterns holds them against the oracle
 * too; this one goes to the steps that a first match seldom leaves time for. */
#include <kmpgrep/kmp.h>
#include <stdlib.h>

#include "kmp/simd/naive.h"
#include "oracle.h"
#include "sample.h"
#include "suites.h"

static size_t naive_first(const uint8_t *text, size_t length, const uint8_t *needle,
                          size_t needle_length)
{
    for (size_t at = 0; at + needle_length <= length; at++) {
        if (text[at] == needle[0] && memcmp(text + at, needle, needle_length) == 0) {
            return at;
        }
    }
    return NOT_FOUND;
}

static size_t naive_last(const uint8_t *text, size_t length, const uint8_t *needle,
                         size_t needle_length)
{
    for (size_t at = length - needle_length + 1; at-- > 0;) {
        if (text[at] == needle[0] && memcmp(text + at, needle, needle_length) == 0) {
            return at;
        }
    }
    return NOT_FOUND;
}

static size_t offset_in(const uint8_t *text, const uint8_t *found)
{
    return found != NULL ? (size_t)(found - text) : NOT_FOUND;
}

static void capitalise_some(uint8_t *bytes, size_t length, struct random *random)
{
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] < 0x80 && random_below(random, 2) == 0) {
            bytes[i] ^= 'a' ^ 'A';
        }
    }
}

START_TEST(memmem_has_the_results_of_the_c_library)
{
    const char *text = "banana";
    ck_assert_ptr_eq(kmp_memmem(text, 6, "nan", 3), text + 2);
    ck_assert_ptr_eq(kmp_memmem(text, 6, "n", 1), text + 2);
    ck_assert_ptr_eq(kmp_memmem(text, 6, NULL, 0), text);
    ck_assert_ptr_eq(kmp_memmem(text, 0, "", 0), text);
    ck_assert_ptr_null(kmp_memmem(text, 4, "nan", 3));
    ck_assert_ptr_null(kmp_memmem(NULL, 0, "a", 1));
}
END_TEST

START_TEST(its_relatives_ignore_case_or_find_the_last)
{
    const char *text = "baNAna";
    ck_assert_ptr_eq(kmp_memcasemem(text, 6, "nAN", 3), text + 2);
    ck_assert_ptr_eq(kmp_memcasemem(text, 6, "n", 1), text + 2);
    ck_assert_ptr_eq(kmp_memcasemem(text, 6, NULL, 0), text);
    ck_assert_ptr_null(kmp_memcasemem("{", 1, "[", 1));
    ck_assert_ptr_eq(kmp_memrmem(text, 6, "a", 1), text + 5);
    ck_assert_ptr_eq(kmp_memrmem(text, 5, "a", 1), text + 1);
    ck_assert_ptr_eq(kmp_memrmem(text, 6, NULL, 0), text + 6);
    ck_assert_ptr_null(kmp_memrmem(text, 6, "nA", 2));
    ck_assert_ptr_null(kmp_memrmem(NULL, 0, NULL, 0));
    ck_assert_ptr_null(kmp_memrmem(NULL, 0, "a", 1));
}
END_TEST

/* The text is a unit repeated, and the needle is a part of it with one byte changed. So nearly
 * every start is a false candidate, until the same change is made in the text. */
START_TEST(a_match_may_follow_any_number_of_false_candidates)
{
    enum { MOST = 24000 };
    static const size_t longest[] = {8, 70, 600, 3000};
    struct random random = {(uint64_t)_i};
    const struct fence texts = fence_new(MOST);
    const struct fence needles = fence_new(MOST);
    for (size_t round = 0; round < 200; round++) {
        const size_t needle_length = 1 + random_below(&random, longest[_i]);
        const size_t length =
            needle_length + random_below(&random, round % 2 ? 200 : MOST - needle_length);
        uint8_t *text = fence_room(texts, length, round % 3 ? AT_END : 0);
        const size_t period = 1 + random_below(&random, 9);
        for (size_t i = 0; i < length; i++) {
            text[i] = i < period ? (uint8_t)((round % 4 ? 0xbf : 'x') + random_below(&random, 3))
                                 : text[i - period];
        }
        const size_t start = random_below(&random, length - needle_length + 1);
        const size_t changed = random_below(&random, needle_length);
        uint8_t *needle = fence_copy(needles, text + start, needle_length, AT_END);
        needle[changed] = text[random_below(&random, length)];
        text[start + changed] = round % 5 ? needle[changed] : text[start + changed];

        const size_t first = naive_first(text, length, needle, needle_length);
        const size_t last = naive_last(text, length, needle, needle_length);
        const struct needle whole = {
            .bytes = needle, .length = needle_length, .byte = {needle[0], needle[0], needle[0]}};
        ck_assert_uint_eq(offset_in(text, kmp_memmem(text, length, needle, needle_length)), first);
        ck_assert_uint_eq(offset_in(text, kmp_memrmem(text, length, needle, needle_length)), last);
        ck_assert_uint_eq(kmp_two_way_first(&whole, text, length), first);
        ck_assert_uint_eq(kmp_two_way_last(&whole, text, length), last);
        for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
            kmp_pattern *pattern = NULL;
            kmp_match match = {.start = NOT_FOUND};
            ck_assert_int_eq(kmp_pattern_new(needle, needle_length, simd, &pattern), KMP_OK);
            ck_assert(kmp_pattern_find(pattern, text, length, &match) == (first != NOT_FOUND));
            ck_assert_uint_eq(match.start, first);
            kmp_pattern_free(pattern);
            ck_assert(needle_length <= NAIVE_PROBES ||
                      (VEC_PICK(kmp_naive_search_last, simd))(&whole, text, length) == last);
        }
        capitalise_some(text, length, &random);
        capitalise_some(needle, needle_length, &random);
        ck_assert_uint_eq(offset_in(text, kmp_memcasemem(text, length, needle, needle_length)),
                          first);
    }
    fence_free(texts);
    fence_free(needles);
}
END_TEST

/* The routes of the naive search change at 16, 32, 64, 192 and 8,192 starts. Half the texts have a
 * false candidate before the match. The needle's rare bytes make a compiled one use two probes. */
START_TEST(a_match_is_found_where_the_naive_search_changes_its_route)
{
    enum { NEEDLE = 7, FAR = 8192, MOST = FAR + 300 };
    static const uint8_t needle[] = "qeezeej";
    const struct fence texts = fence_new(MOST);
    kmp_pattern *patterns[KMP_SIMD_NEON + 1] = {NULL};
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        ck_assert_int_eq(kmp_pattern_new(needle, NEEDLE, simd, &patterns[simd]), KMP_OK);
    }
    size_t wrong = 0;
    for (size_t length = NEEDLE; length <= MOST; length = length == 340 ? FAR - 70 : length + 1) {
        uint8_t *text = fence_room(texts, length, _i == 0 ? AT_END : 0);
        for (size_t back = 0; back < 140 && back + NEEDLE <= length; back += 1 + back / 8) {
            const size_t start = length - NEEDLE - back;
            memset(text, '.', length);
            memcpy(text + start / 2, length % 2 == 0 ? "qe.ze.j" : ".......", NEEDLE);
            memcpy(text + start, needle, NEEDLE);
            wrong += kmp_memmem(text, length, needle, NEEDLE) != text + start;
            wrong += kmp_memcasemem(text, length, needle, NEEDLE) != text + start;
            wrong += kmp_memmem(text, start + NEEDLE - 1, needle, NEEDLE) != NULL;
            for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
                kmp_match match;
                wrong +=
                    !kmp_pattern_find(patterns[simd], text, length, &match) || match.start != start;
            }
        }
    }
    ck_assert_uint_eq(wrong, 0);
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        kmp_pattern_free(patterns[simd]);
    }
    fence_free(texts);
}
END_TEST

START_TEST(two_way_agrees_on_all_short_strings_of_two_letters)
{
    enum { NEEDLE = 7, TEXT = 11 };
    size_t wrong = 0;
    for (uint32_t bits = 0; bits < 1U << (NEEDLE + TEXT); bits++) {
        uint8_t both[NEEDLE + TEXT];
        for (size_t i = 0; i < sizeof both; i++) {
            both[i] = bits >> i & 1;
        }
        const struct needle needle = {.bytes = both + TEXT, .length = 1 + bits % NEEDLE};
        wrong += kmp_two_way_first(&needle, both, TEXT) !=
                 naive_first(both, TEXT, needle.bytes, needle.length);
        wrong += kmp_two_way_last(&needle, both, TEXT) !=
                 naive_last(both, TEXT, needle.bytes, needle.length);
    }
    ck_assert_uint_eq(wrong, 0);
}
END_TEST

/* Comparing every candidate whole would take days here. The probes are all 'a'. */
START_TEST(a_huge_needle_that_nearly_matches_everywhere_is_found)
{
    enum { NEEDLE = 1 << 22, TEXT = 3 * NEEDLE };
    uint8_t *text = malloc(TEXT);
    ck_assert_ptr_nonnull(text);
    memset(text, 'a', TEXT);
    text[TEXT - 10] = 'e';
    const uint8_t *needle = text + TEXT - NEEDLE;
    ck_assert_ptr_eq(kmp_memmem(text, TEXT, needle, NEEDLE), needle);
    ck_assert_ptr_eq(kmp_memcasemem(text, TEXT, needle, NEEDLE), needle);
    ck_assert_ptr_null(kmp_memrmem(text, TEXT - 10, needle, NEEDLE));
    kmp_pattern *pattern = NULL;
    kmp_match match;
    ck_assert_int_eq(kmp_pattern_new(needle, NEEDLE, KMP_SIMD_AUTO, &pattern), KMP_OK);
    ck_assert(kmp_pattern_find(pattern, text, TEXT, &match) && match.end == TEXT);
    kmp_pattern_free(pattern);
    free(text);
}
END_TEST

Suite *find_suite(void)
{
    TCase *tests = tcase_create("find");
    tcase_add_test(tests, memmem_has_the_results_of_the_c_library);
    tcase_add_test(tests, its_relatives_ignore_case_or_find_the_last);
    tcase_add_loop_test(tests, a_match_may_follow_any_number_of_false_candidates, 0, 4);
    tcase_add_loop_test(tests, a_match_is_found_where_the_naive_search_changes_its_route, 0, 2);
    tcase_add_test(tests, two_way_agrees_on_all_short_strings_of_two_letters);
    tcase_add_test(tests, a_huge_needle_that_nearly_matches_everywhere_is_found);
    return suite_of("find", tests);
}
