/* Lines, or their matches, as grep prints them. */
#include "base/bits.h"
#include "base/utf8.h"
#include "output/printer.h"
#include "output/sinks.h"

static inline void put_field(const struct printer *printer, struct colour colour, uint64_t number,
                             char separator)
{
    printer_put_number(printer, colour, number, printer->number_width);
    printer_put_separator(printer, separator);
}

static inline bool has_prefixes(const struct printer *printer)
{
    return printer->shows_name || printer->format->line_numbers || printer->format->starts ||
           printer->format->with_pattern;
}

/* For the text at `at` in the line. `column` counts from 1, and is 0 if none is printed. */
static inline void put_prefix(const struct printer *printer, const struct line *line, size_t at,
                              uint64_t column, char separator)
{
    const struct format *format = printer->format;
    printer_put_name_field(printer, separator);
    if (format->line_numbers) {
        put_field(printer, format->palette.line_number, line->number, separator);
    }
    if (column > 0) {
        put_field(printer, format->palette.line_number, column, separator);
    }
    if (format->starts) {
        put_field(printer, format->palette.offset, line->offset + at, separator);
    }
    if (format->lines.aligned && line->length > 0 && has_prefixes(printer)) {
        writer_put_byte(printer->out, '\t');
    }
}

static inline void end_line(const struct printer *printer, const struct line *line)
{
    if (line->terminated || !printer->format->lines.is_passthru || has_prefixes(printer) ||
        printer->has_heading) {
        writer_put_byte(printer->out, printer->format->terminator);
    }
}

/* How many columns the bytes [from, to) of the line take. */
static uint64_t columns_between(const struct line_format *format, const struct line *line,
                                size_t from, size_t to)
{
    if (from == 0 && line->offset == 0 && format->skips_bom) {
        from = utf8_bom_length(line->text, to);
    }
    return format->columns_in_characters ? utf8_count(line->text + from, to - from) : to - from;
}

static struct colour match_colour(const struct format *format, const struct line *line)
{
    return line->selected ? format->palette.selected_match : format->palette.context_match;
}

static struct colour line_colour(const struct format *format, const struct line *line)
{
    const bool as_selected = line->selected != (format->lines.inverted && format->palette.reverse);
    return as_selected ? format->palette.selected_line : format->palette.context_line;
}

/* The bytes of the line that are printed for a match. */
static struct line_match excerpt(const struct format *format, const struct line *line,
                                 struct line_match match)
{
    /* A byte that is not UTF-8 counts as a character, or has the size 0 and ends the excerpt. */
    const size_t stray = format->lines.excerpt_is_utf8 ? 0 : 1;
    size_t start = match.start;
    size_t end = match.end;
    uint32_t code = 0;
    for (uint64_t i = 0, size = 1; i < format->lines.excerpt_width && start > 0 && size > 0; i++) {
        const size_t lead = utf8_start(line->text, start, start - 1);
        size = max_size(utf8_decode(line->text + lead, start - lead, &code), stray);
        start -= (size_t)size;
    }
    for (uint64_t i = 0, size = 1;
         i < format->lines.excerpt_width && end < line->length && size > 0; i++) {
        size = max_size(utf8_decode(line->text + end, line->length - end, &code), stray);
        end += (size_t)size;
    }
    return (struct line_match){.start = start, .end = end};
}

/* Moves the cursor, which keeps the place and the column of the previous match, to this one. */
static inline void move_cursor(const struct format *format, const struct line *line,
                               struct line_cursor *cursor, size_t start)
{
    if (format->lines.columns) {
        /* Columns count from 1, so the first match adds that. */
        cursor->column +=
            (cursor->matches == 0) + columns_between(&format->lines, line, cursor->at, start);
        cursor->at = start;
    }
}

static bool print_match_alone(const struct printer *printer, const struct line *line,
                              struct line_cursor *cursor, const struct line_match *match)
{
    const struct format *format = printer->format;
    const size_t start = match->start;
    const size_t end = match->end;
    const kmp_bytes text = match->replacement.data != NULL ? match->replacement : match->text;
    move_cursor(format, line, cursor, start);
    put_prefix(printer, line, start, format->lines.columns ? cursor->column : 0,
               format->lines.inverted ? '-' : ':');
    printer_put_label(printer, match->pattern);
    const struct line_match shown = excerpt(format, line, *match);
    if (shown.start < start) {
        writer_put(printer->out, line->text + shown.start, start - shown.start);
    }
    printer_put(printer, match_colour(format, line), text.data, text.length);
    if (end < shown.end) {
        writer_put(printer->out, line->text + end, shown.end - end);
    }
    writer_put_byte(printer->out, format->terminator);
    return true;
}

static bool has_column(const struct format *format, const struct line *line)
{
    return format->lines.columns && line->selected && !format->lines.inverted;
}

static bool wants_matches(const struct printer *printer, const struct line *line)
{
    return has_column(printer->format, line) || printer->format->with_pattern ||
           printer->format->lines.replaces || match_colour(printer->format, line).length > 0;
}

static inline void start_line(const struct printer *printer, const struct line *line,
                              size_t first_match)
{
    const struct format *format = printer->format;
    const uint64_t column =
        has_column(format, line) ? 1 + columns_between(&format->lines, line, 0, first_match) : 0;
    put_prefix(printer, line, 0, column, line->selected ? ':' : '-');
}

/* Prints the line up to the end of the match, if matches have a colour or a replacement. */
static bool print_through_match(const struct printer *printer, const struct line *line,
                                struct line_cursor *cursor, const struct line_match *match)
{
    const struct colour colour = match_colour(printer->format, line);
    if (cursor->matches == 0) {
        start_line(printer, line, match->start);
        printer_put_label(printer, match->pattern);
    }
    if (colour.length == 0 && match->replacement.data == NULL) {
        return false;
    }
    const kmp_bytes text = match->replacement.data != NULL
                               ? match->replacement
                               : (kmp_bytes){line->text + match->start, match->end - match->start};
    printer_start_colour(printer, line_colour(printer->format, line));
    writer_put(printer->out, line->text + cursor->at, match->start - cursor->at);
    printer_put(printer, colour, text.data, text.length);
    cursor->at = match->end;
    return true;
}

static void print_rest_of_line(const struct printer *printer, const struct line *line,
                               const struct line_cursor *cursor)
{
    const struct colour colour = line_colour(printer->format, line);
    size_t at = cursor->at;
    if (cursor->matches == 0) {
        start_line(printer, line, 0);
        /* Only the empty pattern selects a line with no match, so the label is empty. */
        if (printer->format->with_pattern && line->selected) {
            writer_put_byte(printer->out, '\t');
        }
    }
    if (colour.length > 0 && at < line->length) {
        /* A final CR is left outside the colour. */
        const size_t end = line->length - (line->text[line->length - 1] == '\r');
        if (at < end) {
            printer_put(printer, colour, line->text + at, end - at);
            at = end;
        }
    }
    writer_put(printer->out, line->text + at, line->length - at);
    end_line(printer, line);
}

/* The whole line, once for each of its matches. */
static bool print_line_for_match(const struct printer *printer, const struct line *line,
                                 struct line_cursor *cursor, const struct line_match *match)
{
    move_cursor(printer->format, line, cursor, match->start);
    put_prefix(printer, line, match->start, cursor->column, line->selected ? ':' : '-');
    printer_put_label(printer, match->pattern);
    writer_put(printer->out, line->text, match->start);
    printer_put(printer, match_colour(printer->format, line), line->text + match->start,
                match->end - match->start);
    writer_put(printer->out, line->text + match->end, line->length - match->end);
    end_line(printer, line);
    return true;
}

static void print_line_without_match(const struct printer *printer, const struct line *line,
                                     const struct line_cursor *cursor)
{
    if (cursor->matches == 0) {
        print_rest_of_line(printer, line, cursor);
    }
}

/* A hash that tells one header from another. It ignores a byte-order mark and a CR. */
static uint64_t header_key(const struct line *line)
{
    const size_t length = line->length - (line->length > 0 && line->text[line->length - 1] == '\r');
    uint64_t key = 1;
    for (size_t i = utf8_bom_length(line->text, length); i < length; i++) {
        key = hash_mix(key, line->text[i]);
    }
    return key;
}

static void print_header(const struct printer *printer, const struct line *line)
{
    const bool repeats = printer->shows_name || printer->has_heading;
    spool_add(printer->spool,
              (struct directive){.kind = DIRECTIVE_HEADER, .key = repeats ? 0 : header_key(line)});
    put_prefix(printer, line, 0, 0, ':');
    writer_put(printer->out, line->text, line->length);
    end_line(printer, line);
    spool_add(printer->spool, (struct directive){.kind = DIRECTIVE_RESUME});
}

/* Prints many whole lines at once. Returns false, and prints nothing, if each would need a prefix
 * or a colour. */
static bool print_verbatim(const struct printer *printer, const uint8_t *text, size_t length)
{
    const struct format *format = printer->format;
    if (has_prefixes(printer) ||
        format->palette.selected_line.length + format->palette.context_line.length > 0) {
        return false;
    }
    writer_put(printer->out, text, length - 1);
    writer_put_byte(printer->out, format->terminator);
    return true;
}

/* A blank line separates a heading from the lines of the previous input. */
static void open_input(const struct printer *printer)
{
    printer_start_copy(printer);
    if (printer->has_heading) {
        spool_add(printer->spool, (struct directive){.kind = DIRECTIVE_SEPARATOR});
        writer_put_byte(printer->out, '\n');
        spool_add(printer->spool, (struct directive){.kind = DIRECTIVE_GROUP});
        printer_put_name_line(printer);
    }
}

static void print_gap(const struct printer *printer, bool first)
{
    const char *separator = printer->format->lines.group_separator;
    if (separator == NULL || (first && printer->has_heading)) {
        return;
    }
    if (first) {
        spool_add(printer->spool, (struct directive){.kind = DIRECTIVE_SEPARATOR});
    }
    printer_put(printer, printer->format->palette.separator, separator, strlen(separator));
    writer_put_byte(printer->out, '\n');
    if (first) {
        spool_add(printer->spool, (struct directive){.kind = DIRECTIVE_GROUP});
    }
}

static void close_input(const struct printer *printer, const struct input_result *result)
{
    const bool withheld = result->totals.counts.withheld > 0;
    if (result->was_cut) {
        spool_add(printer->spool, (struct directive){.kind = DIRECTIVE_END_LINE,
                                                     .key = printer->format->terminator});
    }
    if (result->met_binary && !printer->has_heading) { /* as in GNU grep, that counts as a group */
        spool_add(printer->spool, (struct directive){.kind = DIRECTIVE_GROUP});
    }
    if ((result->met_binary || withheld) && printer->format->lines.mentions_binary) {
        spool_add(printer->spool,
                  (struct directive){.kind = DIRECTIVE_BINARY, .name = printer->name});
    }
}

bool format_shows_matches(const struct format *format)
{
    return format->only_matches || format->with_pattern || format->lines.columns ||
           format->lines.replaces ||
           format->palette.selected_match.length + format->palette.context_match.length > 0;
}

const struct sink line_sink = {
    .open = open_input,
    .gap = print_gap,
    .wants_matches = wants_matches,
    .match = print_through_match,
    .line = print_rest_of_line,
    .header = print_header,
    .lines = print_verbatim,
    .end = close_input,
};

const struct sink vimgrep_sink = {
    .gap = print_gap,
    .match = print_line_for_match,
    .line = print_line_without_match,
    .header = print_header,
    .end = close_input,
};

const struct sink match_sink = {
    .open = open_input,
    .gap = print_gap,
    .match = print_match_alone,
    .end = close_input,
};
