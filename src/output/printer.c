#include "output/printer.h"

/* As in GNU grep: the digits of the greatest number that the input's size allows. */
static size_t number_width(const struct format *format, uint64_t size)
{
    size_t width = 1;
    for (uint64_t most = size == NOWHERE ? INT64_MAX : size + format->line_numbers; most >= 10;
         most /= 10) {
        width++;
    }
    return width;
}

struct printer printer_make(const struct format *format, const struct input *input,
                            struct spool *spool)
{
    const bool is_named = format->naming == NAME_ALWAYS ||
                          (format->naming == NAME_IF_FOUND_IN_DIRECTORY && !input->named);
    return (struct printer){
        .format = format,
        .spool = spool,
        .out = &spool->writer,
        .name = input->name,
        .name_length = strlen(input->name),
        .shows_name = is_named && !format->lines.headings,
        .has_heading = is_named && format->lines.headings,
        .number_width = format->lines.aligned ? number_width(format, input->size) : 0,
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

void printer_start_copy(const struct printer *printer)
{
    if (printer->format->lines.separates_copies) {
        spool_add(printer->spool, (struct directive){.kind = DIRECTIVE_END_LINE,
                                                     .key = printer->format->terminator});
    }
}
