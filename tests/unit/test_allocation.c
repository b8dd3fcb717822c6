/* Each allocation of the library fails in turn. The linker sends the allocator's calls here. */
#include <kmpgrep/kmp.h>

#include <string.h>

#include "require.h"
#include "sample.h"
#include "suites.h"

static _Thread_local struct {
    bool watching;
    size_t failing; /* the number of the call that fails, from 1 */
    size_t calls;
    ptrdiff_t blocks;
} heap;

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *block, size_t size);
void __wrap_free(void *block);

static bool grants(bool is_new)
{
    if (heap.watching && ++heap.calls == heap.failing) {
        return false;
    }
    heap.blocks += is_new;
    return true;
}

void *__wrap_malloc(size_t size)
{
    return grants(true) ? __real_malloc(size) : NULL;
}

void *__wrap_calloc(size_t count, size_t size)
{
    return grants(true) ? __real_calloc(count, size) : NULL;
}

void *__wrap_realloc(void *block, size_t size)
{
    return grants(block == NULL) ? __real_realloc(block, size) : NULL;
}

void __wrap_free(void *block)
{
    heap.blocks -= block != NULL;
    __real_free(block);
}

/* Returns how many allocations `attempt` makes when none fails. */
static size_t fail_each(kmp_status (*attempt)(const void *argument), const void *argument)
{
    for (size_t failing = 1;; failing++) {
        heap.calls = 0;
        heap.blocks = 0;
        heap.failing = failing;
        heap.watching = true;
        const kmp_status status = attempt(argument);
        heap.watching = false;
        const ptrdiff_t leaked = heap.blocks;
        ck_assert_int_eq(leaked, 0);
        ck_assert_int_eq(status, heap.calls < failing ? KMP_OK : KMP_ERROR_MEMORY);
        if (status == KMP_OK) {
            return heap.calls;
        }
    }
}

/* A search cannot report a failure, so these attempts also show that none allocates. */
static kmp_status use_pattern(const void *string)
{
    kmp_pattern *pattern = (kmp_pattern *)&pattern;
    const kmp_status status = kmp_pattern_new(string, strlen(string), KMP_SIMD_AUTO, &pattern);
    REQUIRE(status == KMP_OK ? kmp_pattern_count(pattern, string, strlen(string)) == 1
                             : pattern == NULL);
    kmp_pattern_free(pattern);
    return status;
}

START_TEST(a_pattern_fails_cleanly)
{
    ck_assert_uint_gt(fail_each(use_pattern, "needle"), 0);
}
END_TEST

static kmp_status use_longest(const kmp_dict *dict, struct buffer text)
{
    kmp_longest *longest = (kmp_longest *)&longest;
    const kmp_status status = kmp_longest_new(dict, &longest);
    REQUIRE((status == KMP_OK) == (longest != NULL));
    if (status == KMP_OK) {
        kmp_longest_feed(longest, text.data, text.length, false);
        kmp_match match;
        REQUIRE(kmp_longest_next(longest, &match));
    }
    kmp_longest_free(longest);
    return status;
}

static kmp_status use_dict(const void *argument)
{
    const struct sample *sample = argument;
    kmp_dict *dict = (kmp_dict *)&dict;
    kmp_status status =
        kmp_dict_new(sample->patterns, sample->count, KMP_DICT_LONGEST, KMP_SIMD_AUTO, &dict);
    REQUIRE((status == KMP_OK) == (dict != NULL));
    if (status == KMP_OK) {
        REQUIRE(kmp_dict_count(dict, sample->text.data, sample->text.length) > 0);
        status = use_longest(dict, sample->text);
    }
    kmp_dict_free(dict);
    return status;
}

static const struct shape SHAPES[] = {
    {{{4, 5, 9}}, 26, 0, false},
    {{{9, 4, 6}, {60, 9, 20}}, 26, 0, false},
    {{{60, 2, 3}, {60, 9, 20}}, 26, 0, false},
    {{{33000, 5, 5}}, 26, 0, false},
};

START_TEST(a_dictionary_fails_cleanly)
{
    struct random random = {0};
    struct sample sample = sample_new(SHAPES[_i], &random);
    sample_add_text(&sample, 2000, 10, &random);
    ck_assert_uint_gt(fail_each(use_dict, &sample), 10);
    sample_free(&sample);
}
END_TEST

enum { FALLIBLE_TABLES = 8, ROOM = 16 };

static kmp_status compute(int table, size_t *out)
{
    switch (table) {
    case 0:
        return kmp_table_next(BYTES("abab"), (ptrdiff_t *)out);
    case 1:
        return kmp_table_borders(BYTES("abab"), out + 1, out);
    case 2:
        return kmp_table_periods(BYTES("abab"), out + 1, out);
    case 3:
        return kmp_table_repeats(BYTES("abab"), out);
    case 4:
        return kmp_table_prefix_counts(BYTES("abab"), out);
    case 5:
        return kmp_table_short_borders(BYTES("abab"), out);
    case 6:
        return kmp_table_extend(BYTES("abab"), BYTES("aababa"), out);
    default:
        return kmp_table_overlap(BYTES("abab"), BYTES("aababa"), out);
    }
}

static kmp_status use_table(const void *table)
{
    size_t before[ROOM];
    size_t out[ROOM];
    memcpy(out, memset(before, 0x55, sizeof before), sizeof out);
    const kmp_status status = compute(*(const int *)table, out);
    REQUIRE((status == KMP_OK) == (memcmp(out, before, sizeof out) != 0));
    return status;
}

START_TEST(a_table_that_fails_has_written_nothing)
{
    ck_assert_uint_gt(fail_each(use_table, &_i), 0);
}
END_TEST

Suite *allocation_suite(void)
{
    TCase *tests = tcase_create("allocation");
    tcase_add_test(tests, a_pattern_fails_cleanly);
    tcase_add_loop_test(tests, a_dictionary_fails_cleanly, 0, COUNT(SHAPES));
    tcase_add_loop_test(tests, a_table_that_fails_has_written_nothing, 0, FALLIBLE_TABLES);
    return suite_of("allocation", tests);
}
