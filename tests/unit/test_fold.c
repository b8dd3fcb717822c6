/* Folding case, and the map between offsets in a text and in its folded form. */
#include <ctype.h>
#include <locale.h>
#include <wctype.h>

#include "base/utf8.h"
#include "fold_oracle.h"
#include "oracle.h"
#include "require.h"
#include "sample.h"
#include "suites.h"

static void use_utf8(void)
{
    ck_assert_ptr_nonnull(setlocale(LC_CTYPE, "C.UTF-8"));
}

static void use_bytes(void)
{
    setlocale(LC_CTYPE, "C");
}

static void check_every_set(struct buffer pattern, struct buffer text, int place)
{
    const kmp_bytes bytes = {pattern.data, pattern.length};
    struct case_fold fold;
    REQUIRE(case_fold_init(&fold, &bytes, 1, true, &text_kernels_scalar));
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        fold.kernels = VEC_PICK(text_kernels, simd);
        check_fold(&fold, bytes, (kmp_bytes){text.data, text.length}, place);
    }
    case_fold_free(&fold);
}

static void append_character(struct buffer *text, uint32_t code)
{
    uint8_t bytes[UTF8_MAX];
    REQUIRE(buffer_append(text, bytes, utf8_encode(code, bytes)));
}

START_TEST(a_letter_that_shrinks_shifts_the_offsets_after_it)
{
    struct case_fold fold;
    ck_assert(case_fold_init(&fold, &(kmp_bytes){"sé", 3}, 1, true, &text_kernels_scalar));
    uint8_t out[16] = {0};
    struct fold_map_block block;
    struct fold_map map = {.blocks = &block};
    ck_assert_uint_eq(case_fold_text(&fold, BYTES("AſÉſ\xff"), out, &map), 6);
    ck_assert_str_eq((const char *)out, "asés\xff");
    ck_assert_uint_eq(fold_map_to_text(&map, 2), 3);
    ck_assert_uint_eq(fold_map_to_folded(&map, 7), 5);
    case_fold_free(&fold);
}
END_TEST

START_TEST(outside_utf8_each_byte_folds_by_itself)
{
    enum { LENGTH = 400 };
    use_bytes();
    const struct fence in = fence_new(LENGTH);
    const struct fence out = fence_new(LENGTH);
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        struct case_fold fold;
        ck_assert(case_fold_init(&fold, NULL, 0, false, VEC_PICK(text_kernels, simd)));
        for (size_t round = 0; round < (size_t)2 * LENGTH; round++) {
            const size_t length = round / 2;
            uint8_t *text = fence_room(in, length, round % 2 == 0 ? AT_END : 0);
            uint8_t *folded = fence_room(out, length, round % 2 == 0 ? AT_END : 0);
            for (size_t at = 0; at < length; at++) {
                text[at] = (uint8_t)(at + length);
            }
            REQUIRE(case_fold_text(&fold, text, length, folded, NULL) == length);
            for (size_t at = 0; at < length; at++) {
                REQUIRE(folded[at] == tolower(text[at]));
            }
        }
        case_fold_free(&fold);
    }
    fence_free(in);
    fence_free(out);
}
END_TEST

/* They need from no vector rules to more than there is room for, and likewise for traps. */
static const char *const PATTERNS[] = {
    "word", "kiss", "é",      "éп",       "привет",     "σοφός",
    "ǆßµÿ", "ⱥⱦɐɫ", "ａḁⓐⴀꙁ", "𐐨𞤢", "āăąćĉċčďđē", "\xc3z\xa9",
};

/* Returns a character of the pattern, in some case; or now and then one that is awkward. */
static uint32_t character_for(struct buffer pattern, struct random *random)
{
    static const uint32_t AWKWARD[] = {'@',   'Z',   '[',    0x130,  0x131,  0x17f,  0x1c5,
                                       0x3c2, 0x3d5, 0x1c80, 0x1e9e, 0x212a, 0x4e2d, 0x10ffff};
    const size_t at =
        utf8_start(pattern.data, pattern.length, random_below(random, pattern.length));
    uint32_t code = 'X';
    utf8_decode(pattern.data + at, pattern.length - at, &code);
    switch (random_below(random, 8)) {
    case 0:
        return AWKWARD[random_below(random, COUNT(AWKWARD))];
    case 1:
        return towupper(code) + 1;
    case 2:
        return towlower(code);
    default:
        return towupper(code);
    }
}

static void check_seeded_text(struct buffer pattern, size_t length, struct random *random)
{
    struct buffer text = {0};
    const size_t gap = (size_t)1 << random_below(random, 8);
    while (text.length <= length) {
        append_character(&text, character_for(pattern, random));
        text.length -= random_below(random, 20) == 0;
        append_repeated(&text, "X", random_below(random, gap));
    }
    text.length = length;
    check_every_set(pattern, text, random_below(random, 2) == 0 ? AT_END : 0);
    buffer_free(&text);
}

START_TEST(seeded_texts_fold_as_their_characters_do)
{
    struct random random = {(uint64_t)_i};
    struct buffer pattern = {0};
    append_repeated(&pattern, PATTERNS[_i], 1);
    for (size_t round = 0; round < 40; round++) {
        check_seeded_text(pattern, random_below(&random, 20 * round), &random);
    }
    buffer_free(&pattern);
}
END_TEST

static struct buffer all_cased_characters(void)
{
    struct buffer all = {0};
    for (uint32_t code = 0; code < 0x20000; code++) {
        if (towupper(code) != code || towlower(code) != code) {
            append_character(&all, code);
        }
    }
    ck_assert_uint_gt(all.length, 4000);
    return all;
}

/* Each stretch of the cased characters is the pattern in turn, and all of them are the text. */
START_TEST(every_cased_character_equals_the_rest_of_its_class)
{
    struct buffer all = all_cased_characters();
    for (size_t from = 0, to = 0; from < all.length; from = to) {
        to = from + 200 < all.length ? utf8_start(all.data, all.length, from + 200) : all.length;
        check_every_set((struct buffer){all.data + from, to - from, 0}, all, AT_END);
    }
    buffer_free(&all);
}
END_TEST

Suite *fold_suite(void)
{
    TCase *tests = tcase_create("fold");
    tcase_add_checked_fixture(tests, use_utf8, use_bytes);
    tcase_add_test(tests, a_letter_that_shrinks_shifts_the_offsets_after_it);
    tcase_add_test(tests, outside_utf8_each_byte_folds_by_itself);
    tcase_add_loop_test(tests, seeded_texts_fold_as_their_characters_do, 0, COUNT(PATTERNS));
    tcase_add_test(tests, every_cased_character_equals_the_rest_of_its_class);
    return suite_of("fold", tests);
}
