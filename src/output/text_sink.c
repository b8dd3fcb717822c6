#include "output/printer.h"
#include "output/sinks.h"

static void print_text(const struct page *page, kmp_bytes text)
{
    writer_put(page->out, text.data, text.length);
}

static void print_match(const struct page *page, const struct occurrence *match)
{
    const kmp_bytes text = match->replacement.data != NULL
                               ? match->replacement
                               : (kmp_bytes){match->text, match->length};
    page_put(page, page->format->palette.selected_match, text.data, text.length);
}

const struct sink text_sink = {
    .open = page_start_copy, .occurrence = print_match, .text = print_text};
