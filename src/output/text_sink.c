#include "output/printer.h"
#include "output/sinks.h"

static void print_text(const struct printer *printer, kmp_bytes text)
{
    writer_put(printer->out, text.data, text.length);
}

static void print_match(const struct printer *printer, const struct occurrence *match)
{
    const kmp_bytes text = match->replacement.data != NULL
                               ? match->replacement
                               : (kmp_bytes){match->text, match->length};
    printer_put(printer, printer->format->palette.selected_match, text.data, text.length);
}

const struct sink text_sink = {
    .open = printer_start_copy, .occurrence = print_match, .text = print_text};
