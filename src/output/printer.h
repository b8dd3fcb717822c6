/* Where a sink writes the results of one input, with the colours and fields that sinks share. */
#ifndef OUTPUT_PRINTER_H
#define OUTPUT_PRINTER_H

#include "output/format.h"
#include "output/spool.h"
#include "select/sink.h"

/* The destination of the results of one input, and how to label them. */
struct printer {
    const struct format *format;
    struct spool *spool;
    struct writer *out; /* the spool's */
    const char *name;
    size_t name_length;
    bool shows_name; /* in each result */
    bool has_heading;
    size_t number_width;
};

/* `named` says that the input is an operand. `size` is NOWHERE if it is not a regular file. The
 * printer borrows `format`, `spool` and `name`. */
struct printer printer_make(const struct format *format, struct spool *spool, const char *name,
                            bool named, uint64_t size);

/* Before the text of an input that passes through. It ends a last line that the input before left
 * open, so that the two do not run together. */
void printer_start_copy(const struct printer *printer);

/* The name of the input, on a line of its own. */
void printer_put_name_line(const struct printer *printer);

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

/* Puts a pattern as it was written, and a tab, if the format asks for that. */
static inline void printer_put_label(const struct printer *printer, size_t pattern)
{
    if (printer->format->with_pattern) {
        const kmp_bytes label = printer->format->labels[pattern];
        writer_put(printer->out, label.data, label.length);
        writer_put_byte(printer->out, '\t');
    }
}

#endif
