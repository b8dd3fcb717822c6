/* --hex, --escapes and --range. */
#include <string.h>

#include "cli/patterns/notation.h"
#include "fence.h"
#include "suites.h"

#define REFUSED NULL, 0

static const struct {
    notation *parse;
    const char *text;
    const uint8_t *bytes;
    size_t count;
} SPELLINGS[] = {
    {parse_hex, "", BYTES("")},
    {parse_hex, "7f454C46", BYTES("\177ELF")},
    {parse_hex, " 00\tfF  a9\r", BYTES("\0\xff\xa9")},
    {parse_hex, "7", REFUSED},
    {parse_hex, "7f4", REFUSED},
    {parse_hex, "7 f", REFUSED},
    {parse_hex, "0x7f", REFUSED},
    {parse_hex, "g0", REFUSED},
    {parse_hex, "0@", REFUSED},
    {parse_hex, "\x10\x11", REFUSED},
    {parse_escapes, "", BYTES("")},
    {parse_escapes, "é\\n\\r\\t\\0\\\\n", BYTES("é\n\r\t\0\\n")},
    {parse_escapes, "\\x414\\xfF\\x00", BYTES("A4\xff\0")},
    {parse_escapes, "\\x5cn", BYTES("\\n")},
    {parse_escapes, "a\\", REFUSED},
    {parse_escapes, "\\q", REFUSED},
    {parse_escapes, "\\x", REFUSED},
    {parse_escapes, "\\x4", REFUSED},
    {parse_escapes, "\\x4g", REFUSED},
    {parse_escapes, "\\X41", REFUSED},
};

START_TEST(bytes_are_spelt_in_hex_or_with_escapes)
{
    const size_t length = strlen(SPELLINGS[_i].text);
    const struct fence fence = fence_new(length);
    uint8_t bytes[32];
    size_t count = 0;
    const char *error = SPELLINGS[_i].parse(fence_copy(fence, SPELLINGS[_i].text, length, AT_END),
                                            length, bytes, &count);
    ck_assert_int_eq(error == NULL, SPELLINGS[_i].bytes != NULL);
    if (SPELLINGS[_i].bytes != NULL) {
        ck_assert_uint_eq(count, SPELLINGS[_i].count);
        ck_assert_mem_eq(bytes, SPELLINGS[_i].bytes, count);
    }
    fence_free(fence);
}
END_TEST

static const struct {
    const char *text;
    uint64_t from;
    uint64_t to;
} RANGES[] = {
    {":", 0, UINT64_MAX},
    {"010:10", 10, 10},
    {"1k:2K", 1024, 2048},
    {"3m:", 3 << 20, UINT64_MAX},
    {":5G", 0, UINT64_C(5) << 30},
    {"8589934591g:9223372036854775807", UINT64_C(8589934591) << 30, INT64_MAX},
};

START_TEST(a_range_has_two_optional_sizes)
{
    uint64_t from = 1;
    uint64_t to = 1;
    ck_assert_pstr_eq(parse_range(RANGES[_i].text, &from, &to), NULL);
    ck_assert_uint_eq(from, RANGES[_i].from);
    ck_assert_uint_eq(to, RANGES[_i].to);
}
END_TEST

static const char *const BAD_RANGES[][2] = {
    {"", "FROM:TO"},
    {"5", "FROM:TO"},
    {"1:2:3", "FROM:TO"},
    {"-1:2", "FROM:TO"},
    {"K:", "FROM:TO"},
    {"1KB:", "FROM:TO"},
    {"1: 2", "FROM:TO"},
    {"1K:1023", "before"},
    {"9223372036854775808:", "2^63"},
    {":18446744073709551617", "2^63"},
    {":8589934592G", "2^63"},
    {"17179869184G:", "2^63"},
};

START_TEST(a_bad_range_is_refused_with_the_reason)
{
    uint64_t from = 0;
    uint64_t to = 0;
    const char *error = parse_range(BAD_RANGES[_i][0], &from, &to);
    ck_assert(error != NULL && strstr(error, BAD_RANGES[_i][1]) != NULL);
}
END_TEST

Suite *notation_suite(void)
{
    TCase *tests = tcase_create("notation");
    tcase_add_loop_test(tests, bytes_are_spelt_in_hex_or_with_escapes, 0, COUNT(SPELLINGS));
    tcase_add_loop_test(tests, a_range_has_two_optional_sizes, 0, COUNT(RANGES));
    tcase_add_loop_test(tests, a_bad_range_is_refused_with_the_reason, 0, COUNT(BAD_RANGES));
    return suite_of("notation", tests);
}
