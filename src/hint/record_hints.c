#include "hint/record_hints.h"

#include "select/records/sequence/sequence.h"
#include "select/records/table/table.h"

static bool is_among(const char *letters, uint8_t byte)
{
    return byte != 0 && strchr(letters, byte) != NULL;
}

/* A bit for each letter that is a base, at its place in the alphabet. */
#define LETTER(upper) (1U << ((upper)&0x1f))
#define BASES         (LETTER('A') | LETTER('C') | LETTER('G') | LETTER('T') | LETTER('U') | LETTER('N'))

/* So many terms, and so many letters of each, show what the patterns are. */
enum { SAMPLE = 64 };

struct base_risks base_risks_of(const struct plan *plan)
{
    const struct record_settings *records = plan->selection.records;
    bool has_upper = false;
    bool has_lower = false;
    for (size_t i = 0; i < min_size(plan->info.term_count, SAMPLE); i++) {
        const kmp_bytes term = matcher_term(plan->matcher, i);
        for (size_t at = 0; at < min_size(term.length, SAMPLE); at++) {
            const uint8_t byte = ((const uint8_t *)term.data)[at];
            if ((byte & 0xc0) != 0x40 || (BASES >> (byte & 0x1f) & 1) == 0) {
                return (struct base_risks){0};
            }
            *(byte & 0x20 ? &has_lower : &has_upper) = true;
        }
    }
    const bool sees_case =
        !plan->info.ignores_case &&
        (records == NULL || (records->kind == &sequence_records &&
                             ((const struct sequence_settings *)records)->fields & FASTX_SEQ));
    return (struct base_risks){.wraps = records == NULL && plan->info.term_count > 0,
                               .lower_case = sees_case && has_upper && !has_lower,
                               .upper_case = sees_case && has_lower && !has_upper};
}

/* What the sequence lines of a head are like. */
struct sequence_traits {
    bool is_wrapped;
    bool has_lower;
    bool has_upper;
};

/* Returns false if the line is no part of a sequence. */
static bool add_sequence_line(const uint8_t *line, size_t length, struct sequence_traits *traits)
{
    for (size_t at = 0; at < length; at++) {
        const uint8_t byte = line[at];
        if ((uint8_t)((byte | 0x20) - 'a') >= 26 && !is_among("-*.", byte)) {
            return false;
        }
        traits->has_lower |= byte == 'a' || byte == 'c' || byte == 'g' || byte == 't';
        traits->has_upper |= byte == 'A' || byte == 'C' || byte == 'G' || byte == 'T';
    }
    return true;
}

const struct hint *hint_for_bases(struct base_risks risks, kmp_bytes head)
{
    static const struct hint WRAPPED =
        FILES_HINT("a search by lines misses what crosses the wraps of FASTA", "try --fastx");
    static const struct hint OTHER_CASE =
        FILES_HINT("some bases are not in the case of the pattern", "try -i");
    enum { FASTQ_LINES = 4 };
    const uint8_t *text = head.data;
    if (!(risks.wraps || risks.lower_case || risks.upper_case) || !is_among(">@", text[0])) {
        return NULL;
    }
    struct sequence_traits traits = {0};
    bool follows_bases = false;
    for (size_t at = 0, next = 0, number = 0; at < head.length; at = next) {
        next = past_newline(text, head.length, at);
        const size_t length = before_line_end(text, at, next) - at;
        const bool has_bases = text[0] == '>' ? text[at] != '>' : number % FASTQ_LINES == 1;
        number += length > 0 || number % FASTQ_LINES != 0;
        if (has_bases && !add_sequence_line(text + at, length, &traits)) {
            return NULL;
        }
        traits.is_wrapped |= has_bases && follows_bases && length > 0;
        follows_bases = has_bases && (follows_bases || length > 0);
    }
    if (risks.wraps && traits.is_wrapped) {
        return &WRAPPED;
    }
    return (risks.lower_case && traits.has_lower) || (risks.upper_case && traits.has_upper)
               ? &OTHER_CASE
               : NULL;
}

const struct hint *hint_for_table(const struct plan *plan, const struct layout *layout)
{
    static const struct hint NO_COLUMN =
        FILES_HINT("a number in --field is past the last column of the first rows",
                   "numbers are positions, never names, and --delimiter says where columns end");
    static const struct hint LATE_HEADER =
        FILES_HINT("full rows were skipped above the one with the names",
                   "check the names in --field, or give numbers");
    static const struct hint WIDE_ROWS =
        FILES_HINT("rows have more fields than the header has names",
                   "--field takes numbers too, such as 11,12,13");
    static const struct hint ONE_COLUMN =
        FILES_HINT("the first row has no tab, comma, semicolon, | or blank", "try --delimiter");
    static const struct hint TAB_QUOTES = FILES_HINT(
        "between tabs, quotes do not hide a tab or a line end", "save the table with commas");
    const struct table *table = (const struct table *)layout;
    if (layout == NULL || layout->format != &table_format || table->shape.most_cells == 0) {
        return NULL;
    }
    const struct table_settings *settings = (const struct table_settings *)plan->selection.records;
    const struct table_shape *shape = &table->shape;
    const size_t last_column = table->columns[table->column_count - 1];
    const bool is_split_at_blanks = table->delimiter.length == 0;
    if (last_column >= shape->most_cells) {
        return &NO_COLUMN;
    }
    if (settings->has_names && shape->skips_rows) {
        return &LATE_HEADER;
    }
    if (settings->has_names && shape->most_cells > shape->header_cells && !shape->has_row_names &&
        (!is_split_at_blanks || last_column + 1 == shape->header_cells)) {
        return &WIDE_ROWS;
    }
    if (is_split_at_blanks) {
        return shape->header_cells == 1 && !settings->has_delimiter ? &ONE_COLUMN : NULL;
    }
    return shape->has_open_quote ? &TAB_QUOTES : NULL;
}
