/* The matcher of one pattern. */
#include <string.h>

#include "oracle.h"
#include "sample.h"
#include "suites.h"

static kmp_pattern *compile(kmp_bytes bytes, kmp_simd simd)
{
    kmp_pattern *pattern = NULL;
    ck_assert_int_eq(kmp_pattern_new(bytes.data, bytes.length, simd, &pattern), KMP_OK);
    return pattern;
}

static void check_every_set(kmp_bytes pattern, const void *text, size_t length,
                            struct random *random)
{
    struct oracle oracle = oracle_new(&pattern, 1, text, length);
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        check_pattern(&oracle, simd, random);
    }
    oracle_free(&oracle);
}

static const struct {
    const char *pattern;
    const char *text;
    uint64_t ends[3]; /* and then 0 */
} SEARCHES[] = {
    {"14", "114514", {3, 6}},         {"aba", "ababa", {3, 5}},
    {"ababx", "abababx", {7}},        {"ABABCD", "ABADDABABD", {0}},
    {"abcac", "ababcabcacbab", {10}}, {"abcabcacab", "babcbabcabcaabcabcabcacabc", {25}},
    {"a#a", "a#a#a", {3, 5}},         {"longer", "long", {0}},
};

START_TEST(worked_searches)
{
    const kmp_bytes bytes = {SEARCHES[_i].pattern, strlen(SEARCHES[_i].pattern)};
    const char *text = SEARCHES[_i].text;
    kmp_pattern *pattern = compile(bytes, KMP_SIMD_AUTO);
    kmp_stream stream;
    kmp_pattern_stream(pattern, &stream);
    kmp_stream_feed(&stream, text, strlen(text), true);
    const uint64_t *end = SEARCHES[_i].ends;
    for (kmp_match match; kmp_stream_next(&stream, &match); end++) {
        ck_assert_uint_eq(match.end, *end);
        ck_assert_uint_eq(match.start, *end - bytes.length);
    }
    ck_assert_uint_eq(*end, 0);
    kmp_pattern_free(pattern);
    check_every_set(bytes, text, strlen(text), &(struct random){0});
}
END_TEST

START_TEST(a_run_of_one_letter_matches_at_every_start)
{
    static uint8_t text[100000];
    memset(text, 'a', sizeof text);
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        kmp_pattern *pattern = compile((kmp_bytes){text, 50000}, simd);
        ck_assert_uint_eq(kmp_pattern_count(pattern, text, sizeof text), 50001);
        kmp_pattern_free(pattern);
    }
}
END_TEST

/* The text is a de Bruijn sequence, so each pattern meets every context of up to ten bytes. */
START_TEST(all_short_patterns_of_two_letters)
{
    enum { ORDER = 10, LENGTH = (1 << ORDER) + ORDER };
    uint8_t text[LENGTH];
    bool seen[1 << ORDER] = {true};
    for (size_t i = 0, window = 0; i < LENGTH; i++) {
        window = window * 2 % (1 << ORDER);
        window += !seen[window + 1];
        seen[window] = true;
        text[i] = (uint8_t)('a' + window % 2);
    }
    struct random random = {1};
    for (unsigned bits = 0; bits < 1U << _i; bits++) {
        uint8_t pattern[ORDER];
        for (int i = 0; i < _i; i++) {
            pattern[i] = (uint8_t)('a' + (bits >> i & 1));
        }
        check_every_set((kmp_bytes){pattern, (size_t)_i}, text, LENGTH, &random);
    }
}
END_TEST

static const size_t LENGTHS[] = {1, 2, 3, 4, 5, 8, 9, 16, 17, 33, 64, 65, 130};

static struct sample sample_of(size_t length, size_t letters, struct random *random)
{
    return sample_new((struct shape){{{1, length, length}}, letters, 0, true}, random);
}

START_TEST(every_alignment_and_every_split)
{
    struct random random = {(uint64_t)_i};
    struct sample sample = sample_of(LENGTHS[_i], 3, &random);
    sample_add_text(&sample, 700, 30, &random);
    struct oracle oracle = oracle_new(sample.patterns, 1, sample.text.data, sample.text.length);
    ck_assert_uint_gt(oracle.count, 0);
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        kmp_pattern *pattern = compile(sample.patterns[0], simd);
        for (int place = AT_END; place < PLACES; place++) {
            check_pattern_buffer(&oracle, pattern, place);
        }
        for (size_t split = 0; split <= 2 * oracle.length + 1; split++) {
            kmp_stream stream;
            kmp_pattern_stream(pattern, &stream);
            const int place = split % 2 == 0 ? AT_END : 0;
            check_stream(&oracle, &stream,
                         (struct feeding){split / 2, 1 << 20, place, false, random});
        }
        kmp_pattern_free(pattern);
    }
    oracle_free(&oracle);
    sample_free(&sample);
}
END_TEST

START_TEST(a_match_or_most_of_one_may_end_a_text_of_any_length)
{
    enum { LONGEST = 340 };
    struct random random = {(uint64_t)_i};
    struct sample sample = sample_of(LENGTHS[_i], 26, &random);
    const kmp_bytes bytes = sample.patterns[0];
    uint8_t text[LONGEST];
    memset(text, '.', LONGEST);
    memcpy(text + LONGEST - bytes.length, bytes.data, bytes.length);
    for (size_t length = 1; length <= LONGEST; length++) {
        const size_t cut = random_below(&random, 4) == 0;
        check_every_set(bytes, text + LONGEST - length, length - cut, &random);
    }
    sample_free(&sample);
}
END_TEST

/* The filter skips in the sparse stretches, and adapts or rests in the dense ones. */
START_TEST(seeded_texts_of_changing_density)
{
    static const size_t LETTERS[] = {1, 2, 2, 3, 4, 26, 256};
    static const size_t GAPS[] = {0, 3, 40, 600, 9000};
    struct random random = {(uint64_t)_i};
    for (int round = 0; round < 20; round++) {
        const size_t length = 1 + random_below(&random, (size_t)2 << _i);
        struct sample sample = sample_of(length, LETTERS[round % COUNT(LETTERS)], &random);
        for (int stretch = 0; stretch < 3; stretch++) {
            const size_t gap = GAPS[random_below(&random, COUNT(GAPS))];
            sample_add_text(&sample, random_below(&random, 9000), gap, &random);
        }
        check_every_set(sample.patterns[0], sample.text.data, sample.text.length, &random);
        sample_free(&sample);
    }
}
END_TEST

/* Each stretch of near misses differs from the pattern at another byte, which earns a probe. */
START_TEST(no_match_is_lost_while_probes_are_added_and_replaced)
{
    const char *pattern = _i == 0 ? "QZXJetaoinsr" : "0123456789abcdefghijklmnopqrstuvwxyz";
    const size_t length = strlen(pattern);
    struct buffer text = {0};
    for (size_t round = 0; round < 3 * length; round++) {
        for (int miss = 0; miss < 20; miss++) {
            append_repeated(&text, pattern, 1);
            text.data[text.length - 1 - round % length] = '.';
        }
        append_repeated(&text, ".", round < length ? 1500 : 0);
        append_repeated(&text, pattern, 1);
    }
    append_repeated(&text, pattern, 400);
    check_every_set((kmp_bytes){pattern, length}, text.data, text.length, &(struct random){2});
    buffer_free(&text);
}
END_TEST

/* Probes are chosen from the start of a pattern, and may later come from anywhere in it. */
START_TEST(a_pattern_may_be_longer_than_the_pieces_and_the_verdicts)
{
    struct random random = {(uint64_t)_i};
    struct sample sample = sample_new((struct shape){{{1, 9000, 9000}}, 2, 0, false}, &random);
    sample_add_text(&sample, 150000, 100, &random);
    check_every_set(sample.patterns[0], sample.text.data, sample.text.length, &random);
    sample_free(&sample);
}
END_TEST

Suite *pattern_suite(void)
{
    TCase *tests = tcase_create("pattern");
    tcase_add_loop_test(tests, worked_searches, 0, COUNT(SEARCHES));
    tcase_add_test(tests, a_run_of_one_letter_matches_at_every_start);
    tcase_add_loop_test(tests, all_short_patterns_of_two_letters, 1, 9);
    tcase_add_loop_test(tests, every_alignment_and_every_split, 0, COUNT(LENGTHS));
    tcase_add_loop_test(tests, a_match_or_most_of_one_may_end_a_text_of_any_length, 0,
                        COUNT(LENGTHS));
    tcase_add_loop_test(tests, seeded_texts_of_changing_density, 0, 8);
    tcase_add_loop_test(tests, no_match_is_lost_while_probes_are_added_and_replaced, 0, 2);
    tcase_add_loop_test(tests, a_pattern_may_be_longer_than_the_pieces_and_the_verdicts, 0, 2);
    return suite_of("pattern", tests);
}
