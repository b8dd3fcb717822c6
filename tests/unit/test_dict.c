/* The matchers of a dictionary: all matches, and the leftmost-longest. */
#include <pthread.h>
#include <stdio.h>

#include "base/bits.h"
#include "oracle.h"
#include "require.h"
#include "sample.h"
#include "suites.h"

static kmp_dict *compile(const kmp_bytes *patterns, size_t count, kmp_simd simd)
{
    kmp_dict *dict = NULL;
    ck_assert_int_eq(kmp_dict_new(patterns, count, KMP_DICT_LONGEST, simd, &dict), KMP_OK);
    return dict;
}

static kmp_longest *longest_of(const kmp_dict *dict)
{
    kmp_longest *longest = NULL;
    REQUIRE(kmp_longest_new(dict, &longest) == KMP_OK);
    return longest;
}

static struct oracle oracle_of(const struct sample *sample)
{
    return oracle_new(sample->patterns, sample->count, sample->text.data, sample->text.length);
}

/* Returns the number of matches. */
static size_t check_every_set(struct oracle oracle, struct random *random)
{
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        check_dict(&oracle, simd, random);
    }
    oracle_free(&oracle);
    return oracle.count;
}

/* A match is written as its pattern's index, "@" and its start. */
static const struct {
    const char *patterns[5];
    const char *text;
    const char *all;
    const char *leftmost_longest;
} SEARCHES[] = {
    {{"he", "she", "his", "hers"}, "ushers", " 1@1 0@2 3@2", " 1@1"},
    {{"car", "carpet", "pet"}, "carpet car", " 0@0 1@0 2@3 0@7", " 1@0 0@7"},
    {{"abcd", "bc"}, "abcd abce", " 1@1 0@0 1@6", " 0@0 1@6"},
    {{"b", "aa", "b", "aa"}, "aaab", " 1@0 1@1 0@3", " 1@0 0@3"},
    {{NULL}, "no patterns", "", ""},
};

static void note(char *notes, size_t size, kmp_match match)
{
    const size_t used = strlen(notes);
    snprintf(notes + used, size - used, " %zu@%zu", match.pattern, (size_t)match.start);
}

START_TEST(worked_searches)
{
    kmp_bytes patterns[5] = {{0}};
    size_t count = 0;
    for (const char *const *word = SEARCHES[_i].patterns; *word != NULL; word++) {
        patterns[count++] = (kmp_bytes){*word, strlen(*word)};
    }
    const char *text = SEARCHES[_i].text;
    kmp_dict *dict = compile(patterns, count, KMP_SIMD_AUTO);
    kmp_longest *longest = longest_of(dict);
    kmp_stream stream;
    kmp_dict_stream(dict, &stream);
    kmp_stream_feed(&stream, text, strlen(text), true);
    kmp_longest_feed(longest, text, strlen(text), true);
    char all[64] = "";
    char leftmost_longest[64] = "";
    kmp_match match;
    while (kmp_stream_next(&stream, &match)) {
        note(all, sizeof all, match);
    }
    while (kmp_longest_next(longest, &match)) {
        note(leftmost_longest, sizeof leftmost_longest, match);
    }
    ck_assert_str_eq(all, SEARCHES[_i].all);
    ck_assert_str_eq(leftmost_longest, SEARCHES[_i].leftmost_longest);
    kmp_longest_free(longest);
    kmp_dict_free(dict);
    check_every_set(oracle_new(patterns, count, text, strlen(text)), &(struct random){0});
}
END_TEST

START_TEST(the_empty_dictionary_matches_nothing)
{
    static const uint8_t text[5000];
    ck_assert_uint_eq(check_every_set(oracle_new(NULL, 0, text, sizeof text), &(struct random){0}),
                      0);
}
END_TEST

/* One for each kind of filter. Without a byte shuffle, grams stand in for nibbles and pairs. */
static const struct shape SHAPES[] = {
    {{{1, 1, 1}}, 26, 0, false},               /* nibbles, probing past the patterns' ends */
    {{{7, 2, 9}}, 26, 0, true},                /* a bucket for each pattern */
    {{{32, 4, 12}}, 256, 0, true},             /* shared buckets, and fingerprints */
    {{{5, 64, 90}}, 26, 0, true},              /* the longest prefix that is tested */
    {{{6, 12, 20}}, 4, 0, true},               /* too few letters for nibbles */
    {{{140, 2, 9}}, 256, 0, false},            /* the most pairs, probing past the ends */
    {{{40, 8, 12}}, 26, 0, true},              /* pairs at chosen offsets */
    {{{300, 3, 7}}, 26, 0, false},             /* pairs of grams of three bytes */
    {{{300, 5, 7}}, 26, 0, true},              /* and of four, at a distance */
    {{{150, 5, 5}}, 26, 0, false},             /* grams at a stride of 2 */
    {{{150, 6, 6}}, 26, 0, false},             /* 3 */
    {{{150, 8, 12}}, 26, 0, false},            /* 4 */
    {{{40, 13, 80}}, 26, 0, true},             /* 8 */
    {{{40, 70, 80}}, 26, 66, false},           /* grams at the far end of a shared prefix */
    {{{40, 30, 40}}, 3, 10, true},             /* and just after one */
    {{{3, 1, 2}, {12, 6, 20}}, 26, 0, true},   /* nibbles and pairs */
    {{{12, 3, 6}, {150, 9, 70}}, 26, 0, true}, /* pairs and grams */
    {{{200, 4, 11}}, 26, 0, false},            /* two tiers of pairs */
    {{{90, 1, 2}, {90, 4, 9}}, 26, 0, true},   /* too many short ones for any filter */
    {{{30, 1, 12}}, 2, 0, true},               /* no filter helps */
};

/* Tries of more than 32,768 nodes, whose filters are seldom paused. */
static const struct shape LARGE_SHAPES[] = {
    {{{900, 30, 70}}, 26, 0, false},
    {{{1200, 20, 90}}, 4, 0, true},
    {{{900, 50, 90}}, 26, 20, true},
    {{{60, 2, 6}, {40, 1000, 1500}}, 26, 0, true},
    {{{90, 2, 2}, {40, 1000, 1500}}, 26, 0, false},
    {{{12, 3, 24}, {1, 40000, 40000}}, 3, 0, false},
    {{{5200, 9, 12}}, 26, 0, false},
};

START_TEST(every_alignment_and_every_split)
{
    struct random random = {(uint64_t)_i};
    struct sample sample = sample_new(SHAPES[_i], &random);
    sample_add_text(&sample, 400, 10, &random);
    struct oracle oracle = oracle_of(&sample);
    ck_assert_uint_gt(oracle.count, 0);
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        kmp_dict *dict = compile(sample.patterns, sample.count, simd);
        kmp_longest *longest = longest_of(dict);
        for (int place = AT_END; place < PLACES; place++) {
            check_dict_buffer(&oracle, dict, place);
        }
        for (size_t split = 0; split <= 2 * oracle.length + 1; split++) {
            const struct feeding feeding = {split / 2, 1 << 20, split % 2 == 0 ? AT_END : 0, false,
                                            random};
            kmp_stream stream;
            kmp_dict_stream(dict, &stream);
            check_stream(&oracle, &stream, feeding);
            check_longest(&oracle, longest, feeding);
        }
        kmp_longest_free(longest);
        kmp_dict_free(dict);
    }
    oracle_free(&oracle);
    sample_free(&sample);
}
END_TEST

START_TEST(a_match_may_end_a_text_of_any_length)
{
    enum { LONGEST = 300 };
    struct random random = {(uint64_t)_i};
    struct sample sample = sample_new(SHAPES[_i], &random);
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        kmp_dict *dict = compile(sample.patterns, sample.count, simd);
        kmp_longest *longest = longest_of(dict);
        for (size_t length = 0; length <= LONGEST; length++) {
            const kmp_bytes last = sample.patterns[random_below(&random, sample.count)];
            uint8_t text[LONGEST];
            memset(text, '.', LONGEST);
            memcpy(text + LONGEST - last.length, last.data, last.length);
            struct oracle oracle =
                oracle_new(sample.patterns, sample.count, text + LONGEST - length, length);
            check_dict_buffer(&oracle, dict, AT_END);
            check_longest(&oracle, longest, (struct feeding){length, 0, AT_END, false, random});
            oracle_free(&oracle);
        }
        kmp_longest_free(longest);
        kmp_dict_free(dict);
    }
    sample_free(&sample);
}
END_TEST

static void check_changing_density(struct shape shape, size_t stretch, unsigned flags,
                                   struct random *random)
{
    static const size_t GAPS[] = {2, 300, 0, 30};
    struct sample sample = sample_new(shape, random);
    for (int i = 0; i < COUNT(GAPS); i++) {
        sample_add_text(&sample, stretch + random_below(random, stretch), GAPS[i], random);
    }
    if (flags != 0) {
        sample_mix_case(&sample, random); /* which may spoil every echo of a long pattern */
        REQUIRE(buffer_append(&sample.text, sample.patterns[0].data, sample.patterns[0].length));
    }
    const struct oracle oracle = oracle_with_flags(sample.patterns, sample.count, sample.text.data,
                                                   sample.text.length, flags);
    ck_assert_uint_gt(check_every_set(oracle, random), 0);
    sample_free(&sample);
}

START_TEST(each_filter_on_texts_of_changing_density)
{
    struct random random = {(uint64_t)_i};
    for (int round = 0; round < 3; round++) {
        check_changing_density(SHAPES[_i], 3000, round < 2 ? 0 : KMP_DICT_IGNORE_CASE, &random);
    }
}
END_TEST

START_TEST(large_tries_on_texts_of_changing_density)
{
    check_changing_density(LARGE_SHAPES[_i], 1500, 0, &(struct random){(uint64_t)_i});
    check_changing_density(LARGE_SHAPES[_i], 700, KMP_DICT_IGNORE_CASE, &(struct random){0});
}
END_TEST

START_TEST(one_pattern_in_either_case)
{
    static const size_t LETTERS[] = {2, 3, 5, 12, 256};
    struct random random = {(uint64_t)_i};
    for (int round = 0; round < 2 * COUNT(LETTERS); round++) {
        const size_t length = 1 + random_below(&random, (size_t)1 << _i);
        const struct shape shape = {{{1, length, length}}, LETTERS[round / 2], 0, true};
        check_changing_density(shape, 4 * length + (round % 2 == 0 ? 20 : 3000),
                               KMP_DICT_IGNORE_CASE, &random);
    }
}
END_TEST

/* Each byte meets every other, alone and inside a longer pattern. */
START_TEST(only_ascii_letters_have_a_second_case)
{
    enum { LENGTH = 12 };
    uint8_t text[256][LENGTH];
    for (size_t byte = 0; byte < 256; byte++) {
        memcpy(text[byte], "qz?jxQZ jxqz", LENGTH);
        text[byte][2] = (uint8_t)byte;
    }
    struct random random = {0};
    for (size_t byte = 0; byte < 256; byte++) {
        const kmp_bytes patterns[] = {{text[byte] + 2, 1}, {text[byte], LENGTH}, {"none", 4}};
        struct oracle oracle = oracle_with_flags(patterns + _i % 2, 1 + (size_t)_i / 2, text,
                                                 sizeof text, KMP_DICT_IGNORE_CASE);
        const bool is_letter = (byte >= 'A' && byte <= 'Z') || (byte >= 'a' && byte <= 'z');
        ck_assert(_i % 2 == 0 || oracle.count == 1U + is_letter);
        check_dict(&oracle, KMP_SIMD_AUTO, &random);
        oracle_free(&oracle);
    }
}
END_TEST

/* The matches that were listed ahead start too early, and so do many of their suffixes. */
START_TEST(a_skip_drops_long_chains_of_matches)
{
    enum { PATTERNS = 40, LENGTH = 6000 };
    static uint8_t text[LENGTH];
    kmp_bytes patterns[PATTERNS];
    memset(text, 'a', LENGTH);
    for (size_t i = 0; i < PATTERNS; i++) {
        patterns[i] = (kmp_bytes){text, i + 1 + (size_t)_i};
    }
    ck_assert_uint_gt(
        check_every_set(oracle_new(patterns, PATTERNS, text, LENGTH), &(struct random){0}), 0);
}
END_TEST

START_TEST(seeded_small_dictionaries)
{
    static const uint8_t ballast[33000];
    struct random random = {(uint64_t)_i};
    for (int round = 0; round < 60; round++) {
        const size_t shortest = 1 + random_below(&random, 14);
        const struct family family = {1 + random_below(&random, 50), shortest,
                                      shortest + random_below(&random, 30)};
        const struct shape shape = {{family, {1, 1, 1}}, 2 + random_below(&random, 8), 0, true};
        struct sample sample = sample_new(shape, &random);
        sample.count--;
        sample_add_text(&sample, random_below(&random, 1500), random_below(&random, 20), &random);
        if (round % 3 == 0) { /* which makes the trie a large one */
            sample.patterns[sample.count++] = (kmp_bytes){ballast, sizeof ballast};
        }
        check_every_set(oracle_of(&sample), &random);
        sample_free(&sample);
    }
}
END_TEST

/* The long pattern holds many copies of the start of the short one, and at times all of it. */
START_TEST(a_match_inside_a_longer_one_comes_first)
{
    static const uint8_t ballast[33000];
    struct buffer outer = {0};
    append_repeated(&outer, "outer:", 1);
    append_repeated(&outer, "rival?", _i % 2 == 0 ? 10 : 1000);
    append_repeated(&outer, _i < 2 ? "rival?" : "rival!", 1);
    append_repeated(&outer, "the end of the outer pattern", 1);
    const kmp_bytes patterns[] = {
        {outer.data, outer.length}, {"rival!", 6}, {"zero", 4}, {ballast, sizeof ballast}};
    struct buffer text = {0};
    for (size_t cut = 0; cut < 40; cut += 13) {
        ck_assert(buffer_append(&text, outer.data, outer.length - cut));
        append_repeated(&text, "rival? rival! ", 3);
    }
    const struct oracle oracle = oracle_new(patterns, 4, text.data, text.length);
    ck_assert_uint_eq(check_every_set(oracle, &(struct random){0}), _i < 2 ? 13 : 16);
    buffer_free(&outer);
    buffer_free(&text);
}
END_TEST

/* The patterns differ only in bytes that no fingerprint covers, so all of them share one chain. It
 * is longer than a look-up may follow in the second round. */
START_TEST(patterns_may_share_a_fingerprint)
{
    enum { MOST = 700, LENGTH = 90 };
    static char bytes[MOST][LENGTH + 1];
    static kmp_bytes patterns[MOST + 1] = {{"short one", 9}};
    const size_t count = _i == 0 ? 30 : MOST;
    struct buffer text = {0};
    for (size_t i = 0; i < count; i++) {
        snprintf(bytes[i], sizeof bytes[i], "<%088zu>", i * 3);
        patterns[i + 1] = (kmp_bytes){bytes[i], LENGTH};
        if (i % (count / 10) == 0) {
            append_repeated(&text, bytes[i], 2);
            append_repeated(&text, "short on", 100);
        }
    }
    const struct oracle oracle = oracle_new(patterns, count + 1, text.data, text.length);
    ck_assert_uint_eq(check_every_set(oracle, &(struct random){0}), 20);
    buffer_free(&text);
}
END_TEST

/* Words lie far apart among bytes that no pattern has, so that runs stand in for grams. */
START_TEST(a_run_of_any_length_is_found_at_any_offset)
{
    static const size_t SHORTEST[] = {3, 7, 16, 33, 64, 70};
    struct random random = {(uint64_t)_i};
    const struct shape shape = {{{150, SHORTEST[_i], SHORTEST[_i] + 2}}, 26, 0, false};
    struct sample sample = sample_new(shape, &random);
    for (size_t i = 0; i < 70; i++) {
        append_repeated(&sample.text, ".", 200 + random_below(&random, 64));
        ck_assert(buffer_append(&sample.text, sample.patterns[i].data, sample.patterns[i].length));
    }
    ck_assert_uint_ge(check_every_set(oracle_of(&sample), &random), 70);
    sample_free(&sample);
}
END_TEST

/* With every byte in use a row is large, and these patterns visit more states than there
 * are rows. */
static struct sample sample_beyond_the_rows(struct random *random)
{
    struct sample sample =
        sample_new((struct shape){{{12, 2500, 3000}, {30, 1, 9}}, 256, 0, false}, random);
    for (size_t i = 0; i < sample.count; i++) {
        ck_assert(buffer_append(&sample.text, sample.patterns[i].data, sample.patterns[i].length));
    }
    sample_add_text(&sample, 20000, 5, random);
    return sample;
}

START_TEST(the_search_goes_on_when_the_rows_run_out)
{
    struct random random = {1};
    struct sample sample = sample_beyond_the_rows(&random);
    ck_assert_uint_ge(check_every_set(oracle_of(&sample), &random), sample.count);
    sample_free(&sample);
}
END_TEST

/* Every start walks far and finds little, which soon calls for the backward automaton. */
START_TEST(leftmost_longest_survives_long_false_walks)
{
    const size_t length = _i == 0 ? 20 : _i == 1 ? 255 : 700;
    struct random random = {(uint64_t)_i};
    struct buffer text = {0};
    for (int run = 0; run < 6; run++) {
        append_repeated(&text, "a", length + (run > 0 ? random_below(&random, 1000) : 0));
        append_repeated(&text, run % 3 == 0 ? "b" : "c", 1);
    }
    const kmp_bytes patterns[] = {{text.data, length + 1}, {"aac", 3}, {"aa", 2}};
    for (size_t count = 1; count <= 3; count++) {
        ck_assert_uint_gt(
            check_every_set(oracle_new(patterns, count, text.data, text.length), &random), 0);
    }
    buffer_free(&text);
}
END_TEST

START_TEST(the_longest_pattern_may_start_anywhere_in_a_backward_block)
{
    enum { LENGTH = 16250, PATTERN = 21 };
    uint8_t text[LENGTH];
    memset(text, 'a', LENGTH);
    text[LENGTH - 1] = 'b';
    /* The short one makes every start a candidate. */
    const kmp_bytes patterns[] = {{text + LENGTH - PATTERN, PATTERN}, {"a", 1}};
    kmp_dict *dict = compile(patterns, 2, KMP_SIMD_AUTO);
    kmp_longest *longest = longest_of(dict);
    /* The first block starts after a few walks, and has 16,128 bytes. */
    for (size_t length = PATTERN; length <= LENGTH; length = length == 300 ? 16130 : length + 1) {
        struct oracle oracle = oracle_new(patterns, 2, text + LENGTH - length, length);
        check_longest(&oracle, longest, (struct feeding){.first = length, .place = AT_END});
        oracle_free(&oracle);
    }
    kmp_longest_free(longest);
    kmp_dict_free(dict);
}
END_TEST

/* So many of one length are sorted before they go into the trie. Many of these are equal. */
START_TEST(the_first_of_equal_patterns_is_reported_from_a_huge_list)
{
    struct random random = {0};
    struct sample sample =
        sample_new((struct shape){{{40000, 6, 6}, {20, 2, 9}}, 6, 0, false}, &random);
    sample_add_text(&sample, 600, 3, &random);
    if (_i != 0) {
        sample_mix_case(&sample, &random);
    }
    struct oracle oracle =
        oracle_with_flags(sample.patterns, sample.count, sample.text.data, sample.text.length,
                          _i != 0 ? KMP_DICT_IGNORE_CASE : 0);
    ck_assert_uint_gt(oracle.count, 0);
    check_dict(&oracle, KMP_SIMD_AUTO, &random);
    oracle_free(&oracle);
    sample_free(&sample);
}
END_TEST

START_TEST(a_count_may_exceed_32_bits)
{
    enum { PATTERNS = 3000, LENGTH = 1500000 };
    static uint8_t text[LENGTH];
    static kmp_bytes patterns[PATTERNS];
    memset(text, 'a', LENGTH);
    uint64_t expected = 0;
    for (size_t i = 0; i < PATTERNS; i++) {
        patterns[i] = (kmp_bytes){text, i + 1};
        expected += LENGTH - i;
    }
    kmp_dict *dict = NULL;
    ck_assert_int_eq(kmp_dict_new(patterns, PATTERNS, 0, KMP_SIMD_AUTO, &dict), KMP_OK);
    ck_assert_uint_eq(kmp_dict_count(dict, text, LENGTH), expected);
    kmp_dict_free(dict);
}
END_TEST

struct searcher {
    struct oracle oracle; /* with a fence of its own */
    const kmp_dict *dict;
    pthread_barrier_t *start;
    struct random random;
    pthread_t thread;
};

static void *search(void *argument)
{
    struct searcher *self = argument;
    const struct feeding feeding = {0, 5000, AT_END, self->random.state % 2 == 0, self->random};
    kmp_longest *longest = longest_of(self->dict);
    kmp_stream stream;
    kmp_dict_stream(self->dict, &stream);
    pthread_barrier_wait(self->start);
    check_stream(&self->oracle, &stream, feeding);
    check_dict_buffer(&self->oracle, self->dict, 0);
    check_longest(&self->oracle, longest, feeding);
    kmp_longest_free(longest);
    return NULL;
}

/* They race to fill in the links and rows of a fresh one. */
START_TEST(threads_share_one_dictionary)
{
    enum { THREADS = 4, ROUNDS = 8 };
    struct random random = {(uint64_t)_i};
    struct sample sample = _i == 0
                               ? sample_beyond_the_rows(&random)
                               : sample_new((struct shape){{{200, 3, 100}}, 2, 0, true}, &random);
    sample_add_text(&sample, 10000, 3, &random);
    struct oracle oracle = oracle_of(&sample);
    pthread_barrier_t start;
    pthread_barrier_init(&start, NULL, THREADS);
    for (int round = 0; round < ROUNDS; round++) {
        kmp_dict *dict = compile(sample.patterns, sample.count, KMP_SIMD_AUTO);
        struct searcher searchers[THREADS];
        for (int i = 0; i < THREADS; i++) {
            searchers[i] =
                (struct searcher){oracle, dict, &start, .random = {random_next(&random)}};
            searchers[i].oracle.fence = fence_new(oracle.length);
            ck_assert_int_eq(pthread_create(&searchers[i].thread, NULL, search, &searchers[i]), 0);
        }
        for (int i = 0; i < THREADS; i++) {
            pthread_join(searchers[i].thread, NULL);
            fence_free(searchers[i].oracle.fence);
        }
        kmp_dict_free(dict);
    }
    pthread_barrier_destroy(&start);
    oracle_free(&oracle);
    sample_free(&sample);
}
END_TEST

START_TEST(a_reset_forgets_a_piece_that_was_not_read)
{
    const kmp_bytes patterns[] = {{"ab", 2}, {"abc", 3}};
    kmp_dict *dict = NULL;
    kmp_longest *longest = NULL;
    kmp_match match = {7, 7, 7};
    REQUIRE(kmp_dict_new(patterns, 2, KMP_DICT_LONGEST, KMP_SIMD_AUTO, &dict) == KMP_OK);
    REQUIRE(!kmp_dict_prefix(dict, "ax", 2, &match) && match.end == 7);
    REQUIRE(kmp_longest_new(dict, &longest) == KMP_OK);
    kmp_longest_feed(longest, "abcabcabc", 9, true);
    kmp_longest_reset(longest);
    REQUIRE(!kmp_longest_next(longest, &match) && kmp_longest_settled(longest) == 0);
    kmp_longest_feed(longest, "xab", 3, true);
    REQUIRE(kmp_longest_next(longest, &match) && match.start == 1 && match.end == 3);
    kmp_longest_free(longest);
    kmp_dict_free(dict);
}
END_TEST

Suite *dict_suite(void)
{
    TCase *tests = tcase_create("dict");
    tcase_add_loop_test(tests, worked_searches, 0, COUNT(SEARCHES));
    tcase_add_test(tests, the_empty_dictionary_matches_nothing);
    tcase_add_loop_test(tests, every_alignment_and_every_split, 0, COUNT(SHAPES));
    tcase_add_loop_test(tests, a_match_may_end_a_text_of_any_length, 0, COUNT(SHAPES));
    tcase_add_loop_test(tests, each_filter_on_texts_of_changing_density, 0, COUNT(SHAPES));
    tcase_add_loop_test(tests, large_tries_on_texts_of_changing_density, 0, COUNT(LARGE_SHAPES));
    tcase_add_loop_test(tests, one_pattern_in_either_case, 0, 8);
    tcase_add_loop_test(tests, only_ascii_letters_have_a_second_case, 0, 4);
    tcase_add_loop_test(tests, a_skip_drops_long_chains_of_matches, 0, 2);
    tcase_add_loop_test(tests, seeded_small_dictionaries, 0, 4);
    tcase_add_loop_test(tests, a_match_inside_a_longer_one_comes_first, 0, 4);
    tcase_add_loop_test(tests, patterns_may_share_a_fingerprint, 0, 2);
    tcase_add_loop_test(tests, a_run_of_any_length_is_found_at_any_offset, 0, 6);
    tcase_add_test(tests, the_search_goes_on_when_the_rows_run_out);
    tcase_add_loop_test(tests, leftmost_longest_survives_long_false_walks, 0, 3);
    tcase_add_test(tests, the_longest_pattern_may_start_anywhere_in_a_backward_block);
    tcase_add_loop_test(tests, the_first_of_equal_patterns_is_reported_from_a_huge_list, 0, 2);
    tcase_add_test(tests, a_count_may_exceed_32_bits);
    tcase_add_loop_test(tests, threads_share_one_dictionary, 0, 2);
    tcase_add_test(tests, a_reset_forgets_a_piece_that_was_not_read);
    return suite_of("dict", tests);
}
