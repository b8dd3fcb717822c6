/* JSON Lines. The events for lines, with their keys in order, are ripgrep's. */
#include <stdio.h>

#include "base/clock.h"
#include "output/json.h"
#include "output/printer.h"
#include "output/sinks.h"

static void open_event(const struct printer *printer, const char *type)
{
    writer_put_string(printer->out, "{\"type\":\"");
    writer_put_string(printer->out, type);
    writer_put_string(printer->out, "\",\"data\":{\"path\":");
    json_put_data(printer->out, printer->name, printer->name_length);
}

static void close_event(struct writer *out)
{
    writer_put_string(out, "}}");
    writer_put_byte(out, '\n');
}

static void put_duration(struct writer *out, uint64_t nanoseconds)
{
    char human[32];
    snprintf(human, sizeof human, "%.6fs", (double)nanoseconds / NANOSECONDS_PER_SECOND);
    json_put_number(out, "{\"secs\":", nanoseconds / NANOSECONDS_PER_SECOND);
    json_put_number(out, ",\"nanos\":", nanoseconds % NANOSECONDS_PER_SECOND);
    writer_put_string(out, ",\"human\":\"");
    writer_put_string(out, human);
    writer_put_string(out, "\"}");
}

static void put_statistics(struct writer *out, const struct totals *totals)
{
    writer_put_string(out, ",\"stats\":{\"elapsed\":");
    put_duration(out, totals->nanoseconds);
    json_put_number(out, ",\"searches\":", totals->inputs);
    json_put_number(out, ",\"searches_with_match\":", totals->inputs_with_lines);
    json_put_number(out, ",\"bytes_searched\":", totals->bytes);
    json_put_number(out, ",\"bytes_printed\":", totals->counts.printed);
    json_put_number(out, ",\"matched_lines\":", totals->counts.lines);
    json_put_number(out, ",\"matches\":", totals->counts.matches);
    writer_put_byte(out, '}');
}

static void print_begin(const struct printer *printer)
{
    open_event(printer, "begin");
    close_event(printer->out);
}

static void start_line(const struct printer *printer, const struct line *line)
{
    struct writer *out = printer->out;
    open_event(printer, line->selected ? "match" : "context");
    writer_put_string(out, ",\"lines\":");
    json_put_data(out, line->text, line->length + line->terminated);
    json_put_number(out, ",\"line_number\":", line->number);
    json_put_number(out, ",\"absolute_offset\":", line->offset);
    writer_put_string(out, ",\"submatches\":[");
}

static bool print_submatch(const struct printer *printer, const struct line *line,
                           struct line_cursor *cursor, const struct line_match *match)
{
    struct writer *out = printer->out;
    if (cursor->matches == 0) {
        start_line(printer, line);
    } else {
        writer_put_byte(out, ',');
    }
    writer_put_string(out, "{\"match\":");
    json_put_data(out, line->text + match->start, match->end - match->start);
    json_put_number(out, ",\"start\":", match->start);
    json_put_number(out, ",\"end\":", match->end);
    json_put_number(out, ",\"pattern\":", match->pattern);
    writer_put_byte(out, '}');
    return true;
}

static void end_line(const struct printer *printer, const struct line *line,
                     const struct line_cursor *cursor)
{
    if (cursor->matches == 0) {
        start_line(printer, line);
    }
    writer_put_byte(printer->out, ']');
    close_event(printer->out);
}

/* A header is context. */
static void print_header(const struct printer *printer, const struct line *line)
{
    end_line(printer, line, &(struct line_cursor){0});
}

static void print_end(const struct printer *printer, const struct input_result *result)
{
    struct writer *out = printer->out;
    if (result->totals.counts.printed == 0) {
        return;
    }
    open_event(printer, "end");
    if (result->nul_offset == NOWHERE) {
        writer_put_string(out, ",\"binary_offset\":null");
    } else {
        json_put_number(out, ",\"binary_offset\":", result->nul_offset);
    }
    put_statistics(out, &result->totals);
    close_event(out);
}

static void print_summary(const struct printer *printer, const struct summary *summary)
{
    writer_put_string(printer->out, "{\"type\":\"summary\",\"data\":{\"elapsed_total\":");
    put_duration(printer->out, summary->nanoseconds);
    put_statistics(printer->out, &summary->totals);
    close_event(printer->out);
}

static void print_occurrence(const struct printer *printer, const struct occurrence *occurrence)
{
    struct writer *out = printer->out;
    open_event(printer, "occurrence");
    if (occurrence->id.data != NULL) {
        writer_put_string(out, ",\"id\":");
        json_put_data(out, occurrence->id.data, occurrence->id.length);
    }
    json_put_number(out, ",\"start\":", occurrence->start + printer->format->positions.start_base);
    json_put_number(out, ",\"end\":", occurrence->end);
    json_put_number(out, ",\"pattern\":", occurrence->pattern);
    if (printer->format->positions.strands) {
        writer_put_string(out, occurrence->is_reverse ? ",\"strand\":\"-\"" : ",\"strand\":\"+\"");
    }
    if (printer->format->line_numbers) {
        json_put_number(out, ",\"line_number\":", occurrence->line);
    }
    if (printer->format->only_matches) {
        writer_put_string(out, ",\"match\":");
        json_put_data(out, occurrence->text, occurrence->length);
    }
    close_event(out);
}

const struct sink json_line_sink = {
    .is_timed = true,
    .open = print_begin,
    .match = print_submatch,
    .line = end_line,
    .header = print_header,
    .end = print_end,
    .finish = print_summary,
};

const struct sink json_position_sink = {.occurrence = print_occurrence};
