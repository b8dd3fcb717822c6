/* JSON Lines. The events for lines, with their keys in order, are ripgrep's. */
#include <stdio.h>

#include "base/clock.h"
#include "output/json.h"
#include "output/printer.h"
#include "output/sinks.h"
#include "select/line_matches.h"

struct statistics {
    uint64_t elapsed;
    uint64_t searches;
    uint64_t searches_with_match;
    uint64_t bytes_searched;
    uint64_t bytes_printed;
    uint64_t matched_lines;
    uint64_t matches;
};

struct json_sink {
    struct printer printer;
    uint64_t run_started;
    uint64_t input_started;
    uint64_t input_position; /* in the output */
    struct statistics input;
    struct statistics total;
};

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
    writer_end_line(out, '\n');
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

static void put_statistics(struct writer *out, const struct statistics *statistics)
{
    writer_put_string(out, ",\"stats\":{\"elapsed\":");
    put_duration(out, statistics->elapsed);
    json_put_number(out, ",\"searches\":", statistics->searches);
    json_put_number(out, ",\"searches_with_match\":", statistics->searches_with_match);
    json_put_number(out, ",\"bytes_searched\":", statistics->bytes_searched);
    json_put_number(out, ",\"bytes_printed\":", statistics->bytes_printed);
    json_put_number(out, ",\"matched_lines\":", statistics->matched_lines);
    json_put_number(out, ",\"matches\":", statistics->matches);
    writer_put_byte(out, '}');
}

static void begin(struct sink *sink, const struct input *input)
{
    struct json_sink *self = (struct json_sink *)sink;
    printer_begin(sink, input);
    self->input = (struct statistics){.searches = 1};
    self->input_started = clock_now();
    self->input_position = writer_position(self->printer.out);
}

static bool has_begun(const struct json_sink *self)
{
    return writer_position(self->printer.out) > self->input_position;
}

/* Returns their number. */
static uint64_t put_submatches(struct writer *out, const struct line *line)
{
    uint64_t count = 0;
    line_matches_start(line);
    for (kmp_match match; line_matches_next(line, &match); count++) {
        writer_put_string(out, count > 0 ? ",{\"match\":" : "{\"match\":");
        json_put_data(out, line->text + match.start, (size_t)(match.end - match.start));
        json_put_number(out, ",\"start\":", match.start);
        json_put_number(out, ",\"end\":", match.end);
        json_put_number(out, ",\"pattern\":", match.pattern);
        writer_put_byte(out, '}');
    }
    return count;
}

static bool print_line(struct sink *sink, const struct line *line)
{
    struct json_sink *self = (struct json_sink *)sink;
    struct writer *out = self->printer.out;
    if (!has_begun(self)) {
        open_event(&self->printer, "begin");
        close_event(out);
    }
    open_event(&self->printer, line->selected ? "match" : "context");
    writer_put_string(out, ",\"lines\":");
    json_put_data(out, line->text, line->length + line->terminated);
    json_put_number(out, ",\"line_number\":", line->number);
    json_put_number(out, ",\"absolute_offset\":", line->offset);
    writer_put_string(out, ",\"submatches\":[");
    const uint64_t count =
        line->selected != self->printer.format->inverted ? put_submatches(out, line) : 0;
    writer_put_byte(out, ']');
    close_event(out);
    self->input.matched_lines += line->selected;
    self->input.matches += line->selected ? count : 0;
    return true;
}

static void print_end(struct json_sink *self, const struct outcome *outcome)
{
    struct writer *out = self->printer.out;
    open_event(&self->printer, "end");
    if (outcome->nul_offset == NOWHERE) {
        writer_put_string(out, ",\"binary_offset\":null");
    } else {
        json_put_number(out, ",\"binary_offset\":", outcome->nul_offset);
    }
    put_statistics(out, &self->input);
    close_event(out);
}

static void end(struct sink *sink, const struct outcome *outcome)
{
    struct json_sink *self = (struct json_sink *)sink;
    struct statistics *input = &self->input;
    input->elapsed = clock_now() - self->input_started;
    input->searches_with_match = input->matched_lines > 0;
    input->bytes_searched = outcome->bytes;
    input->bytes_printed = writer_position(self->printer.out) - self->input_position;
    if (has_begun(self)) {
        print_end(self, outcome);
    }
    self->total.elapsed += input->elapsed;
    self->total.searches += input->searches;
    self->total.searches_with_match += input->searches_with_match;
    self->total.bytes_searched += input->bytes_searched;
    self->total.bytes_printed += input->bytes_printed;
    self->total.matched_lines += input->matched_lines;
    self->total.matches += input->matches;
}

static void print_summary(struct sink *sink, const uint64_t *tally)
{
    (void)tally;
    const struct json_sink *self = (struct json_sink *)sink;
    struct writer *out = self->printer.out;
    writer_put_string(out, "{\"type\":\"summary\",\"data\":{\"elapsed_total\":");
    put_duration(out, clock_now() - self->run_started);
    put_statistics(out, &self->total);
    close_event(out);
}

static void print_occurrence(struct sink *sink, const struct occurrence *occurrence)
{
    const struct printer *printer = (struct printer *)sink;
    struct writer *out = printer->out;
    open_event(printer, "occurrence");
    json_put_number(out, ",\"start\":", occurrence->start + printer->format->start_base);
    json_put_number(out, ",\"end\":", occurrence->end);
    json_put_number(out, ",\"pattern\":", occurrence->pattern);
    if (printer->format->line_numbers) {
        json_put_number(out, ",\"line_number\":", occurrence->line);
    }
    if (printer->format->only_matches) {
        writer_put_string(out, ",\"match\":");
        json_put_data(out, occurrence->text, occurrence->length);
    }
    close_event(out);
}

struct sink *json_sink_new(const struct format *format, struct console *console, bool of_lines)
{
    struct json_sink *self = printer_new(sizeof *self, format, console);
    if (self == NULL) {
        return NULL;
    }
    self->run_started = clock_now();
    self->printer.sink =
        of_lines
            ? (struct sink){.begin = begin, .line = print_line, .end = end, .finish = print_summary}
            : (struct sink){.begin = printer_begin, .occurrence = print_occurrence};
    return &self->printer.sink;
}
