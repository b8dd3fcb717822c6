#include <kmpgrep/tables.h>

#include <check.h>
#include <stdio.h>
#include <string.h>

#include "random.h"
#include "suites.h"

enum { LONGEST = 300 };

enum table {
    PMT,
    NEXT,
    F,
    NEXT_KNUTH,
    BORDERS,
    PERIODS,
    REPEATS,
    Z,
    PREFIX_COUNTS,
    SHORT_BORDERS,
    EXTEND,
    OVERLAP,
    TABLE_COUNT,
};

/* A pattern of m bytes and a text of n. */
struct input {
    const uint8_t *p;
    size_t m;
    const uint8_t *t;
    size_t n;
};

/* The library's answer; returns the number of entries. The -1 of `next` becomes SIZE_MAX. */
static size_t compute(enum table table, struct input in, size_t *out)
{
    size_t count = in.m;
    kmp_status status = KMP_OK;
    switch (table) {
    case PMT:
        kmp_table_pmt(in.p, in.m, out);
        break;
    case NEXT:
        status = kmp_table_next(in.p, in.m, (ptrdiff_t *)out);
        count = in.m + 1;
        break;
    case F:
        kmp_table_f(in.p, in.m, out);
        break;
    case NEXT_KNUTH:
        kmp_table_next_knuth(in.p, in.m, out);
        break;
    case BORDERS:
        status = kmp_table_borders(in.p, in.m, out, &count);
        break;
    case PERIODS:
        status = kmp_table_periods(in.p, in.m, out, &count);
        break;
    case REPEATS:
        status = kmp_table_repeats(in.p, in.m, out);
        count = 1;
        break;
    case Z:
        kmp_table_z(in.p, in.m, out);
        break;
    case PREFIX_COUNTS:
        status = kmp_table_prefix_counts(in.p, in.m, out);
        break;
    case SHORT_BORDERS:
        status = kmp_table_short_borders(in.p, in.m, out);
        break;
    case EXTEND:
        status = kmp_table_extend(in.p, in.m, in.t, in.n, out);
        count = in.n;
        break;
    default:
        status = kmp_table_overlap(in.p, in.m, in.t, in.n, out);
        count = 1;
    }
    if (status != KMP_OK) {
        ck_abort_msg("table %d: status %d", table, status);
    }
    return count;
}

/* The definitions, by brute force. */

static bool is_border(const uint8_t *p, size_t m, size_t k)
{
    return k < m && memcmp(p, p + m - k, k) == 0;
}

static size_t common_prefix(const uint8_t *a, size_t a_length, const uint8_t *b, size_t b_length)
{
    size_t k = 0;
    while (k < a_length && k < b_length && a[k] == b[k]) {
        k++;
    }
    return k;
}

/* Whether a number k in 0..m has the property that the table asks about at index i. */
static bool qualifies(enum table table, struct input in, size_t i, size_t k)
{
    switch (table) {
    case PMT:
        return is_border(in.p, i + 1, k);
    case NEXT:
        return is_border(in.p, i, k);
    case F:
        return k > 0 && is_border(in.p, i, k - 1);
    case NEXT_KNUTH:
        return k > 0 && is_border(in.p, i, k - 1) && in.p[k - 1] != in.p[i];
    case REPEATS:
        return k > 0 && in.m % k == 0 && is_border(in.p, in.m, in.m - in.m / k);
    case PREFIX_COUNTS:
        return k + i < in.m && memcmp(in.p, in.p + k, i + 1) == 0;
    case SHORT_BORDERS:
        return k > 0 && 2 * k <= i + 1 && is_border(in.p, i + 1, k);
    default:
        return k <= in.n && memcmp(in.p, in.t + in.n - k, k) == 0;
    }
}

static size_t define_entry(enum table table, struct input in, size_t i)
{
    if (table == Z) {
        return common_prefix(in.p, in.m, in.p + i, in.m - i);
    }
    if (table == EXTEND) {
        return common_prefix(in.p, in.m, in.t + i, in.n - i);
    }
    size_t largest = table == NEXT ? SIZE_MAX : 0;
    size_t how_many = 0;
    for (size_t k = 0; k <= in.m; k++) {
        if (qualifies(table, in, i, k)) {
            largest = k;
            how_many++;
        }
    }
    return table == PREFIX_COUNTS || table == SHORT_BORDERS ? how_many : largest;
}

static size_t define(enum table table, struct input in, size_t *out)
{
    size_t count = 0;
    if (table == BORDERS || table == PERIODS) {
        for (size_t k = in.m; k-- > 0;) {
            if (is_border(in.p, in.m, k)) {
                out[count++] = table == BORDERS ? k : in.m - k;
            }
        }
        return count;
    }
    if (table == REPEATS || table == OVERLAP) {
        count = 1;
    } else {
        count = table == EXTEND ? in.n : in.m + (table == NEXT);
    }
    for (size_t i = 0; i < count; i++) {
        out[i] = define_entry(table, in, i);
    }
    return count;
}

/* Compares whole arrays, so a write past the last entry fails too. Check logs every assertion
 * that passes, which is too slow here. */
static void check_tables(enum table first, struct input in)
{
    for (enum table table = first; table < TABLE_COUNT; table++) {
        size_t actual[LONGEST + 2];
        size_t expected[LONGEST + 2];
        memset(actual, 0x55, sizeof actual);
        memset(expected, 0x55, sizeof expected);
        if (compute(table, in, actual) != define(table, in, expected) ||
            memcmp(actual, expected, sizeof actual) != 0) {
            ck_abort_msg("table %d of '%.*s' on '%.*s'", table, (int)in.m, (const char *)in.p,
                         (int)in.n, (const char *)in.t);
        }
    }
}

static const struct example {
    enum table table;
    const char *pattern;
    const char *text;
    const char *values;
} examples[] = {
    {PMT, "abcac", "", "0 0 0 1 0"},
    {NEXT, "ABABCD", "", "-1 0 0 1 2 0 0"},
    {F, "abcabcacab", "", "0 1 1 1 2 3 4 5 1 2"},
    {F, "ababcdababg", "", "0 1 1 2 3 1 1 2 3 4 5"},
    {NEXT_KNUTH, "abcabcacab", "", "0 1 1 0 1 1 0 5 0 1"},
    {BORDERS, "aba#ababa", "", "3 1 0"},
    {BORDERS, "ababcabcababc", "", "5 0"},
    {PERIODS, "abababa", "", "2 4 6 7"},
    {REPEATS, "abab", "", "2"},
    {REPEATS, "abababa", "", "1"},
    {Z, "abcabcacab", "", "10 0 0 4 0 0 1 0 2 0"},
    {PREFIX_COUNTS, "abab", "", "2 2 1 1"},
    {SHORT_BORDERS, "aaaaa", "", "0 1 1 2 2"},
    {EXTEND, "aaaaac", "aaaaabbb", "5 4 3 2 1 0 0 0"},
    {OVERLAP, "abcd", "xxabc", "3"},
    /* Slip: the fallback stops before it tries the empty border. */
    {PMT, "aa", "", "0 1"},
    {PMT, "abaa", "", "0 0 1 1"},
    /* Slip: pattern and text are joined with a '#'. */
    {EXTEND, "a", "a#a", "1 0 1"},
    {OVERLAP, "a", "a#a", "1"},
    /* Slip: P[m] is read after a full match. */
    {OVERLAP, "aa", "aaa", "2"},
    {OVERLAP, "aba", "ababab", "2"},
    /* Slip: an entry of z that ends exactly at the right edge is copied. */
    {EXTEND, "aab", "aaab", "2 3 1 0"},
    {Z, "aabaaab", "", "7 1 0 2 3 1 0"},
};

START_TEST(worked_values)
{
    const struct example *example = &examples[_i];
    const struct input in = {(const uint8_t *)example->pattern, strlen(example->pattern),
                             (const uint8_t *)example->text, strlen(example->text)};
    size_t values[LONGEST] = {0};
    char printed[LONGEST] = "";
    const size_t count = compute(example->table, in, values);
    for (size_t i = 0; i < count; i++) {
        const size_t used = strlen(printed);
        snprintf(printed + used, sizeof printed - used, " %td", (ptrdiff_t)values[i]);
    }
    ck_assert_str_eq(printed + 1, example->values);
}
END_TEST

START_TEST(the_empty_pattern_may_be_null)
{
    const struct input in = {NULL, 0, NULL, 0};
    for (enum table table = PMT; table < TABLE_COUNT; table++) {
        const bool has_entry = table == NEXT || table == REPEATS || table == OVERLAP;
        size_t entry = 7;
        ck_assert_uint_eq(compute(table, in, has_entry ? &entry : NULL), has_entry);
        ck_assert(!has_entry || entry == (table == NEXT ? SIZE_MAX : 0));
    }
}
END_TEST

/* Slip: a final NUL is trusted to stop a comparison. Every byte past the end would match here. */
START_TEST(no_byte_is_a_sentinel)
{
    uint8_t bytes[16];
    for (int byte = 0; byte <= UINT8_MAX; byte++) {
        memset(bytes, byte, sizeof bytes);
        check_tables(PMT, (struct input){bytes, 3, bytes, 7});
        check_tables(PMT, (struct input){bytes, 7, bytes, 3});
    }
}
END_TEST

/* Spells the bits of `number` below its highest: 1, 2, 3, ... give every string over a and b. */
static size_t spell(unsigned number, uint8_t *out)
{
    size_t length = 0;
    for (; number > 1; number >>= 1) {
        out[length++] = number & 1 ? 'b' : 'a';
    }
    return length;
}

START_TEST(all_short_patterns)
{
    uint8_t p[LONGEST] = {0};
    for (unsigned number = 1; number < 2U << 13; number++) {
        check_tables(PMT, (struct input){p, spell(number, p), p, 0});
    }
}
END_TEST

START_TEST(all_short_patterns_on_all_short_texts)
{
    uint8_t p[LONGEST] = {0};
    uint8_t t[LONGEST] = {0};
    for (unsigned pattern = 1; pattern < 2U << 6; pattern++) {
        for (unsigned text = 1; text < 2U << 9; text++) {
            check_tables(EXTEND, (struct input){p, spell(pattern, p), t, spell(text, t)});
        }
    }
}
END_TEST

/* Strings together prefixes of `source`, which may be `out`, and the odd stray byte. Uniform
 * noise would have hardly any borders. */
static void fill_with_echoes(struct random *random, const uint8_t *source, uint8_t *out)
{
    static const uint8_t strays[] = {'a', '#', 0x00, 0xff};
    size_t at = 0;
    while (at < LONGEST) {
        if (at == 0 || random_below(random, 3) == 0) {
            out[at++] = strays[random_below(random, sizeof strays)];
        }
        const size_t run = random_below(random, 2 * at);
        for (size_t i = 0; i < run && at < LONGEST; i++) {
            out[at++] = source[i];
        }
    }
}

START_TEST(seeded_long_strings)
{
    struct random random = {1977};
    uint8_t p[LONGEST] = {0};
    uint8_t t[LONGEST] = {0};
    for (int round = 0; round < 100; round++) {
        fill_with_echoes(&random, p, p);
        fill_with_echoes(&random, p, t);
        const size_t m = random_below(&random, LONGEST + 1);
        const size_t n = random_below(&random, LONGEST + 1);
        check_tables(PMT, (struct input){p, m, t, n});
    }
}
END_TEST

/* Entry i of a table of the pattern a^m, with the text a^m. */
static size_t entry_for_one_letter(enum table table, size_t m, size_t i)
{
    const size_t entries[TABLE_COUNT] = {
        [PMT] = i,
        [NEXT] = i - 1,
        [F] = i,
        [NEXT_KNUTH] = 0,
        [BORDERS] = m - 1 - i,
        [PERIODS] = i + 1,
        [REPEATS] = m,
        [Z] = m - i,
        [PREFIX_COUNTS] = m - i,
        [SHORT_BORDERS] = (i + 1) / 2,
        [EXTEND] = m - i,
        [OVERLAP] = m,
    };
    return entries[table];
}

/* A quadratic table would take some 10^12 steps here, and meet the timeout. */
START_TEST(two_million_equal_bytes_get_the_right_table)
{
    enum { SIZE = 2000000 };
    static uint8_t bytes[SIZE];
    static size_t out[SIZE + 1];
    const enum table table = (enum table)_i;
    memset(bytes, 'a', SIZE);
    const size_t count = compute(table, (struct input){bytes, SIZE, bytes, SIZE}, out);
    ck_assert_uint_eq(count, table == REPEATS || table == OVERLAP ? 1 : SIZE + (table == NEXT));
    size_t right = 0;
    while (right < count && out[right] == entry_for_one_letter(table, SIZE, right)) {
        right++;
    }
    ck_assert_uint_eq(right, count);
}
END_TEST

/* In a^k b a^k, the b makes the match fall back through every border at once. */
START_TEST(a_long_fall_back_gets_the_right_table)
{
    enum { HALF = 1000000, SIZE = 2 * HALF + 1 };
    static uint8_t bytes[SIZE];
    static size_t out[SIZE + 1];
    static const size_t first_or_last[TABLE_COUNT] = {
        [PMT] = HALF,        [NEXT] = HALF,          [F] = HALF,    [NEXT_KNUTH] = 0,
        [BORDERS] = HALF,    [PERIODS] = HALF + 1,   [REPEATS] = 1, [Z] = 1,
        [PREFIX_COUNTS] = 1, [SHORT_BORDERS] = HALF, [EXTEND] = 1,  [OVERLAP] = HALF,
    };
    const enum table table = (enum table)_i;
    memset(bytes, 'a', SIZE);
    bytes[HALF] = 'b';
    const size_t count = compute(table, (struct input){bytes, SIZE, bytes + 1, SIZE - 1}, out);
    ck_assert_uint_eq(out[table == BORDERS || table == PERIODS ? 0 : count - 1],
                      first_or_last[table]);
}
END_TEST

Suite *tables_suite(void)
{
    TCase *tests = tcase_create("tables");
    tcase_add_loop_test(tests, worked_values, 0, sizeof examples / sizeof *examples);
    tcase_add_test(tests, the_empty_pattern_may_be_null);
    tcase_add_test(tests, no_byte_is_a_sentinel);
    tcase_add_test(tests, all_short_patterns);
    tcase_add_test(tests, all_short_patterns_on_all_short_texts);
    tcase_add_test(tests, seeded_long_strings);
    tcase_add_loop_test(tests, two_million_equal_bytes_get_the_right_table, 0, TABLE_COUNT);
    tcase_add_loop_test(tests, a_long_fall_back_gets_the_right_table, 0, TABLE_COUNT);
    return suite_of("tables", tests);
}
