#include <check.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/buffer.h"
#include "input/decode/decoder.h"
#include "input/decode/encoding.h"
#include "suites.h"

#define BAD "\xef\xbf\xbd"

/* Gives its bytes in pieces of at most `piece`, then ends or fails. */
struct source {
    struct reader reader;
    const uint8_t *data;
    size_t left;
    size_t piece;
    bool fails;
};

static ssize_t source_read(struct reader *self, uint8_t *data, size_t capacity)
{
    struct source *source = (struct source *)self;
    if (source->left == 0 && source->fails) {
        snprintf(self->error, READER_ERROR_SIZE, "out of luck");
        return -1;
    }
    size_t count = source->left < source->piece ? source->left : source->piece;
    count = count < capacity ? count : capacity;
    memcpy(data, source->data, count);
    source->data += count;
    source->left -= count;
    return (ssize_t)count;
}

static struct source source_of(const uint8_t *data, size_t length, size_t piece)
{
    return (struct source){{.read = source_read}, data, length, piece, false};
}

static const struct text_kernels *best_kernels(void)
{
    kmp_simd simd = KMP_SIMD_SCALAR;
    kmp_simd_choose(KMP_SIMD_AUTO, &simd);
    return VEC_PICK(text_kernels, simd);
}

static struct buffer decode_all(const char *name, struct source source, size_t capacity)
{
    struct encoding encoding;
    ck_assert_msg(encoding_find(&encoding, name, strlen(name)), "cannot find %s", name);
    struct reader *decoder = decoder_open(&source.reader, &encoding, best_kernels());
    ck_assert_ptr_nonnull(decoder);
    struct buffer text = {0};
    ssize_t count = -1;
    while (buffer_reserve(&text, capacity) &&
           (count = decoder->read(decoder, text.data + text.length, capacity)) > 0) {
        text.length += (size_t)count;
    }
    ck_assert_int_eq(count, 0);
    ck_assert_int_eq(decoder->read(decoder, text.data + text.length, 1), 0);
    decoder->close(decoder);
    encoding_free(&encoding);
    return text;
}

static const struct {
    const char *encoding;
    const uint8_t *input;
    size_t length;
    const char *expected;
} TEXTS[] = {
    {"UTF-16LE", BYTES(""), ""},
    {"UTF-16LE", BYTES("\xff\xfe"), ""},
    {"UTF-16LE", BYTES("\xff\xfek\0\x3d\xd8\0\xde"), "k😀"},
    {"UTF-16BE", BYTES("\xfe\xff\xfe\xff\0k"), "\xef\xbb\xbfk"},
    {"UTF-32BE", BYTES("\0\0\xfe\xff\0\0\0k"), "k"},
    {"UTF-8", BYTES("\xef\xbb\xbfk"), "k"},
    {"WINDOWS-1252", BYTES("\x80 \xe9"), "€ é"},
    {"GBK", BYTES("\xd6\xd0\xce\xc4"), "中文"},
    {"SHIFT_JIS", BYTES("\x93\xfa\x96\x7b"), "日本"},
    {"ISO-2022-JP", BYTES("\x1b$BF|K\\\x1b(Bk"), "日本k"},
    /* Damage, and the text after it. */
    {"UTF-16LE", BYTES("\x3d\xd8k\0"), BAD "k"},
    {"utf16be", BYTES("\xde\0\0k"), BAD "k"},
    {"UTF-32LE", BYTES("\0\0\x11\0k\0\0\0"), BAD "k"},
    {"UTF-8", BYTES("\xe2é\xffk"), BAD "é" BAD "k"},
    {"UCS-4BE", BYTES("\x7f\0\0\0\0\0\0k\0\x11\0\0"), BAD "k" BAD},
    {"GBK", BYTES("\xd6\nk"), BAD "\nk"},
    {"EUC-JP", BYTES("\xa9\xa1\xc6\xfc\xcb\xdc"), BAD "日本"},
    {"ISO-2022-JP", BYTES("\x1b$B)!F|K\\"), BAD "日本"},
    /* Truncation. */
    {"UTF-16LE", BYTES("k\0k"), "k" BAD},
    {"UTF-16LE", BYTES("k\0\x3d\xd8"), "k" BAD},
    {"UTF-32LE", BYTES("k\0\0\0k\0\0"), "k" BAD},
    {"GBK", BYTES("k\xd6"), "k" BAD},
#ifdef __GLIBC__
    /* The shift state does not outlive the damaged line. */
    {"UTF-7", BYTES("1+1 = 2\nk"), "1" BAD " = 2\nk"},
    {"UTF-7", BYTES("a+b,k"), "a" BAD ",k"},
    {"ISO-2022-JP", BYTES("\x1b$B)!F|\nkk"), BAD "日\nkk"},
    /* These hold a letter back in case an accent follows. */
    {"WINDOWS-1258", BYTES("ok"), "ok"},
    {"WINDOWS-1258", BYTES("ok\x81ok"), "ok" BAD "ok"},
    {"WINDOWS-1255", BYTES("\xe0\xff"), "\xd7\x90" BAD},
    /* This one reports the error after passing it. */
    {"CP949", BYTES("\xa2\xe8k"), BAD "k"},
#endif
};

START_TEST(decodes_the_same_at_any_read_size)
{
    const size_t length = strlen(TEXTS[_i].expected);
    for (size_t piece = 1; piece <= TEXTS[_i].length + 1; piece++) {
        for (size_t capacity = 1; capacity <= 64; capacity *= 4) {
            const struct source source = source_of(TEXTS[_i].input, TEXTS[_i].length, piece);
            struct buffer text = decode_all(TEXTS[_i].encoding, source, capacity);
            ck_assert_uint_eq(text.length, length);
            ck_assert_mem_eq(text.data, TEXTS[_i].expected, length);
            buffer_free(&text);
        }
    }
}
END_TEST

START_TEST(text_may_outgrow_the_buffers)
{
    enum { LENGTH = 300000 };
    static const struct {
        const char *encoding;
        const char *each;
    } CASES[] = {{"WINDOWS-1252", "€"}, {"UTF-8", BAD}};
    struct buffer input = {0};
    ck_assert(buffer_reserve(&input, LENGTH));
    memset(input.data, 0x80, LENGTH);
    struct buffer text = decode_all(CASES[_i].encoding, source_of(input.data, LENGTH, LENGTH), 999);
    ck_assert_uint_eq(text.length, (size_t)3 * LENGTH);
    ck_assert_mem_eq(text.data, CASES[_i].each, 3);
    ck_assert(memcmp(text.data, text.data + 3, text.length - 3) == 0);
    buffer_free(&text);
    buffer_free(&input);
}
END_TEST

START_TEST(gives_its_output_before_reading_on)
{
    struct source source = source_of(BYTES("k\0\n\0\x3d\xd8"), 6);
    source.fails = true;
    struct reader *decoder =
        decoder_open(&source.reader, encoding_from_bom(BYTES("\xff\xfe")), best_kernels());
    ck_assert_ptr_nonnull(decoder);
    uint8_t data[16];
    ck_assert_int_eq(decoder->read(decoder, data, sizeof data), 2);
    ck_assert_str_eq(source.reader.error, "");
    ck_assert_int_eq(decoder->read(decoder, data, sizeof data), -1);
    ck_assert_str_eq(decoder->error, "out of luck");
    decoder->close(decoder);
}
END_TEST

START_TEST(refuses_an_unknown_encoding)
{
    struct encoding encoding;
    ck_assert(encoding_find(&encoding, "Shift_JIS,GBK", strlen("Shift_JIS")));
    encoding_free(&encoding);
    ck_assert(!encoding_find(&encoding, "", 0));
    ck_assert(!encoding_find(&encoding, "//", 2));
    const bool found = encoding_find(&encoding, "no-such-thing", strlen("no-such-thing"));
    const int error = errno;
    ck_assert(!found);
    ck_assert_int_eq(error, EINVAL);
}
END_TEST

static const struct {
    const uint8_t *head;
    size_t length;
    const char *encoding;
    bool undecided;
} MARKS[] = {
    {BYTES(""), NULL, true},
    {BYTES("k"), NULL, false},
    {BYTES("\xff"), NULL, true},
    {BYTES("\xff\xfe"), "UTF-16LE", true},
    {BYTES("\xff\xfe\0"), "UTF-16LE", true},
    {BYTES("\xff\xfek"), "UTF-16LE", false},
    {BYTES("\xff\xfe\0\x01"), "UTF-16LE", false},
    {BYTES("\xff\xfe\0\0"), "UTF-32LE", false},
    {BYTES("\xfe\xff"), "UTF-16BE", false},
    {BYTES("\0\0\xfe"), NULL, true},
    {BYTES("\0\0\xfe\xff"), "UTF-32BE", false},
    {BYTES("\xef\xbb"), NULL, true},
    {BYTES("\xef\xbb\xbf"), NULL, false},
};

START_TEST(reads_byte_order_marks)
{
    const struct encoding *marked = encoding_from_bom(MARKS[_i].head, MARKS[_i].length);
    ck_assert_pstr_eq(marked != NULL ? marked->name : NULL, MARKS[_i].encoding);
    ck_assert_int_eq(bom_is_undecided(MARKS[_i].head, MARKS[_i].length), MARKS[_i].undecided);
}
END_TEST

static const struct {
    const uint8_t *head;
    size_t length;
    bool is_utf16;
} GUESSES[] = {
    {BYTES("h\0i\0\r\0\n\0"), true},
    {BYTES("\0h\0i\0"), true},
    {BYTES("\x34\x04\x30\x04 \0\x3d\x04\x35\x04\x42\x04"), true}, /* да нет */
    {BYTES("\x04\x34\x04\x30\0 \x04\x3d\x04\x35\x04\x42"), true},
    {BYTES("\x2d\x4e\x87\x65\n\0"), true},  /* 中文 */
    {BYTES("h\0i\0 \0\x3d\xd8"), true},     /* cut inside a pair */
    {BYTES("h\0i\0 \0\x3d\xd8k\0"), false}, /* a lone surrogate */
    {BYTES(""), false},
    {BYTES("plain text\n"), false},
    {BYTES("да нет\n"), false},
    {BYTES("one\0two\0line\nend\n\0"), false},
    {BYTES("\177ELF\2\1\1\0\0\0\0\0"), false},
    {BYTES("\1\0\2\0 \0\4\0"), false},
    {BYTES("h\0\0\0i\0\0\0"), false},
};

START_TEST(guesses_utf16_without_a_mark)
{
    const struct encoding *guess = encoding_guess_wide(GUESSES[_i].head, GUESSES[_i].length);
    ck_assert_int_eq(guess != NULL && guess->unit == 2, GUESSES[_i].is_utf16);
}
END_TEST

Suite *decode_suite(void)
{
    TCase *tests = tcase_create("decode");
    tcase_add_loop_test(tests, decodes_the_same_at_any_read_size, 0, COUNT(TEXTS));
    tcase_add_loop_test(tests, text_may_outgrow_the_buffers, 0, 2);
    tcase_add_test(tests, gives_its_output_before_reading_on);
    tcase_add_test(tests, refuses_an_unknown_encoding);
    tcase_add_loop_test(tests, reads_byte_order_marks, 0, COUNT(MARKS));
    tcase_add_loop_test(tests, guesses_utf16_without_a_mark, 0, COUNT(GUESSES));
    return suite_of("decode", tests);
}
