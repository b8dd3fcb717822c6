/* The sinks that see only totals. */
#include "output/printer.h"
#include "output/sinks.h"

static void print_count(const struct printer *printer, const struct input_result *result)
{
    printer_put_name_field(printer, ':');
    writer_put_number(printer->out, result->totals.results, 0);
    writer_put_byte(printer->out, '\n');
}

static void print_name(const struct printer *printer)
{
    printer_put(printer, printer->format->palette.name, printer->name, printer->name_length);
    writer_put_byte(printer->out, printer->format->nul_after_name ? '\0' : '\n');
}

static void print_name_if_matching(const struct printer *printer, const struct input_result *result)
{
    if (result->totals.results > 0) {
        print_name(printer);
    }
}

static void print_name_unless_matching(const struct printer *printer,
                                       const struct input_result *result)
{
    if (result->totals.results == 0) {
        print_name(printer);
    }
}

static void print_tally(const struct printer *printer, const struct summary *summary)
{
    const struct format *format = printer->format;
    for (size_t i = 0; i < format->label_count; i++) {
        writer_put_number(printer->out, summary->tally[i], 0);
        writer_put_byte(printer->out, '\t');
        printer_put(printer, format->palette.selected_match, format->labels[i].data,
                    format->labels[i].length);
        writer_put_byte(printer->out, '\n');
    }
}

const struct sink count_sink = {.end = print_count};
const struct sink matching_name_sink = {.end = print_name_if_matching};
const struct sink other_name_sink = {.end = print_name_unless_matching};
const struct sink tally_sink = {.finish = print_tally};
const struct sink quiet_sink = {0};
