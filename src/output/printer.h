/* Where a sink writes the results of one input, with the colours and fields that sinks share. */
#ifndef OUTPUT_PRINTER_H
#define OUTPUT_PRINTER_H

#include "output/format.h"
#include "output/spool.h"
#include "select/sink.h"

struct input {
    const char *name;
    bool named;    /* it is an operand, and was not found in a directory */
    uint64_t size; /* of the file, or NOWHERE if it is not a regular one */
};

struct page {
    const struct format *format;
    struct spool *spool;
    struct writer *out; /* the spool's */
    const char *name;
    size_t name_length;
    bool shows_name; /* in each result */
    bool has_heading;
    size_t number_width;
};

struct page page_make(const struct format *format, const struct input *input, struct spool *spool);

/* Before the text of an input that passes through. It ends a last line that the input before left
 * open, so that the two do not run together. */
void page_start_copy(const struct page *page);

/* Starts a colour, or ends whichever is on if `colour` has no length. */
void page_put_escape(const struct page *page, struct colour colour);

static inline void page_start_colour(const struct page *page, struct colour colour)
{
    if (colour.length > 0) {
        page_put_escape(page, colour);
    }
}

static inline void page_end_colour(const struct page *page, struct colour colour)
{
    if (colour.length > 0) {
        page_put_escape(page, (struct colour){"", 0});
    }
}

static inline void page_put(const struct page *page, struct colour colour, const void *text,
                            size_t length)
{
    page_start_colour(page, colour);
    writer_put(page->out, text, length);
    page_end_colour(page, colour);
}

static inline void page_put_separator(const struct page *page, char separator)
{
    page_put(page, page->format->palette.separator, &separator, 1);
}

static inline void page_put_number(const struct page *page, struct colour colour, uint64_t number,
                                   size_t width)
{
    page_start_colour(page, colour);
    writer_put_number(page->out, number, width);
    page_end_colour(page, colour);
}

/* The name of the input and a separator, if names are shown. */
static inline void page_put_name_field(const struct page *page, char separator)
{
    if (!page->shows_name) {
        return;
    }
    page_put(page, page->format->palette.name, page->name, page->name_length);
    if (page->format->nul_after_name) {
        writer_put_byte(page->out, '\0');
    } else {
        page_put_separator(page, separator);
    }
}

#endif
