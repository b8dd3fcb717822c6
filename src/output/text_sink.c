#include "output/page.h"
#include "output/sinks.h"

static void print_text(const struct page *page, kmp_bytes text, bool is_match)
{
    page_put(page, is_match ? page->format->palette.selected_match : (struct colour){"", 0},
             text.data, text.length);
}

const struct sink text_sink = {.text = print_text};
