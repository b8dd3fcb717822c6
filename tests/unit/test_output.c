/* Numbers, the output buffer and GREP_COLORS. */
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "output/format.h"
#include "output/spool.h"
#include "random.h"
#include "require.h"
#include "sample.h"
#include "suites.h"

enum { WRITER_SIZE = STDOUT_BUFFER_SIZE };

static struct console console;
static struct spool spool;

static bool never_waits(struct spool *self)
{
    return self == &spool;
}

static void check_number(uint64_t number, int width)
{
    char wanted[32];
    const size_t length = (size_t)snprintf(wanted, sizeof wanted, "%*" PRIu64, width, number);
    uint8_t found[64];
    struct writer writer = {.data = found, .capacity = sizeof found};
    writer_put_number(&writer, number, (size_t)width);
    REQUIRE(writer.length == length && memcmp(writer.data, wanted, length) == 0);
}

START_TEST(numbers_are_written_as_printf_writes_them)
{
    for (uint64_t part = 0; part < 10000; part++) {
        check_number(part, 0);
        check_number(part * 10000 + 9999, 0);
        check_number(UINT64_MAX - part, 0);
    }
    uint64_t power = 1;
    for (int digits = 1; digits <= 20; digits++, power *= 10) {
        for (int width = 0; width < 26; width++) {
            check_number(power - 1, width);
            check_number(power, width);
        }
    }
    struct random random = {0};
    for (int round = 0; round < 50000; round++) {
        check_number(random_next(&random) >> round % 64, 0);
    }
}
END_TEST

/* Each round leaves a little room in the buffer, and then writes more than fits. */
static void write_across_the_end(struct buffer *wanted)
{
    static uint8_t bytes[3 * WRITER_SIZE];
    struct random random = {0};
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)random_next(&random);
    }
    for (size_t room = 0; room < 30; room++) {
        const size_t length = WRITER_SIZE * (1 + room % 3) - room;
        writer_put(&spool.writer, bytes, length);
        writer_put_number(&spool.writer, UINT64_MAX, room % 2 * 22);
        spool_drain(&spool);
        REQUIRE(buffer_append(wanted, bytes, length));
        append_repeated(wanted, " ", room % 2 * 2);
        append_repeated(wanted, "18446744073709551615", 1);
    }
}

START_TEST(no_byte_is_lost_at_the_end_of_the_buffer)
{
    FILE *file = tmpfile();
    const int saved = dup(STDOUT_FILENO);
    REQUIRE(file != NULL && saved >= 0 && dup2(fileno(file), STDOUT_FILENO) >= 0);
    struct buffer wanted = {0};
    console_init(&console, "test");
    spool_init(&spool, &console, WRITER_SIZE, never_waits);
    write_across_the_end(&wanted);
    console_flush(&console);
    spool_free(&spool);
    dup2(saved, STDOUT_FILENO);
    close(saved);

    struct buffer found = {0};
    REQUIRE(buffer_reserve(&found, wanted.length + 1));
    ck_assert_int_eq(pread(fileno(file), found.data, wanted.length + 1, 0), (ssize_t)wanted.length);
    ck_assert(memcmp(found.data, wanted.data, wanted.length) == 0);
    ck_assert_uint_eq(writer_position(&spool.writer), wanted.length);
    buffer_free(&found);
    buffer_free(&wanted);
    fclose(file);
}
END_TEST

/* GREP_COLOR, GREP_COLORS, and the result: ms, mc, sl, cx, fn, ln, bn, se and the flags. */
static const char *const PALETTES[][3] = {
    {NULL, NULL, "01;31,01;31,,,35,32,32,36,"},
    {"", "", "01;31,01;31,,,35,32,32,36,"},
    {"4;7", NULL, "4;7,4;7,,,35,32,32,36,"},
    {"4m", NULL, "01;31,01;31,,,35,32,32,36,"},
    {"4", "mc=5", "4,5,,,35,32,32,36,"},
    {NULL, "ms=1:mc=2:sl=3:cx=4:fn=5:ln=6:bn=7:se=8", "1,2,3,4,5,6,7,8,"},
    {NULL, "mt=1:ms=2:fn=:rv", "2,1,,,,32,32,36,rv"},
    {NULL, "::xy=1:long=2:fn:ne:ln=3", "01;31,01;31,,,35,3,32,36,ne"},
    {NULL, "fn=1:ln=2m:bn=3", "01;31,01;31,,,1,32,32,36,"},
    {NULL, "fn=1:=2:bn=3", "01;31,01;31,,,1,32,32,36,"},
    {NULL, "fn=1=2:rv", "01;31,01;31,,,35,32,32,36,"},
};

START_TEST(colours_are_read_as_gnu_grep_reads_them)
{
    const struct palette p = palette_parse(PALETTES[_i][0], PALETTES[_i][1]);
    const struct colour colours[] = {p.selected_match, p.context_match, p.selected_line,
                                     p.context_line,   p.name,          p.line_number,
                                     p.offset,         p.separator};
    struct buffer text = {0};
    for (int i = 0; i < COUNT(colours); i++) {
        ck_assert(buffer_append(&text, colours[i].code, colours[i].length));
        append_repeated(&text, ",", 1);
    }
    append_repeated(&text, "rv", p.reverse);
    append_repeated(&text, "ne", p.no_erase);
    ck_assert(buffer_append(&text, "", 1));
    ck_assert_str_eq((const char *)text.data, PALETTES[_i][2]);
    buffer_free(&text);
}
END_TEST

Suite *output_suite(void)
{
    TCase *tests = tcase_create("output");
    tcase_add_test(tests, numbers_are_written_as_printf_writes_them);
    tcase_add_test(tests, no_byte_is_lost_at_the_end_of_the_buffer);
    tcase_add_loop_test(tests, colours_are_read_as_gnu_grep_reads_them, 0, COUNT(PALETTES));
    return suite_of("output", tests);
}
