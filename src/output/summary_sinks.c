/* The sinks that see only totals. */
#include "output/printer.h"
#include "output/sinks.h"

static void print_count(const struct page *page, const struct outcome *outcome)
{
    page_put_name_field(page, ':');
    writer_put_number(page->out, outcome->totals.results, 0);
    writer_put_byte(page->out, '\n');
}

static void print_name(const struct page *page)
{
    page_put(page, page->format->palette.name, page->name, page->name_length);
    writer_put_byte(page->out, page->format->nul_after_name ? '\0' : '\n');
}

static void print_name_if_matching(const struct page *page, const struct outcome *outcome)
{
    if (outcome->totals.results > 0) {
        print_name(page);
    }
}

static void print_name_unless_matching(const struct page *page, const struct outcome *outcome)
{
    if (outcome->totals.results == 0) {
        print_name(page);
    }
}

static void print_tally(const struct page *page, const struct summary *summary)
{
    const struct format *format = page->format;
    for (size_t i = 0; i < format->label_count; i++) {
        writer_put_number(page->out, summary->tally[i], 0);
        writer_put_byte(page->out, '\t');
        page_put(page, format->palette.selected_match, format->labels[i].data,
                 format->labels[i].length);
        writer_put_byte(page->out, '\n');
    }
}

const struct sink count_sink = {.end = print_count};
const struct sink matching_name_sink = {.end = print_name_if_matching};
const struct sink other_name_sink = {.end = print_name_unless_matching};
const struct sink tally_sink = {.finish = print_tally};
const struct sink quiet_sink = {0};
