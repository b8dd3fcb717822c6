/* The filter for -w with its kernel, and the table in which words and lines are looked up. */
#include <ctype.h>

#include "kmp/ascii_case.h"
#include "match/term_table.h"
#include "match/word_filter.h"
#include "oracle.h"
#include "require.h"
#include "suites.h"

static bool in_token(uint8_t byte)
{
    return byte < 0x80 && (isalnum(byte) || byte == '_');
}

static bool is_candidate(struct token_table table, const uint8_t *text, bool inside)
{
    if (!in_token(text[0])) {
        return text[0] >= table.nontoken_first &&
               text[0] < table.nontoken_first + table.nontoken_count;
    }
    uint64_t token = 0;
    for (size_t i = 0; i < sizeof token && in_token(text[i]); i++) {
        token |= (uint64_t)text[i] << 8 * i;
    }
    const size_t bit = token_hash(table, token);
    return !inside && (table.bits[bit / 8] >> bit % 8 & 1) != 0;
}

START_TEST(the_kernel_hashes_each_token_once)
{
    struct random random = {0};
    uint8_t bits[32];
    for (size_t i = 0; i < sizeof bits; i++) {
        bits[i] = (uint8_t)random_next(&random);
    }
    const struct fence fence = fence_new(MASK_BITS);
    for (int round = 0; round < 5000; round++) {
        struct token_table table = {bits, MASK_BITS - 8, UINT64_MAX, (uint8_t)random_next(&random),
                                    0};
        table.nontoken_count = (uint8_t)random_below(&random, 256U - table.nontoken_first);
        uint8_t *text = fence_room(fence, MASK_BITS, round % (PLACES + 1) + AT_END);
        for (size_t at = 0; at < MASK_BITS; at++) {
            text[at] = random_below(&random, 1 + (size_t)round % 9) > 0
                           ? 'k'
                           : (uint8_t)random_next(&random);
        }
        const bool inside = round % 2 == 0;
        uint64_t wanted = 0;
        for (size_t at = 0; at < TOKEN_STARTS; at++) {
            wanted |=
                (uint64_t)is_candidate(table, text + at, at > 0 ? in_token(text[at - 1]) : inside)
                << at;
        }
        for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
            REQUIRE(VEC_PICK(text_kernels, simd)->find_tokens(table, text, inside) == wanted);
        }
    }
    fence_free(fence);
}
END_TEST

enum { TERMS = 48, LONGEST_TERM = 12, LENGTH = 1500 };

/* Returns how many candidates the filter gave, having checked that each word is among them. */
static size_t check_candidates(const struct word_filter *filter, const struct oracle *oracle,
                               struct chunk chunk)
{
    bool candidates[LENGTH] = {false};
    size_t count = 0;
    struct word_cursor cursor = {0};
    for (size_t at = chunk.begin; (at = word_filter_next(filter, &cursor, &chunk, at)) < chunk.end;
         count++) {
        candidates[at++] = true;
    }
    for (size_t i = 0; i < oracle->count; i++) {
        const kmp_match match = oracle->matches[i];
        const bool is_word = (match.start == 0 || !in_token(chunk.text[match.start - 1])) &&
                             (match.end == chunk.length || !in_token(chunk.text[match.end]));
        REQUIRE(!is_word || match.start < chunk.begin || candidates[match.start]);
    }
    return count;
}

START_TEST(every_whole_word_is_a_candidate)
{
    static const char LETTERS[] = "aZ_09zAb-\xc3 \0";
    struct random random = {(uint64_t)_i};
    uint8_t bytes[TERMS][LONGEST_TERM];
    kmp_bytes terms[TERMS];
    for (size_t i = 0; i < TERMS; i++) {
        for (size_t at = 0; at < LONGEST_TERM; at++) {
            bytes[i][at] = (uint8_t)LETTERS[random_below(&random, at == 0 && i > 2 ? 8 : 12)];
        }
        terms[i] = (kmp_bytes){bytes[i], 1 + i % LONGEST_TERM};
    }
    ck_assert(word_filter_suits(terms, TERMS));
    uint8_t text[LENGTH];
    size_t length = 0;
    while (length < LENGTH - LONGEST_TERM - 1) {
        const kmp_bytes term = terms[random_below(&random, TERMS)];
        text[length++] = (uint8_t)LETTERS[6 + random_below(&random, 6)];
        memcpy(text + length, term.data, term.length);
        length += term.length;
    }
    struct oracle oracle = oracle_new(terms, TERMS, text, length);
    uint8_t searched[LENGTH]; /* in the other case, where that is ignored */
    for (size_t at = 0; at < length; at++) {
        searched[at] = text[at] ^ (_i % 2 == 1 ? case_bit(text[at]) : 0);
    }
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        struct word_filter filter;
        ck_assert(
            word_filter_init(&filter, terms, TERMS, _i % 2 == 1, VEC_PICK(text_kernels, simd)));
        for (size_t begin = 0; begin < MASK_BITS; begin++) {
            struct chunk chunk = chunk_whole(
                fence_copy(oracle.fence, searched, length, begin % 2 == 0 ? 0 : AT_END), length, 0);
            chunk.begin = begin;
            const size_t count = check_candidates(&filter, &oracle, chunk);
            REQUIRE(count > 0 && count < length / 2);
        }
        word_filter_free(&filter);
    }
    oracle_free(&oracle);
}
END_TEST

static const struct {
    const char *terms[2];
    bool suits;
} SETS[] = {
    {{"if", "else"}, true},
    {{"long", "enough"}, false},
    {{"if", "-7"}, false},
    {{"a", "a a a a a a a a a a a a a a a a"}, true},
    {{"a", "a a a a a a a a a a a a a a a a a"}, false}, /* would be read again from each word */
};

START_TEST(it_suits_short_terms_of_few_words)
{
    const char *const *words = SETS[_i].terms;
    const kmp_bytes terms[] = {{words[0], strlen(words[0])}, {words[1], strlen(words[1])}};
    ck_assert_int_eq(word_filter_suits(terms, 2), SETS[_i].suits);
}
END_TEST

START_TEST(a_token_ends_at_the_first_other_byte)
{
    uint8_t text[20];
    for (size_t at = 0; at < sizeof text; at++) {
        memset(text, 'k', sizeof text);
        for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
            text[at] = (uint8_t)byte;
            REQUIRE(token_length(text, sizeof text) == (in_token(text[at]) ? sizeof text : at));
        }
    }
}
END_TEST

static size_t first_equal(const kmp_bytes *terms, size_t count, kmp_bytes key, bool ignores_case)
{
    for (size_t term = 0; term < count; term++) {
        size_t same = 0;
        while (terms[term].length == key.length && same < key.length &&
               fold_byte(((const uint8_t *)terms[term].data)[same], ignores_case) ==
                   fold_byte(((const uint8_t *)key.data)[same], ignores_case)) {
            same++;
        }
        if (same == terms[term].length) {
            return term;
        }
    }
    return NO_TERM;
}

/* The terms are parts of a text that hardly varies, so that many differ in one byte. */
START_TEST(the_table_gives_the_first_equal_term)
{
    enum { SIZE = 500, LONGEST = 26 };
    struct random random = {(uint64_t)_i};
    const bool ignores_case = _i % 2 == 1;
    const struct fence fence = fence_new(SIZE);
    uint8_t *text = fence_room(fence, SIZE, AT_END);
    kmp_bytes terms[SIZE];
    for (size_t at = 0; at < SIZE; at++) {
        text[at] =
            random_below(&random, 5) > 0 ? 'a' : (uint8_t) "Ab@`\0"[random_below(&random, 5)];
        terms[at] = (kmp_bytes){text + at, 1 + random_below(&random, min_size(LONGEST, SIZE - at))};
    }
    struct term_table table;
    ck_assert(term_table_init(&table, terms, SIZE, ignores_case));
    const struct chunk chunk = chunk_whole(text, SIZE, 0);
    for (size_t at = 0; at < SIZE; at++) {
        for (size_t length = 0; length <= min_size(LONGEST + 1, SIZE - at); length++) {
            REQUIRE(term_table_find(&table, &chunk, at, at + length) ==
                    first_equal(terms, SIZE, (kmp_bytes){text + at, length}, ignores_case));
        }
    }
    term_table_free(&table);
    fence_free(fence);
}
END_TEST

Suite *word_filter_suite(void)
{
    TCase *tests = tcase_create("word_filter");
    tcase_add_test(tests, the_kernel_hashes_each_token_once);
    tcase_add_loop_test(tests, every_whole_word_is_a_candidate, 0, 12);
    tcase_add_loop_test(tests, it_suits_short_terms_of_few_words, 0, COUNT(SETS));
    tcase_add_test(tests, a_token_ends_at_the_first_other_byte);
    tcase_add_loop_test(tests, the_table_gives_the_first_equal_term, 0, 4);
    return suite_of("word_filter", tests);
}
