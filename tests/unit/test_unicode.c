#include <check.h>
#include <string.h>

#include "base/unicode/unicode.h"
#include "base/utf8.h"
#include "suites.h"

static const struct {
    const char *text;
    const char *composed;
    const char *decomposed;
} FORMS[] = {
    {"", "", ""},
    {"plain \u00bd", "plain \u00bd", "plain \u00bd"},
    {"\u00c0", "\u00c0", "A\u0300"},
    {"e\u0301t\u00e9", "\u00e9t\u00e9", "e\u0301te\u0301"},
    {"\u1f82", "\u1f82", "\u03b1\u0313\u0300\u0345"},
    {"\ufb01", "\ufb01", "\ufb01"},
    /* These are excluded from composition. */
    {"\u212b", "\u00c5", "A\u030a"},
    {"\u0958", "\u0915\u093c", "\u0915\u093c"},
    {"\u0344", "\u0308\u0301", "\u0308\u0301"},
    {"\U0002f800", "\u4e3d", "\u4e3d"},
    /* Marks are sorted by class, and one blocks the later ones of its class. */
    {"\u1e0b\u0323", "\u1e0d\u0307", "d\u0323\u0307"},
    {"\u0301\u0323a", "\u0323\u0301a", "\u0323\u0301a"},
    {"a\u0316\u0301", "\u00e1\u0316", "a\u0316\u0301"},
    {"a\u0305\u0301", "a\u0305\u0301", "a\u0305\u0301"},
    /* Starters compose only with a neighbour. */
    {"\u0b47\u0b3e", "\u0b4b", "\u0b47\u0b3e"},
    {"\u1100\u0301\u1161", "\u1100\u0301\u1161", "\u1100\u0301\u1161"},
    {"\u1112\u1161\u11ab", "\ud55c", "\u1112\u1161\u11ab"},
    {"\ud7a3\u11a8", "\ud7a3\u11a8", "\u1112\u1175\u11c2\u11a8"},
    {"\uac00\u11a7", "\uac00\u11a7", "\u1100\u1161\u11a7"},
};

static const struct {
    uint32_t code;
    const char *plain;
} PLAIN[] = {
    {0xa0, " "},       {0xe9, "e"},    {0x141, "L"},    {0x153, "oe"},      {0x1c5, "Dz"},
    {0x1e3, "\u00e6"}, {0x1ff, "o"},   {0x1ec7, "e"},   {0x3ac, "\u03b1"},  {0x451, "\u0435"},
    {0x212a, "K"},     {0x3000, " "},  {0xfb03, "ffi"}, {0x2126, "\u03a9"}, {0xfb05, "st"},
    {0xff02, "\""},    {0xff3c, "\\"}, {0xff5e, "~"},
};

static void check_form(const char *text, enum normal_form form, const char *expected)
{
    struct buffer out = {0};
    ck_assert(buffer_append_string(&out, ">"));
    ck_assert(unicode_normalize((kmp_bytes){(const uint8_t *)text, strlen(text)}, form, &out));
    ck_assert_uint_eq(out.length, 1 + strlen(expected));
    ck_assert(out.data[0] == '>' && memcmp(out.data + 1, expected, out.length - 1) == 0);
    buffer_free(&out);
}

static void repeat(struct buffer *buffer, const char *text, size_t count)
{
    bool has_room = true;
    for (size_t i = 0; i < count; i++) {
        has_room = has_room && buffer_append_string(buffer, text);
    }
    ck_assert(has_room);
}

START_TEST(appends_normal_forms)
{
    check_form(FORMS[_i].text, NORMAL_FORM_C, FORMS[_i].composed);
    check_form(FORMS[_i].text, NORMAL_FORM_D, FORMS[_i].decomposed);
}
END_TEST

START_TEST(sorts_a_long_run_of_marks_stably)
{
    enum { REPEATS = 100000 };
    struct buffer text = {0};
    struct buffer sorted = {0};
    repeat(&text, "\u0301\u0323\u0300", REPEATS);
    repeat(&sorted, "\u0323", REPEATS);
    repeat(&sorted, "\u0301\u0300", REPEATS);
    check_form(buffer_string(&text), NORMAL_FORM_D, buffer_string(&sorted));
    buffer_free(&text);
    buffer_free(&sorted);
}
END_TEST

START_TEST(knows_which_letters_take_accents)
{
    static const uint32_t LETTERS[] = {'A', 'z', 0xaa, 0xdf, 0x3b1, 0x44f, 0x212a, 0xff21, 0xff5a};
    static const uint32_t OTHERS[] = {0, '1', '[', 0xd7, 0x301, 0x5d0, 0x304b, 0xff10, 0x10ffff};
    for (int i = 0; i < COUNT(LETTERS); i++) {
        ck_assert(unicode_takes_accents(LETTERS[i]));
    }
    for (int i = 0; i < COUNT(OTHERS); i++) {
        ck_assert(!unicode_takes_accents(OTHERS[i]));
    }
}
END_TEST

START_TEST(finds_plain_text)
{
    const struct accented *accented = unicode_find_accented(PLAIN[_i].code);
    ck_assert_ptr_nonnull(accented);
    ck_assert_str_eq(accented->plain, PLAIN[_i].plain);
}
END_TEST

START_TEST(leaves_other_characters_alone)
{
    static const uint32_t OTHERS[] = {0, 'e', 0xdf, 0xe6, 0x301, 0x385, 0x2260, 0x304c, 0xac00};
    for (int i = 0; i < COUNT(OTHERS); i++) {
        ck_assert_ptr_null(unicode_find_accented(OTHERS[i]));
    }
}
END_TEST

START_TEST(plain_text_is_final_and_no_longer)
{
    for (size_t i = 0; i < UNICODE_ACCENTED_COUNT; i++) {
        const struct accented *accented = &UNICODE_ACCENTED[i];
        const size_t length = strlen(accented->plain);
        uint8_t encoded[UTF8_MAX];
        uint32_t first = 0;
        ck_assert_ptr_eq(unicode_find_accented(accented->code), accented);
        ck_assert_uint_le(length, utf8_encode(accented->code, encoded));
        ck_assert_uint_gt(utf8_decode((const uint8_t *)accented->plain, length, &first), 0);
        ck_assert_ptr_null(unicode_find_accented(first));
    }
}
END_TEST

START_TEST(finds_entities_by_their_whole_name)
{
    ck_assert_uint_eq(html_entity(BYTES("AElig")), 0xc6);
    ck_assert_uint_eq(html_entity(BYTES("Uuml")), 0xdc);
    ck_assert_uint_eq(html_entity(BYTES("uuml")), 0xfc);
    ck_assert_uint_eq(html_entity(BYTES("apos")), '\'');
    ck_assert_uint_eq(html_entity(BYTES("theta")), 0x3b8);
    ck_assert_uint_eq(html_entity(BYTES("thetasym")), 0x3d1);
    ck_assert_uint_eq(html_entity(BYTES("zwnj")), 0x200c);
    ck_assert_uint_eq(html_entity(BYTES("")), 0);
    ck_assert_uint_eq(html_entity(BYTES("uum")), 0);
    ck_assert_uint_eq(html_entity(BYTES("amp\0")), 0);
    ck_assert_uint_eq(html_entity(BYTES("thetasyms")), 0);
}
END_TEST

Suite *unicode_suite(void)
{
    TCase *tests = tcase_create("unicode");
    tcase_add_loop_test(tests, appends_normal_forms, 0, COUNT(FORMS));
    tcase_add_test(tests, sorts_a_long_run_of_marks_stably);
    tcase_add_test(tests, knows_which_letters_take_accents);
    tcase_add_loop_test(tests, finds_plain_text, 0, COUNT(PLAIN));
    tcase_add_test(tests, leaves_other_characters_alone);
    tcase_add_test(tests, plain_text_is_final_and_no_longer);
    tcase_add_test(tests, finds_entities_by_their_whole_name);
    return suite_of("unicode", tests);
}
