/* What the sinks of plain text share: colours, and the fields that begin a line. */
#ifndef OUTPUT_PRINTER_H
#define OUTPUT_PRINTER_H

#include "output/console.h"
#include "output/format.h"

/* The first member of each such sink. */
struct printer {
    struct sink sink;
    const struct format *format;
    struct console *console;
    struct writer *out;
    const char *name; /* of the current input */
    size_t name_length;
    bool shows_name;
};

/* Allocates a zeroed sink of `size` bytes, whose `begin` is printer_begin. NULL if memory
 * runs out. */
void *printer_new(size_t size, const struct format *format, struct console *console);
void printer_begin(struct sink *sink, const struct input *input);

/* Starts a colour, or ends whichever is on if `colour` has no length. */
void printer_put_escape(const struct printer *printer, struct colour colour);

static inline void printer_start_colour(const struct printer *printer, struct colour colour)
{
    if (colour.length > 0) {
        printer_put_escape(printer, colour);
    }
}

static inline void printer_end_colour(const struct printer *printer, struct colour colour)
{
    if (colour.length > 0) {
        printer_put_escape(printer, (struct colour){"", 0});
    }
}

static inline void printer_put(const struct printer *printer, struct colour colour,
                               const void *text, size_t length)
{
    printer_start_colour(printer, colour);
    writer_put(printer->out, text, length);
    printer_end_colour(printer, colour);
}

static inline void printer_put_separator(const struct printer *printer, char separator)
{
    printer_put(printer, printer->format->palette.separator, &separator, 1);
}

static inline void printer_put_number(const struct printer *printer, struct colour colour,
                                      uint64_t number, size_t width)
{
    printer_start_colour(printer, colour);
    writer_put_number(printer->out, number, width);
    printer_end_colour(printer, colour);
}

/* The name of the input and a separator, if names are shown. */
static inline void printer_put_name_field(const struct printer *printer, char separator)
{
    if (!printer->shows_name) {
        return;
    }
    printer_put(printer, printer->format->palette.name, printer->name, printer->name_length);
    if (printer->format->nul_after_name) {
        writer_put_byte(printer->out, '\0');
    } else {
        printer_put_separator(printer, separator);
    }
}

#endif
