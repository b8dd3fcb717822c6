#include "output/printer.h"
#include "output/sinks.h"

static void put_match(const struct printer *printer, const struct occurrence *occurrence)
{
    static const char digits[] = "0123456789abcdef";
    const struct colour colour = printer->format->palette.selected_match;
    if (!printer->format->positions.hex) {
        printer_put(printer, colour, occurrence->text, occurrence->length);
        return;
    }
    printer_start_colour(printer, colour);
    for (size_t i = 0; i < occurrence->length; i++) {
        const char pair[] = {digits[occurrence->text[i] >> 4], digits[occurrence->text[i] & 15]};
        writer_put(printer->out, pair, sizeof pair);
    }
    printer_end_colour(printer, colour);
}

static void print_occurrence(const struct printer *printer, const struct occurrence *occurrence)
{
    const struct format *format = printer->format;
    printer_put_name_field(printer, ':');
    if (format->line_numbers) {
        printer_put_number(printer, format->palette.line_number, occurrence->line, 0);
        printer_put_separator(printer, ':');
    }
    if (occurrence->id.data != NULL) {
        writer_put(printer->out, occurrence->id.data, occurrence->id.length);
        writer_put_byte(printer->out, '\t');
    }
    if (format->starts) {
        printer_put_number(printer, format->palette.offset,
                           occurrence->start + format->positions.start_base, 0);
    }
    if (format->starts && format->positions.ends) {
        printer_put_separator(printer, ':');
    }
    if (format->positions.ends) {
        printer_put_number(printer, format->palette.offset, occurrence->end, 0);
    }
    if (format->only_matches) {
        printer_put_separator(printer, ':');
        put_match(printer, occurrence);
    }
    writer_put_byte(printer->out, format->terminator);
}

static void print_interval(const struct printer *printer, const struct occurrence *occurrence)
{
    struct writer *out = printer->out;
    const kmp_bytes label = printer->format->labels[occurrence->pattern];
    writer_put(out, occurrence->id.data, occurrence->id.length);
    writer_put_byte(out, '\t');
    writer_put_number(out, occurrence->start, 0);
    writer_put_byte(out, '\t');
    writer_put_number(out, occurrence->end, 0);
    writer_put_byte(out, '\t');
    writer_put(out, label.data, label.length);
    writer_put_string(out, occurrence->is_reverse ? "\t0\t-\n" : "\t0\t+\n");
}

const struct sink position_sink = {.occurrence = print_occurrence};
const struct sink bed_sink = {.occurrence = print_interval};
