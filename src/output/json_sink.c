/* JSON Lines. The events for lines, with their keys in order, are ripgrep's. */
#include <stdio.h>

#include "base/ascii.h"
#include "base/platform.h"
#include "base/utf8.h"
#include "output/printer.h"
#include "output/sinks.h"
#include "output/writer.h"

static void put_escape(struct writer *out, uint8_t byte)
{
    static const char named[] = "\"\\\n\r\t\b\f";
    static const char letters[] = "\"\\nrtbf";
    const char *name = memchr(named, byte, sizeof named - 1);
    writer_put_byte(out, '\\');
    if (name != NULL) {
        writer_put(out, &letters[name - named], 1);
        return;
    }
    writer_put_string(out, byte < 16 ? "u000" : "u001");
    writer_put(out, &"0123456789abcdef"[byte & 15], 1);
}

static void put_text(struct writer *out, const uint8_t *text, size_t length)
{
    size_t plain = 0;
    for (size_t at = 0; at < length; at++) {
        if (text[at] < ' ' || text[at] == '"' || text[at] == '\\') {
            writer_put(out, text + plain, at - plain);
            put_escape(out, text[at]);
            plain = at + 1;
        }
    }
    writer_put(out, text + plain, length - plain);
}

static void put_base64(struct writer *out, const uint8_t *data, size_t length)
{
    for (size_t at = 0; at < length; at += 3) {
        const size_t left = length - at;
        const uint32_t bits = (uint32_t)data[at] << 16 |
                              (left > 1 ? (uint32_t)data[at + 1] << 8 : 0) |
                              (left > 2 ? data[at + 2] : 0);
        char group[] = "====";
        for (size_t i = 0; i < 4 && i <= left; i++) {
            group[i] = BASE64_DIGITS[bits >> (18 - 6 * i) & 63];
        }
        writer_put(out, group, 4);
    }
}

/* Puts {"text":"..."} if the bytes are valid UTF-8, and {"bytes":"..."} in base64 if not. */
static void json_put_data(struct writer *out, const void *data, size_t length)
{
    if (utf8_is_valid(data, length)) {
        writer_put_string(out, "{\"text\":\"");
        put_text(out, data, length);
    } else {
        writer_put_string(out, "{\"bytes\":\"");
        put_base64(out, data, length);
    }
    writer_put_string(out, "\"}");
}

/* Puts `prefix`, which ends in a key and a colon, and then the number. */
static inline void json_put_number(struct writer *out, const char *prefix, uint64_t number)
{
    writer_put_string(out, prefix);
    writer_put_number(out, number, 0);
}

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

/* Puts what is known of the pattern of a match. */
static void put_pattern(const struct printer *printer, size_t pattern, enum form form)
{
    struct writer *out = printer->out;
    json_put_number(out, ",\"pattern\":", pattern);
    if (printer->format->with_pattern) {
        const kmp_bytes label = printer->format->labels[pattern];
        writer_put_string(out, ",\"pattern_line\":");
        json_put_data(out, label.data, label.length);
    }
    if (form_name(form) != NULL) {
        writer_put_string(out, ",\"form\":\"");
        writer_put_string(out, form_name(form));
        writer_put_byte(out, '"');
    }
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
    put_pattern(printer, match->pattern, match->form);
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
    put_pattern(printer, occurrence->pattern, occurrence->form);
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
