#include "output/printer.h"

#include <stdlib.h>

void *printer_new(size_t size, const struct format *format, struct console *console)
{
    struct printer *printer = calloc(1, size);
    if (printer != NULL) {
        *printer = (struct printer){.sink.begin = printer_begin,
                                    .format = format,
                                    .console = console,
                                    .out = &console->out};
    }
    return printer;
}

void printer_begin(struct sink *sink, const struct input *input)
{
    struct printer *printer = (struct printer *)sink;
    const enum naming naming = printer->format->naming;
    printer->name = input->name;
    printer->name_length = strlen(input->name);
    printer->shows_name =
        naming == NAME_ALWAYS || (naming == NAME_IF_FOUND_IN_DIRECTORY && !input->named);
}

void printer_put_escape(const struct printer *printer, struct colour colour)
{
    writer_put_string(printer->out, "\033[");
    writer_put(printer->out, colour.code, colour.length);
    writer_put_string(printer->out, printer->format->palette.no_erase ? "m" : "m\033[K");
}
