#include "output/printer.h"

/* As in GNU grep: the digits of the greatest number that the input's size allows. */
static size_t number_width(const struct format *format, uint64_t size)
{
    size_t width = 1;
    for (uint64_t greatest = size == NOWHERE ? INT64_MAX : size + format->line_numbers;
         greatest >= 10; greatest /= 10) {
        width++;
    }
    return width;
}

struct printer printer_make(const struct format *format, struct spool *spool, const char *name,
                            bool named, uint64_t size)
{
    const bool wants_name =
        format->naming == NAME_ALWAYS || (format->naming == NAME_IF_FOUND_IN_DIRECTORY && !named);
    return (struct printer){
        .format = format,
        .spool = spool,
        .out = &spool->writer,
        .name = name,
        .name_length = strlen(name),
        .shows_name = wants_name && !format->lines.headings,
        .has_heading = wants_name && format->lines.headings,
        .number_width = format->lines.aligned ? number_width(format, size) : 0,
    };
}

void printer_put_escape(const struct printer *printer, struct colour colour)
{
    writer_put_string(printer->out, "\033[");
    writer_put(printer->out, colour.code, colour.length);
    if (printer->format->palette.no_erase) {
        writer_put_byte(printer->out, 'm');
    } else {
        writer_put_string(printer->out, "m\033[K");
    }
}

void printer_put_name_line(const struct printer *printer)
{
    printer_put(printer, printer->format->palette.name, printer->name, printer->name_length);
    writer_put_byte(printer->out, printer->format->nul_after_name ? '\0' : '\n');
}

void printer_start_copy(const struct printer *printer)
{
    if (printer->format->lines.separates_copies) {
        spool_add(printer->spool, (struct directive){.kind = DIRECTIVE_END_LINE,
                                                     .key = printer->format->terminator});
    }
}
