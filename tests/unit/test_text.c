/* The text kernels in each instruction set, and the helpers for text, against plain loops. */
#include "base/buffer.h"
#include "base/simd/text.h"
#include "base/utf8.h"
#include "oracle.h"
#include "require.h"
#include "suites.h"

enum { LONGEST = 70000 };

static const struct line_ends ENDS[] = {{'\n', '\n'}, {'\n', 0}, {0, 0}};

static void check_lines(const uint8_t *text, size_t length, struct line_ends ends,
                        struct random *random)
{
    static uint64_t marks[LONGEST / MASK_BITS + 1];
    memset(marks, 0, masks_for(length) * sizeof *marks);
    const size_t rarity = (size_t)1 << random_below(random, 10);
    size_t first = length;
    size_t after_last = 0;
    struct line_counts wanted = {0};
    bool marked = false;
    for (size_t at = 0; at < length; at++) {
        if (text[at] == ends.terminator || text[at] == ends.other) {
            first = min_size(first, at);
            after_last = at + 1;
            wanted.lines++;
            wanted.marked += marked;
            marked = false;
        } else if ((random_next(random) & (rarity - 1)) == 0) {
            marks[at / MASK_BITS] |= UINT64_C(1) << at % MASK_BITS;
            marked = true;
        }
    }
    const uint8_t *nul = memchr(text, 0, length);
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        const struct text_kernels *kernels = VEC_PICK(text_kernels, simd);
        REQUIRE(kernels->find_end(text, length, ends) == first);
        REQUIRE(kernels->find_start(text, length, ends) == after_last);
        REQUIRE(kernels->find_nul(text, length) == (nul != NULL ? (size_t)(nul - text) : length));
        REQUIRE(kernels->count_ends(text, length, ends) == wanted.lines);
        const struct line_counts counts = kernels->count_marked(text, length, ends, marks);
        REQUIRE(counts.lines == wanted.lines && counts.marked == wanted.marked);
    }
}

/* All around the text are line ends that must not be seen. */
static void check_seeded_lines(struct fence fence, size_t length, int place, struct line_ends ends,
                               struct random *random)
{
    static const uint8_t BYTES_OF_NOTE[] = {'\n', 0, '\n', 0, 0x8a, 0x80, 0x0b, 0x01};
    memset(fence.data, ends.other, fence.size);
    uint8_t *text = memset(fence_room(fence, length, place), 'x', length);
    const size_t count = length >> random_below(random, highest_bit(length + 1) + 2);
    for (size_t i = 0; i < count; i++) {
        text[random_below(random, length)] = BYTES_OF_NOTE[random_below(random, 8)];
    }
    check_lines(text, length, ends, random);
}

START_TEST(lines_are_found_and_counted_at_every_length_and_alignment)
{
    struct random random = {(uint64_t)_i};
    const struct fence fence = fence_new(3000);
    for (size_t length = 0; length < 1400; length++) {
        check_seeded_lines(fence, length, AT_END, ENDS[_i], &random);
        check_seeded_lines(fence, length, 0, ENDS[_i], &random);
    }
    for (int round = 0; round < 20 * PLACES; round++) {
        const size_t length = random_below(&random, round % 3 == 0 ? 3000 : 200);
        check_seeded_lines(fence, length, round % PLACES, ENDS[_i], &random);
    }
    fence_free(fence);
}
END_TEST

START_TEST(a_lone_line_end_is_found_wherever_it_is)
{
    enum { LENGTH = 1100 };
    struct random random = {(uint64_t)_i};
    const struct fence fence = fence_new(LENGTH);
    for (size_t at = 0; at < LENGTH; at++) {
        uint8_t *text = memset(fence_room(fence, LENGTH, AT_END), 0xff, LENGTH);
        text[at] = ENDS[_i].other;
        check_lines(text, LENGTH, ENDS[_i], &random);
    }
    fence_free(fence);
}
END_TEST

START_TEST(counting_nothing_but_line_ends_overflows_no_lane)
{
    static uint8_t text[LONGEST];
    check_lines(memset(text, ENDS[_i].terminator, LONGEST), LONGEST, ENDS[_i], &(struct random){0});
}
END_TEST

/* The length of the sequence at `text` by the table in RFC 3629, or 0. */
static size_t sequence_length(const uint8_t *text, size_t length)
{
    static const uint8_t ROWS[][5] = {
        {0x00, 0x7f, 0x00, 0x00, 1}, {0xc2, 0xdf, 0x80, 0xbf, 2}, {0xe0, 0xe0, 0xa0, 0xbf, 3},
        {0xe1, 0xec, 0x80, 0xbf, 3}, {0xed, 0xed, 0x80, 0x9f, 3}, {0xee, 0xef, 0x80, 0xbf, 3},
        {0xf0, 0xf0, 0x90, 0xbf, 4}, {0xf1, 0xf3, 0x80, 0xbf, 4}, {0xf4, 0xf4, 0x80, 0x8f, 4}};
    for (int r = 0; r < COUNT(ROWS); r++) {
        const uint8_t *row = ROWS[r];
        bool fits = text[0] >= row[0] && text[0] <= row[1] && row[4] <= length;
        for (size_t i = 1; fits && i < row[4]; i++) {
            fits = text[i] >= (i == 1 ? row[2] : 0x80) && text[i] <= (i == 1 ? row[3] : 0xbf);
        }
        if (fits) {
            return row[4];
        }
    }
    return 0;
}

static bool check_utf8(const uint8_t *text, size_t length)
{
    size_t valid = length;
    size_t count = 0;
    for (size_t at = 0; at < length; count++) {
        const size_t size = sequence_length(text + at, length - at);
        valid = size == 0 ? min_size(valid, at) : valid;
        at += max_size(size, 1);
    }
    REQUIRE(utf8_valid_prefix(text, length) == valid && utf8_count(text, length) == count);
    for (kmp_simd simd = KMP_SIMD_SCALAR; simd != NO_SIMD; simd = next_simd(simd)) {
        REQUIRE(VEC_PICK(text_kernels, simd)->is_utf8(text, length) == (valid == length));
    }
    return valid == length;
}

static const uint8_t EDGE_BYTES[] = {0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1,
                                     0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5, 0xff};

START_TEST(each_edge_of_utf8_is_judged_at_every_offset)
{
    enum { LENGTH = 140 };
    const struct fence fence = fence_new(LENGTH);
    uint8_t *text = fence_room(fence, LENGTH, _i % 2 == 0 ? AT_END : 0);
    for (size_t second = 0; second < 10; second++) {
        const uint8_t sequence[] = {EDGE_BYTES[_i], EDGE_BYTES[second], 0x80, 0xbf};
        for (size_t size = 1; size <= UTF8_MAX; size++) {
            for (size_t at = 0; at + size <= LENGTH; at++) {
                memset(text, 'x', LENGTH);
                memcpy(text + at, sequence, size);
                check_utf8(text, LENGTH);
            }
        }
    }
    fence_free(fence);
}
END_TEST

START_TEST(one_wrong_byte_is_noticed_in_dense_utf8)
{
    static const uint32_t CODES[] = {'x',    0x80,   0x7ff,   0x800,   0xd7ff,
                                     0xe000, 0xffff, 0x10000, 0x10ffff};
    struct random random = {0};
    const struct fence fence = fence_new(300);
    for (size_t round = 0; round < 6000; round++) {
        uint8_t bytes[300];
        size_t length = 0;
        while (length <= round % 290) {
            length += utf8_encode(CODES[random_below(&random, COUNT(CODES))], bytes + length);
        }
        uint8_t *text = fence_copy(fence, bytes, length, round % 2 == 0 ? AT_END : 0);
        REQUIRE(check_utf8(text, length));
        text[random_below(&random, length)] = EDGE_BYTES[random_below(&random, COUNT(EDGE_BYTES))];
        check_utf8(text, length);
    }
    fence_free(fence);
}
END_TEST

/* The length of the character that a first byte announces, as RFC 3629 lists them. */
static size_t announced_length(size_t byte)
{
    return byte < 0xc2 ? 1 : byte <= 0xdf ? 2 : byte <= 0xef ? 3 : byte <= 0xf4 ? 4 : 1;
}

START_TEST(each_byte_is_classed_and_an_unfinished_character_is_left_out)
{
    for (size_t byte = 0; byte <= UINT8_MAX; byte++) {
        uint8_t text[] = {'a', (uint8_t)byte, 0x90, 0x90, 0x90, 0x90};
        for (size_t present = 1; present <= UTF8_MAX; present++) {
            const size_t wanted = present < announced_length(byte) ? 1 : 1 + present;
            REQUIRE(utf8_complete_prefix(text, 1 + present) == wanted);
        }
        REQUIRE(ascii_prefix(text, 1) == 1);
        REQUIRE(ascii_prefix(text, 2) == (byte < 0x80 ? 2 : 1));
        REQUIRE(utf8_start(text, sizeof text, 5) == 5);
        ascii_to_lower(text, 2);
        REQUIRE(text[1] == (byte >= 'A' && byte <= 'Z' ? byte + 'a' - 'A' : byte));
    }
    REQUIRE(utf8_count(BYTES("\x80\xf0\x90\x80\x80\x7f")) == 3);
    REQUIRE(utf8_start(BYTES("\xf0\x90\x80\x80"), 3) == 0);
}
END_TEST

START_TEST(a_string_is_made_at_every_length_and_with_its_controls_spelled_out)
{
    for (int width = 0; width < 70; width++) {
        struct buffer text = {0};
        REQUIRE(buffer_printf(&text, "%*s", width, "") && text.capacity > text.length);
        REQUIRE(strspn(buffer_string(&text), " ") == (size_t)width && text.data[width] == 0);
        REQUIRE(buffer_append_printable(&text, "\x1f \x7e\x7f\xc2\x9f\xc2\xa0\x9b\xe2\x82\xac"));
        ck_assert_str_eq(buffer_string(&text) + width,
                         "\\x1f ~\\x7f\\xc2\\x9f\xc2\xa0\\x9b\xe2\x82\xac");
        buffer_free(&text);
    }
}
END_TEST

Suite *text_suite(void)
{
    TCase *tests = tcase_create("text");
    tcase_add_loop_test(tests, lines_are_found_and_counted_at_every_length_and_alignment, 0,
                        COUNT(ENDS));
    tcase_add_loop_test(tests, a_lone_line_end_is_found_wherever_it_is, 0, COUNT(ENDS));
    tcase_add_loop_test(tests, counting_nothing_but_line_ends_overflows_no_lane, 0, COUNT(ENDS));
    tcase_add_loop_test(tests, each_edge_of_utf8_is_judged_at_every_offset, 0, COUNT(EDGE_BYTES));
    tcase_add_test(tests, one_wrong_byte_is_noticed_in_dense_utf8);
    tcase_add_test(tests, each_byte_is_classed_and_an_unfinished_character_is_left_out);
    tcase_add_test(tests, a_string_is_made_at_every_length_and_with_its_controls_spelled_out);
    return suite_of("text", tests);
}
