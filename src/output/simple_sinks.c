/* The forms of output that need no lines: positions, text that passes through, counts, names,
 * and the figures of --stats. */
#include <inttypes.h>

#include "base/platform.h"
#include "output/printer.h"
#include "output/sinks.h"

static void put_match(const struct printer *printer, const struct occurrence *occurrence)
{
    static const char digits[] = "0123456789abcdef";
    const struct colour colour = printer->format->palette.selected_match;
    if (!printer->format->positions.hex) {
        printer_put(printer, colour, occurrence->text, occurrence->length);
        return;
    }
    printer_start_colour(printer, colour);
    for (size_t i = 0; i < occurrence->length; i++) {
        const char pair[] = {digits[occurrence->text[i] >> 4], digits[occurrence->text[i] & 15]};
        writer_put(printer->out, pair, sizeof pair);
    }
    printer_end_colour(printer, colour);
}

static void print_occurrence(const struct printer *printer, const struct occurrence *occurrence)
{
    const struct format *format = printer->format;
    printer_put_name_field(printer, ':');
    if (format->line_numbers) {
        printer_put_number(printer, format->palette.line_number, occurrence->line, 0);
        printer_put_separator(printer, ':');
    }
    printer_put_label(printer, occurrence->pattern);
    if (occurrence->id.data != NULL) {
        writer_put(printer->out, occurrence->id.data, occurrence->id.length);
        writer_put_byte(printer->out, '\t');
    }
    if (format->starts) {
        printer_put_number(printer, format->palette.offset,
                           occurrence->start + format->positions.start_base, 0);
    }
    if (format->starts && format->positions.ends) {
        printer_put_separator(printer, ':');
    }
    if (format->positions.ends) {
        printer_put_number(printer, format->palette.offset, occurrence->end, 0);
    }
    if (format->only_matches) {
        printer_put_separator(printer, ':');
        put_match(printer, occurrence);
    }
    writer_put_byte(printer->out, format->terminator);
}

static void print_interval(const struct printer *printer, const struct occurrence *occurrence)
{
    struct writer *out = printer->out;
    const kmp_bytes label = printer->format->labels[occurrence->pattern];
    writer_put(out, occurrence->id.data, occurrence->id.length);
    writer_put_byte(out, '\t');
    writer_put_number(out, occurrence->start, 0);
    writer_put_byte(out, '\t');
    writer_put_number(out, occurrence->end, 0);
    writer_put_byte(out, '\t');
    writer_put(out, label.data, label.length);
    writer_put_string(out, occurrence->is_reverse ? "\t0\t-\n" : "\t0\t+\n");
}

const struct sink position_sink = {.occurrence = print_occurrence};
const struct sink bed_sink = {.occurrence = print_interval};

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

static void print_count(const struct printer *printer, const struct input_result *result)
{
    printer_put_name_field(printer, ':');
    writer_put_number(printer->out, result->totals.results, 0);
    writer_put_byte(printer->out, '\n');
}

static void print_name_if_matching(const struct printer *printer, const struct input_result *result)
{
    if (result->totals.results > 0) {
        printer_put_name_line(printer);
    }
}

static void print_name_unless_matching(const struct printer *printer,
                                       const struct input_result *result)
{
    if (result->totals.results == 0) {
        printer_put_name_line(printer);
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
const struct sink nonmatching_name_sink = {.end = print_name_unless_matching};
const struct sink tally_sink = {.finish = print_tally};
const struct sink quiet_sink = {0};

static const char *input_path(const struct totals *totals)
{
    if (totals->mapped_bytes == 0) {
        return "read";
    }
    return totals->mapped_bytes == totals->bytes ? "mmap" : "mmap and read";
}

void stats_print(FILE *out, const struct plan *plan, const struct summary *summary, size_t threads)
{
    const struct totals *totals = &summary->totals;
    fprintf(out, "files: %" PRIu64 " searched, %" PRIu64 " matched\n", totals->inputs,
            totals->inputs_with_results);
    fprintf(out, "bytes: %" PRIu64 "\n", totals->bytes);
    fprintf(out, "matches: %" PRIu64 " %s\n", totals->results,
            plan->selection.unit == UNIT_LINES ? "lines" : "occurrences");
    fprintf(out, "time: %.6f s\n", (double)summary->nanoseconds / NANOSECONDS_PER_SECOND);
    fprintf(out, "engine: %s\n", matcher_engine_name(plan->matcher, plan->order));
    fprintf(out, "instruction set: %s\n", kmp_simd_name(plan->info.simd));
    fprintf(out, "threads: %zu\n", threads);
    fprintf(out, "input path: %s\n", input_path(totals));
}
