/* Statuses, the choice of instruction set, and what the library promises of its arguments. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "oracle.h"
#include "suites.h"

static const kmp_bytes WORDS[] = {{"ab", 2}, {"b", 1}};

/* Whatever the pointer held before, a failure leaves NULL in it. */
static kmp_status pattern_status(const void *bytes, size_t length, kmp_simd simd)
{
    kmp_pattern *pattern = (kmp_pattern *)&pattern;
    const kmp_status status = kmp_pattern_new(bytes, length, simd, &pattern);
    ck_assert((pattern != NULL) == (status == KMP_OK));
    kmp_pattern_free(pattern);
    return status;
}

static kmp_status dict_status(const kmp_bytes *patterns, unsigned flags, kmp_simd simd)
{
    kmp_dict *dict = (kmp_dict *)&dict;
    const kmp_status status = kmp_dict_new(patterns, 2, flags, simd, &dict);
    ck_assert((dict != NULL) == (status == KMP_OK));
    kmp_dict_free(dict);
    return status;
}

START_TEST(each_status_has_its_own_message)
{
    for (kmp_status a = KMP_OK; a <= KMP_ERROR_ARGUMENT; a++) {
        for (kmp_status b = a + 1; b <= KMP_ERROR_ARGUMENT + 1; b++) {
            ck_assert_str_ne(kmp_status_message(a), kmp_status_message(b));
        }
    }
}
END_TEST

START_TEST(empty_patterns_are_refused)
{
    ck_assert_int_eq(pattern_status(NULL, 0, KMP_SIMD_AUTO), KMP_ERROR_EMPTY);
    const kmp_bytes patterns[] = {{"a", 1}, {NULL, 0}};
    ck_assert_int_eq(dict_status(patterns, 0, KMP_SIMD_AUTO), KMP_ERROR_EMPTY);
}
END_TEST

START_TEST(too_many_bytes_are_refused_unread)
{
    static const size_t LENGTHS[] = {KMP_MAX_BYTES, (size_t)KMP_MAX_BYTES + 1, SIZE_MAX};
    const kmp_bytes patterns[] = {{"a", 1}, {"", LENGTHS[_i]}};
    ck_assert_int_eq(dict_status(patterns, 0, KMP_SIMD_AUTO), KMP_ERROR_TOO_LARGE);
    if (LENGTHS[_i] > KMP_MAX_BYTES) {
        ck_assert_int_eq(pattern_status("", LENGTHS[_i], KMP_SIMD_AUTO), KMP_ERROR_TOO_LARGE);
    }
}
END_TEST

START_TEST(unknown_and_missing_flags_are_refused)
{
    ck_assert_int_eq(dict_status(WORDS, 4, KMP_SIMD_AUTO), KMP_ERROR_ARGUMENT);
    kmp_dict *dict = NULL;
    ck_assert_int_eq(kmp_dict_new(WORDS, 2, 0, KMP_SIMD_AUTO, &dict), KMP_OK);
    kmp_longest *longest = (kmp_longest *)&longest;
    ck_assert_int_eq(kmp_longest_new(dict, &longest), KMP_ERROR_ARGUMENT);
    ck_assert_ptr_null(longest);
    kmp_longest_free(longest);
    kmp_dict_free(dict);
}
END_TEST

START_TEST(a_set_is_chosen_by_argument_or_by_name_if_the_processor_has_it)
{
    static const char *const NAMES[] = {"scalar", "sse2", "avx2", "avx512", "neon", "unknown"};
    const kmp_simd simd = (kmp_simd)(KMP_SIMD_SCALAR + _i);
    ck_assert_str_eq(kmp_simd_name(simd), NAMES[_i]);
    bool has = simd == KMP_SIMD_SCALAR;
#if defined(__x86_64__)
    has |= simd == KMP_SIMD_SSE2 || (simd == KMP_SIMD_AVX2 && __builtin_cpu_supports("avx2")) ||
           (simd == KMP_SIMD_AVX512 && __builtin_cpu_supports("avx512bw"));
#elif defined(__AARCH64EL__)
    has |= simd == KMP_SIMD_NEON;
#endif
    for (int by_name = 0; by_name < 2; by_name++) {
        const kmp_status status = has || by_name ? KMP_OK : KMP_ERROR_SIMD;
        setenv("KMPGREP_SIMD", by_name ? NAMES[_i] : "overruled", 1);
        const kmp_simd wanted = by_name ? KMP_SIMD_AUTO : simd;
        kmp_simd chosen = KMP_SIMD_AUTO;
        ck_assert_int_eq(kmp_simd_choose(wanted, &chosen), status);
        ck_assert(!has || chosen == simd);
        ck_assert_int_eq(pattern_status("a", 1, wanted), status);
        ck_assert_int_eq(dict_status(WORDS, 0, wanted), status);
    }
    unsetenv("KMPGREP_SIMD");
}
END_TEST

START_TEST(the_best_set_is_the_default_and_replaces_a_bad_name)
{
#if defined(__x86_64__)
    static const char *const VALUES[] = {NULL, "", "auto", "abacus", "neon"};
#else
    static const char *const VALUES[] = {NULL, "", "auto", "abacus", "avx2"};
#endif
    kmp_simd best = KMP_SIMD_AUTO;
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        best = simd;
    }
    if (VALUES[_i] != NULL) {
        setenv("KMPGREP_SIMD", VALUES[_i], 1);
    }
    kmp_simd chosen = KMP_SIMD_AUTO;
    ck_assert_int_eq(kmp_simd_choose(KMP_SIMD_AUTO, &chosen), KMP_OK);
    ck_assert_int_eq(chosen, best);
    ck_assert_int_eq(pattern_status("a", 1, KMP_SIMD_AUTO), KMP_OK);
    ck_assert_int_eq(dict_status(WORDS, 0, KMP_SIMD_AUTO), KMP_OK);
    unsetenv("KMPGREP_SIMD");
}
END_TEST

START_TEST(patterns_are_copied_and_an_empty_text_may_be_null)
{
    char bytes[] = "needle";
    kmp_pattern *pattern = NULL;
    kmp_dict *dict = NULL;
    ck_assert_int_eq(kmp_pattern_new(bytes, 6, KMP_SIMD_AUTO, &pattern), KMP_OK);
    ck_assert_int_eq(kmp_dict_new(&(kmp_bytes){bytes, 6}, 1, 0, KMP_SIMD_AUTO, &dict), KMP_OK);
    memset(bytes, 0, sizeof bytes);
    ck_assert_uint_eq(kmp_pattern_count(pattern, BYTES("a needle")), 1);
    ck_assert_uint_eq(kmp_dict_count(dict, BYTES("a needle")), 1);

    kmp_match match;
    kmp_pattern_mark(pattern, NULL, 0, NULL);
    ck_assert(!kmp_pattern_find(pattern, NULL, 0, &match));
    ck_assert(!kmp_dict_find(dict, NULL, 0, &match) && !kmp_dict_prefix(dict, NULL, 0, &match));
    ck_assert_uint_eq(kmp_pattern_count(pattern, NULL, 0) + kmp_dict_count(dict, NULL, 0), 0);
    kmp_pattern_free(pattern);
    kmp_dict_free(dict);
}
END_TEST

#if SIZE_MAX > UINT32_MAX
#define FAR ((size_t)1 << 32)

enum { EDGE = 1 << 16 };

static const kmp_bytes NEEDLE = {"needle", 6};

/* A text of FAR + EDGE bytes, of which only the two ends can be read. Needles start at 0, at
 * FAR - 3 and at FAR + 100. */
static uint8_t *map_long_text(void)
{
    uint8_t *text =
        mmap(NULL, FAR + EDGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    ck_assert(text != MAP_FAILED);
    ck_assert_int_eq(mprotect(text, EDGE, PROT_READ | PROT_WRITE), 0);
    ck_assert_int_eq(mprotect(text + FAR - EDGE, (size_t)2 * EDGE, PROT_READ | PROT_WRITE), 0);
    memcpy(text, NEEDLE.data, NEEDLE.length);
    memcpy(text + FAR - 3, NEEDLE.data, NEEDLE.length);
    memcpy(text + FAR + 100, NEEDLE.data, NEEDLE.length);
    return text;
}

START_TEST(stream_offsets_go_past_32_bits)
{
    uint8_t *text = map_long_text();
    kmp_pattern *pattern = NULL;
    kmp_dict *dict = NULL;
    ck_assert_int_eq(kmp_pattern_new(NEEDLE.data, NEEDLE.length, KMP_SIMD_AUTO, &pattern), KMP_OK);
    ck_assert_int_eq(kmp_dict_new(&NEEDLE, 1, 0, KMP_SIMD_AUTO, &dict), KMP_OK);
    kmp_stream stream;
    _i % 2 == 0 ? kmp_pattern_stream(pattern, &stream) : kmp_dict_stream(dict, &stream);
    const size_t first = _i < 2 ? FAR + 50 : FAR + EDGE;
    kmp_match match;
    kmp_stream_feed(&stream, text, first, false);
    kmp_stream_skip(&stream, FAR - 100);
    ck_assert(kmp_stream_next(&stream, &match) && match.start == FAR - 3 && match.end == FAR + 3);
    if (!kmp_stream_next(&stream, &match)) {
        kmp_stream_feed(&stream, text + first, FAR + EDGE - first, true);
        ck_assert(kmp_stream_next(&stream, &match));
    }
    ck_assert(match.start == FAR + 100 && !kmp_stream_next(&stream, &match));
    kmp_pattern_free(pattern);
    kmp_dict_free(dict);
    munmap(text, FAR + EDGE);
}
END_TEST

START_TEST(leftmost_longest_offsets_go_past_32_bits)
{
    uint8_t *text = map_long_text();
    kmp_dict *dict = NULL;
    kmp_longest *longest = NULL;
    ck_assert_int_eq(kmp_dict_new(&NEEDLE, 1, KMP_DICT_LONGEST, KMP_SIMD_AUTO, &dict), KMP_OK);
    ck_assert_int_eq(kmp_longest_new(dict, &longest), KMP_OK);
    kmp_match match;
    kmp_longest_feed(longest, text, FAR + EDGE, true);
    ck_assert(kmp_longest_next(longest, &match) && match.start == 0);
    kmp_longest_resume(longest, FAR - 100);
    ck_assert(kmp_longest_next(longest, &match) && match.start == FAR - 3 && match.end == FAR + 3);
    ck_assert(kmp_longest_next(longest, &match) && match.start == FAR + 100);
    ck_assert(!kmp_longest_next(longest, &match));
    kmp_longest_free(longest);
    kmp_dict_free(dict);
    munmap(text, FAR + EDGE);
}
END_TEST
#endif

/* The offset lies before bytes that the matcher has already read. */
START_TEST(skip_keeps_an_open_match_that_starts_at_its_offset)
{
    kmp_pattern *pattern = NULL;
    kmp_dict *dict = NULL;
    ck_assert_int_eq(kmp_pattern_new("aab", 3, KMP_SIMD_AUTO, &pattern), KMP_OK);
    ck_assert_int_eq(kmp_dict_new(&(kmp_bytes){"aab", 3}, 1, 0, KMP_SIMD_AUTO, &dict), KMP_OK);
    for (uint64_t offset = 0; offset <= 3; offset++) {
        kmp_stream stream;
        _i == 0 ? kmp_pattern_stream(pattern, &stream) : kmp_dict_stream(dict, &stream);
        kmp_match match;
        kmp_stream_feed(&stream, "xaa", 3, false);
        ck_assert(!kmp_stream_next(&stream, &match));
        kmp_stream_skip(&stream, offset);
        kmp_stream_feed(&stream, "b", 1, true);
        ck_assert_int_eq(kmp_stream_next(&stream, &match), offset <= 1);
    }
    kmp_pattern_free(pattern);
    kmp_dict_free(dict);
}
END_TEST

START_TEST(the_version_is_that_of_the_project)
{
    ck_assert_uint_eq(kmp_version(), PROJECT_VERSION_NUMBER);
}
END_TEST

Suite *core_suite(void)
{
    TCase *tests = tcase_create("core");
    tcase_add_test(tests, each_status_has_its_own_message);
    tcase_add_test(tests, empty_patterns_are_refused);
    tcase_add_loop_test(tests, too_many_bytes_are_refused_unread, 0, 3);
    tcase_add_test(tests, unknown_and_missing_flags_are_refused);
    tcase_add_loop_test(tests, a_set_is_chosen_by_argument_or_by_name_if_the_processor_has_it, 0,
                        6);
    tcase_add_loop_test(tests, the_best_set_is_the_default_and_replaces_a_bad_name, 0, 5);
    tcase_add_test(tests, patterns_are_copied_and_an_empty_text_may_be_null);
#if SIZE_MAX > UINT32_MAX
    tcase_add_loop_test(tests, stream_offsets_go_past_32_bits, 0, 4);
    tcase_add_test(tests, leftmost_longest_offsets_go_past_32_bits);
#endif
    tcase_add_loop_test(tests, skip_keeps_an_open_match_that_starts_at_its_offset, 0, 2);
    tcase_add_test(tests, the_version_is_that_of_the_project);
    return suite_of("core", tests);
}
