#include "output/printer.h"
#include "output/sinks.h"

static void put_match(const struct printer *printer, const struct occurrence *occurrence)
{
    static const char digits[] = "0123456789abcdef";
    const struct colour colour = printer->format->palette.selected_match;
    if (!printer->format->hex) {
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

static void print_occurrence(struct sink *sink, const struct occurrence *occurrence)
{
    const struct printer *printer = (struct printer *)sink;
    const struct format *format = printer->format;
    printer_put_name_field(printer, ':');
    if (format->line_numbers) {
        printer_put_number(printer, format->palette.line_number, occurrence->line, 0);
        printer_put_separator(printer, ':');
    }
    if (format->starts) {
        printer_put_number(printer, format->palette.offset, occurrence->start + format->start_base,
                           0);
    }
    if (format->starts && format->ends) {
        printer_put_separator(printer, ':');
    }
    if (format->ends) {
        printer_put_number(printer, format->palette.offset, occurrence->end, 0);
    }
    if (format->only_matches) {
        printer_put_separator(printer, ':');
        put_match(printer, occurrence);
    }
    writer_end_line(printer->out, format->terminator);
}

struct sink *position_sink_new(const struct format *format, struct console *console)
{
    struct sink *sink = printer_new(sizeof(struct printer), format, console);
    if (sink != NULL) {
        sink->occurrence = print_occurrence;
    }
    return sink;
}
