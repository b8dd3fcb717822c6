#include <wchar.h>

#include "base/bits.h"
#include "base/utf8.h"
#include "output/printer.h"
#include "output/sinks.h"
#include "select/line_matches.h"

struct line_sink {
    struct printer printer;
    size_t number_width;
    bool has_selected; /* in any input so far */
    bool met_binary;   /* in this one */
    bool met_invalid;  /* text that was held back for its encoding */
};

/* Where in a line something is printed from. */
struct place {
    size_t at;
    uint64_t column; /* from 1; or 0 if it has none */
};

/* The C library has the last word, as in GNU grep: glibc accepts more than RFC 3629 does. */
static bool is_printable(const uint8_t *text, size_t length)
{
    for (size_t at = utf8_valid_prefix(text, length); at < length;) {
        const size_t size = mbrlen((const char *)text + at, length - at, &(mbstate_t){0});
        if (size > length - at) {
            return false;
        }
        at += size;
        at += utf8_valid_prefix(text + at, length - at);
    }
    return true;
}

static inline bool holds_back(struct line_sink *self, bool known_valid, const uint8_t *text,
                              size_t length)
{
    if (!self->printer.format->holds_back_invalid || known_valid || is_printable(text, length)) {
        return false;
    }
    self->met_invalid = true;
    return true;
}

static inline void put_field(const struct line_sink *self, struct colour colour, uint64_t number,
                             char separator)
{
    printer_put_number(&self->printer, colour, number, self->number_width);
    printer_put_separator(&self->printer, separator);
}

static inline void put_prefix(const struct line_sink *self, const struct line *line,
                              struct place place, char separator)
{
    const struct printer *printer = &self->printer;
    const struct format *format = printer->format;
    printer_put_name_field(printer, separator);
    if (format->line_numbers) {
        put_field(self, format->palette.line_number, line->number, separator);
    }
    if (place.column > 0) {
        put_field(self, format->palette.line_number, place.column, separator);
    }
    if (format->starts) {
        put_field(self, format->palette.offset, line->offset + place.at, separator);
    }
    if (format->aligned && line->length > 0 &&
        (printer->shows_name || format->line_numbers || format->starts)) {
        writer_put_byte(printer->out, '\t');
    }
}

/* Moves a place forward in its line. */
static struct place advance(const struct format *format, const struct line *line, struct place from,
                            size_t to)
{
    if (!format->columns) {
        return (struct place){to, 0};
    }
    if (from.at == 0 && line->offset == 0 && format->skips_bom) {
        from.at = utf8_bom_length(line->text, to);
    }
    const size_t distance = to - from.at;
    return (struct place){to, from.column + (format->columns_in_characters
                                                 ? utf8_count(line->text + from.at, distance)
                                                 : distance)};
}

static bool has_matches(const struct format *format, const struct line *line)
{
    return line->selected != format->inverted;
}

static struct colour match_colour(const struct format *format, const struct line *line)
{
    return line->selected ? format->palette.selected_match : format->palette.context_match;
}

/* The bytes of the line that are printed for a match. */
static kmp_match excerpt(const struct format *format, const struct line *line, kmp_match match)
{
    /* A stray byte would have the match held back with it, so the excerpt stops short of one. */
    const size_t stray = format->holds_back_invalid ? 0 : 1;
    size_t start = (size_t)match.start;
    size_t end = (size_t)match.end;
    uint32_t code = 0;
    for (uint64_t i = 0, size = 1; i < format->excerpt_width && start > 0 && size > 0; i++) {
        const size_t lead = utf8_start(line->text, start, start - 1);
        size = max_size(utf8_decode(line->text + lead, start - lead, &code), stray);
        start -= (size_t)size;
    }
    for (uint64_t i = 0, size = 1; i < format->excerpt_width && end < line->length && size > 0;
         i++) {
        size = max_size(utf8_decode(line->text + end, line->length - end, &code), stray);
        end += (size_t)size;
    }
    return (kmp_match){.start = start, .end = end};
}

/* Prints each match on a line of its own. */
static bool print_matches(struct sink *sink, const struct line *line)
{
    struct line_sink *self = (struct line_sink *)sink;
    const struct printer *printer = &self->printer;
    const struct format *format = printer->format;
    self->has_selected = true;
    if (!has_matches(format, line)) {
        return true;
    }
    struct place place = {0, 1};
    line_matches_start(line);
    for (kmp_match match; line_matches_next(line, &match);) {
        const kmp_match shown = excerpt(format, line, match);
        if (holds_back(self, false, line->text + shown.start, (size_t)(shown.end - shown.start))) {
            return false;
        }
        place = advance(format, line, place, (size_t)match.start);
        put_prefix(self, line, place, format->inverted ? '-' : ':');
        if (shown.start < match.start) {
            writer_put(printer->out, line->text + shown.start, (size_t)(match.start - shown.start));
        }
        printer_put(printer, match_colour(format, line), line->text + match.start,
                    (size_t)(match.end - match.start));
        if (match.end < shown.end) {
            writer_put(printer->out, line->text + match.end, (size_t)(shown.end - match.end));
        }
        writer_end_line(printer->out, format->terminator);
    }
    return true;
}

/* Prints the line up to the end of its last match, and returns that offset. */
static size_t put_coloured_matches(const struct printer *printer, const struct line *line,
                                   struct colour line_colour)
{
    size_t at = 0;
    line_matches_start(line);
    for (kmp_match match; line_matches_next(line, &match); at = (size_t)match.end) {
        printer_start_colour(printer, line_colour);
        writer_put(printer->out, line->text + at, (size_t)match.start - at);
        printer_put(printer, match_colour(printer->format, line), line->text + match.start,
                    (size_t)(match.end - match.start));
    }
    return at;
}

static void put_text(const struct printer *printer, const struct line *line)
{
    const struct format *format = printer->format;
    const struct palette *palette = &format->palette;
    const bool as_selected = line->selected != (format->inverted && palette->reverse);
    const struct colour colour = as_selected ? palette->selected_line : palette->context_line;
    size_t at = 0;
    if (match_colour(format, line).length > 0 && has_matches(format, line)) {
        at = put_coloured_matches(printer, line, colour);
    }
    if (colour.length > 0 && at < line->length) {
        const size_t end = line->length - (line->text[line->length - 1] == '\r');
        if (at < end) {
            printer_put(printer, colour, line->text + at, end - at);
            at = end;
        }
    }
    writer_put(printer->out, line->text + at, line->length - at);
}

static uint64_t first_column(const struct format *format, const struct line *line)
{
    if (!format->columns || !line->selected) {
        return 0;
    }
    kmp_match match;
    line_matches_start(line);
    const size_t start = line_matches_next(line, &match) ? (size_t)match.start : 0;
    return advance(format, line, (struct place){0, 1}, start).column;
}

static bool print_line(struct sink *sink, const struct line *line)
{
    struct line_sink *self = (struct line_sink *)sink;
    const struct printer *printer = &self->printer;
    self->has_selected = true;
    if (holds_back(self, line->is_utf8, line->text, line->length)) {
        return false;
    }
    put_prefix(self, line, (struct place){0, first_column(printer->format, line)},
               line->selected ? ':' : '-');
    put_text(printer, line);
    writer_end_line(printer->out, printer->format->terminator);
    return true;
}

static void print_lines(struct sink *sink, const uint8_t *text, size_t length)
{
    const struct printer *printer = (struct printer *)sink;
    writer_put(printer->out, text, length - 1);
    writer_end_line(printer->out, printer->format->terminator);
}

static void print_gap(struct sink *sink)
{
    const struct line_sink *self = (struct line_sink *)sink;
    const struct format *format = self->printer.format;
    if (self->has_selected && format->group_separator != NULL) {
        printer_put(&self->printer, format->palette.separator, format->group_separator,
                    strlen(format->group_separator));
        writer_end_line(self->printer.out, '\n');
    }
}

static void note_binary(struct sink *sink)
{
    struct line_sink *self = (struct line_sink *)sink;
    self->has_selected = true;
    self->met_binary = true;
}

/* As in GNU grep: the digits of the greatest number that the input's size allows. */
static size_t number_width(const struct format *format, uint64_t size)
{
    size_t width = 1;
    for (uint64_t most = size == NOWHERE ? INT64_MAX : size + format->line_numbers; most >= 10;
         most /= 10) {
        width++;
    }
    return width;
}

static void begin(struct sink *sink, const struct input *input)
{
    struct line_sink *self = (struct line_sink *)sink;
    const struct format *format = self->printer.format;
    printer_begin(sink, input);
    self->met_binary = false;
    self->met_invalid = false;
    self->number_width = format->aligned ? number_width(format, input->size) : 0;
    const bool verbatim =
        !self->printer.shows_name && !format->line_numbers && !format->starts &&
        !line_sink_needs_matches(format) &&
        format->palette.selected_line.length + format->palette.context_line.length == 0;
    sink->lines = verbatim ? print_lines : NULL;
}

static void end(struct sink *sink, const struct outcome *outcome)
{
    (void)outcome;
    const struct line_sink *self = (struct line_sink *)sink;
    if (self->met_invalid) {
        console_hint(self->printer.console, CAUSE_WITHHELD, self->printer.name);
    }
    if ((self->met_binary || self->met_invalid) && self->printer.format->mentions_binary) {
        console_say(self->printer.console, "%s: binary file matches", self->printer.name);
    }
}

bool line_sink_needs_matches(const struct format *format)
{
    return format->only_matches || format->columns ||
           format->palette.selected_match.length + format->palette.context_match.length > 0;
}

struct sink *line_sink_new(const struct format *format, struct console *console)
{
    struct sink *sink = printer_new(sizeof(struct line_sink), format, console);
    if (sink != NULL) {
        *sink = (struct sink){.begin = begin,
                              .line = format->only_matches ? print_matches : print_line,
                              .gap = print_gap,
                              .binary = note_binary,
                              .end = end};
    }
    return sink;
}
