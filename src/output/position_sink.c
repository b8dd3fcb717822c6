#include "output/printer.h"
#include "output/sinks.h"

static void put_match(const struct page *page, const struct occurrence *occurrence)
{
    static const char digits[] = "0123456789abcdef";
    const struct colour colour = page->format->palette.selected_match;
    if (!page->format->positions.hex) {
        page_put(page, colour, occurrence->text, occurrence->length);
        return;
    }
    page_start_colour(page, colour);
    for (size_t i = 0; i < occurrence->length; i++) {
        const char pair[] = {digits[occurrence->text[i] >> 4], digits[occurrence->text[i] & 15]};
        writer_put(page->out, pair, sizeof pair);
    }
    page_end_colour(page, colour);
}

static void print_occurrence(const struct page *page, const struct occurrence *occurrence)
{
    const struct format *format = page->format;
    page_put_name_field(page, ':');
    if (format->line_numbers) {
        page_put_number(page, format->palette.line_number, occurrence->line, 0);
        page_put_separator(page, ':');
    }
    if (occurrence->id.data != NULL) {
        writer_put(page->out, occurrence->id.data, occurrence->id.length);
        writer_put_byte(page->out, '\t');
    }
    if (format->starts) {
        page_put_number(page, format->palette.offset,
                        occurrence->start + format->positions.start_base, 0);
    }
    if (format->starts && format->positions.ends) {
        page_put_separator(page, ':');
    }
    if (format->positions.ends) {
        page_put_number(page, format->palette.offset, occurrence->end, 0);
    }
    if (format->only_matches) {
        page_put_separator(page, ':');
        put_match(page, occurrence);
    }
    writer_put_byte(page->out, format->terminator);
}

static void print_interval(const struct page *page, const struct occurrence *occurrence)
{
    struct writer *out = page->out;
    const kmp_bytes label = page->format->labels[occurrence->pattern];
    writer_put(out, occurrence->id.data, occurrence->id.length);
    writer_put_byte(out, '\t');
    writer_put_number(out, occurrence->start, 0);
    writer_put_byte(out, '\t');
    writer_put_number(out, occurrence->end, 0);
    writer_put_byte(out, '\t');
    writer_put(out, label.data, label.length);
    writer_put_string(out, occurrence->is_mirrored ? "\t0\t-\n" : "\t0\t+\n");
}

const struct sink position_sink = {.occurrence = print_occurrence};
const struct sink bed_sink = {.occurrence = print_interval};
