/* JSON Lines. The events for lines, with their keys in order, are ripgrep's. */
#include <stdio.h>

#include "base/clock.h"
#include "output/json.h"
#include "output/printer.h"
#include "output/sinks.h"

static void open_event(const struct page *page, const char *type)
{
    writer_put_string(page->out, "{\"type\":\"");
    writer_put_string(page->out, type);
    writer_put_string(page->out, "\",\"data\":{\"path\":");
    json_put_data(page->out, page->name, page->name_length);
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
    json_put_number(out, ",\"bytes_printed\":", totals->yield.printed);
    json_put_number(out, ",\"matched_lines\":", totals->yield.lines);
    json_put_number(out, ",\"matches\":", totals->yield.matches);
    writer_put_byte(out, '}');
}

static void print_begin(const struct page *page)
{
    open_event(page, "begin");
    close_event(page->out);
}

static void start_line(const struct page *page, const struct line *line)
{
    struct writer *out = page->out;
    open_event(page, line->selected ? "match" : "context");
    writer_put_string(out, ",\"lines\":");
    json_put_data(out, line->text, line->length + line->terminated);
    json_put_number(out, ",\"line_number\":", line->number);
    json_put_number(out, ",\"absolute_offset\":", line->offset);
    writer_put_string(out, ",\"submatches\":[");
}

static bool print_submatch(const struct page *page, const struct line *line, struct pen *pen,
                           const struct mark *match)
{
    struct writer *out = page->out;
    if (pen->matches == 0) {
        start_line(page, line);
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

static void end_line(const struct page *page, const struct line *line, const struct pen *pen)
{
    if (pen->matches == 0) {
        start_line(page, line);
    }
    writer_put_byte(page->out, ']');
    close_event(page->out);
}

/* A header is context. */
static void print_header(const struct page *page, const struct line *line)
{
    end_line(page, line, &(struct pen){0});
}

static void print_end(const struct page *page, const struct outcome *outcome)
{
    struct writer *out = page->out;
    if (outcome->totals.yield.printed == 0) {
        return;
    }
    open_event(page, "end");
    if (outcome->nul_offset == NOWHERE) {
        writer_put_string(out, ",\"binary_offset\":null");
    } else {
        json_put_number(out, ",\"binary_offset\":", outcome->nul_offset);
    }
    put_statistics(out, &outcome->totals);
    close_event(out);
}

static void print_summary(const struct page *page, const struct summary *summary)
{
    writer_put_string(page->out, "{\"type\":\"summary\",\"data\":{\"elapsed_total\":");
    put_duration(page->out, summary->nanoseconds);
    put_statistics(page->out, &summary->totals);
    close_event(page->out);
}

static void print_occurrence(const struct page *page, const struct occurrence *occurrence)
{
    struct writer *out = page->out;
    open_event(page, "occurrence");
    if (occurrence->id.data != NULL) {
        writer_put_string(out, ",\"id\":");
        json_put_data(out, occurrence->id.data, occurrence->id.length);
    }
    json_put_number(out, ",\"start\":", occurrence->start + page->format->positions.start_base);
    json_put_number(out, ",\"end\":", occurrence->end);
    json_put_number(out, ",\"pattern\":", occurrence->pattern);
    if (page->format->positions.strands) {
        writer_put_string(out, occurrence->is_mirrored ? ",\"strand\":\"-\"" : ",\"strand\":\"+\"");
    }
    if (page->format->line_numbers) {
        json_put_number(out, ",\"line_number\":", occurrence->line);
    }
    if (page->format->only_matches) {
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
