/* Choosing the dialect of a table: the one under which a sample is most regular. */
#include "base/ascii.h"
#include "select/records/table/sample.h"

const struct quoting QUOTINGS[QUOTING_COUNT] = {
    {.quote = '"'},
    {.quote = '\''},
    {.quote = 0},
    {.quote = '"', .has_backslashes = true},
    {.quote = '\'', .has_backslashes = true},
    {.quote = 0, .has_backslashes = true},
    {.quote = '"', .has_bare_quotes = true},
};

/* A table that blanks divide never has quoting, and one with tabs has none until a sample calls for
 * it. */
void dialect_assume(struct table *table, const struct record_settings *settings,
                    struct delimiter delimiter)
{
    const uint8_t lead = delimiter.bytes[0];
    const bool is_blank = delimiter.length == 0;
    table->dialect.delimiter = delimiter;
    table->has_apostrophes = false;
    const bool is_settled = is_blank || settings->has_quoting || lead == '\'' || lead == '\\';
    table->doubts = is_settled ? 0 : ALL_DOUBTS;
    if (!is_blank && settings->has_quoting) {
        table->dialect.quoting = QUOTINGS[settings->quoting];
    } else if (is_blank || lead == '\t') {
        table->dialect.quoting = (struct quoting){0};
    } else {
        table->dialect.quoting = QUOTINGS[0];
    }
}

struct segment dialect_clip_sample(struct segment sample)
{
    /* Detection reads a sample in some sixty ways. With this many quotes and delimiters, that takes
     * a tenth of a second. */
    enum { MOST_MARKS = 1 << 17 };
    static const bool IS_MARK[256] = {['"'] = true,  ['\''] = true, ['\\'] = true, [' '] = true,
                                      ['\t'] = true, [','] = true,  [';'] = true,  ['|'] = true};
    size_t marks = 0;
    bool is_quoted = false;
    for (size_t at = 0; sample.length > PATIENT_SAMPLE && at < sample.length; at++) {
        const uint8_t byte = sample.text[at];
        if (marks > MOST_MARKS && !is_quoted && bytes_hold(STRING_BYTES(USUAL_DELIMITERS), byte)) {
            return (struct segment){sample.text, at, .starts_input = sample.starts_input,
                                    .is_whole = true};
        }
        marks += IS_MARK[byte];
        is_quoted ^= byte == '"';
    }
    return sample;
}

/* How a sample reads under one quoting. */
struct reading {
    size_t regular_rows;    /* which have the usual number of cells */
    size_t irregular_lines; /* the lines of the other rows, and those that an error leaves unread */
    size_t leftovers;       /* signs of a quoting that was not understood */
    size_t quoted_cells;
    size_t text_cells;       /* unquoted cells that have a letter, or that apostrophes enclose */
    size_t apostrophe_cells; /* unquoted cells that apostrophes enclose */
    bool has_error;
};

static bool is_enclosed(kmp_bytes cell, uint8_t quote)
{
    const uint8_t *text = cell.data;
    return cell.length >= 2 && text[0] == quote && text[cell.length - 1] == quote;
}

/* Whether a cell still has quotes that the right quoting would have removed: a stray one inside
 * quotes, one at the start of an unquoted cell, or an apostrophe within apostrophes, as in
 * 'it''s'. */
static bool has_leftover(kmp_bytes cell, unsigned coding, uint8_t quote)
{
    const uint8_t *text = cell.data;
    if (coding != CODING_PLAIN) {
        return coding == CODING_QUOTED && bytes_hold(cell, quote);
    }
    return text[0] == '"' || text[0] == quote ||
           (is_enclosed(cell, '\'') && memchr(text + 1, '\'', cell.length - 2) != NULL);
}

static bool has_letter(kmp_bytes cell)
{
    size_t at = 0;
    while (at < cell.length && !ascii_is_letter(((const uint8_t *)cell.data)[at])) {
        at++;
    }
    return at < cell.length;
}

static void add_cells(struct reading *reading, const struct projection *cells, uint8_t quote)
{
    size_t in_apostrophes = 0;
    for (size_t i = 0; i < cells->count; i++) {
        const kmp_bytes cell = projection_value(cells, i);
        const unsigned coding = cells->values[i].coding;
        if (has_leftover(cell, coding, quote)) {
            reading->leftovers++;
        }
        if ((coding & CODING_QUOTED) != 0) {
            reading->quoted_cells++;
        } else if (coding == CODING_PLAIN && is_enclosed(cell, '\'')) {
            in_apostrophes++;
            reading->text_cells++;
        } else if (coding == CODING_PLAIN && has_letter(cell)) {
            reading->text_cells++;
        }
    }
    reading->apostrophe_cells += in_apostrophes;
    if (in_apostrophes == cells->count && cells->count > 1) { /* a row such as 'a','b' */
        reading->leftovers++;
    }
}

/* Reads the sample under the table's quoting. Unless the table's shape gives the usual number of
 * cells, the first row with several cells sets it, and the rows above that one count as
 * irregular. */
static struct reading read_sample(const struct table *table, struct segment sample,
                                  struct rows *rows)
{
    const struct record_index *index = &rows->index;
    struct reading reading = {0};
    size_t usual = table->shape.usual_cells;
    for (rows_start(rows, table, sample); rows_next(rows);) {
        if (usual == 0 && rows->cells.count > 1) {
            usual = rows->cells.count;
            reading.irregular_lines = reading.regular_rows;
            reading.regular_rows = 0;
        }
        if (rows->cells.count == max_size(usual, 1)) {
            reading.regular_rows++;
        } else {
            reading.irregular_lines +=
                1 + bitmap_count(index->newlines, rows->start, rows->end - 1);
        }
        add_cells(&reading, &rows->cells, quoting_mark(table->dialect.quoting));
    }
    if (!rows->cells.failed && index->error != NULL) {
        reading.has_error = true;
        reading.irregular_lines +=
            1 + bitmap_count(index->newlines, index->body_end, sample.length - 1);
    }
    return reading;
}

/* Compares regular rows less irregular lines, rearranged so that nothing goes below 0. Fewer
 * leftovers break a tie. */
static bool is_more_regular(struct reading a, struct reading b)
{
    const size_t for_a = a.regular_rows + b.irregular_lines;
    const size_t for_b = b.regular_rows + a.irregular_lines;
    return for_a != for_b ? for_a > for_b : a.leftovers < b.leftovers;
}

/* A quoting, and how the sample reads under it. */
struct candidate {
    struct quoting quoting;
    struct reading reading;
};

/* Whether the sample has enough evidence for the `other` quoting to replace the `current` one.
 * Being more regular is not enough, since that may be chance. */
static bool is_borne_out(struct candidate other, struct candidate current, struct segment sample,
                         bool may_lack_quotes)
{
    const struct reading reading = other.reading;
    const uint8_t quote = other.quoting.quote;
    if (reading.has_error && !current.reading.has_error &&
        reading.regular_rows <= current.reading.regular_rows) {
        return false;
    }
    if (other.quoting.has_backslashes &&
        !bytes_hold((kmp_bytes){sample.text, sample.length}, '\\')) {
        return false;
    }
    if (quote == current.quoting.quote || (quote == '"' && current.quoting.quote == '\'')) {
        return true;
    }
    /* Only a flawless sample shows that there is no quote. A quote that does not close is more
     * often damage. */
    if (quote == 0) {
        return may_lack_quotes && reading.irregular_lines == 0 && reading.quoted_cells == 0 &&
               reading.regular_rows > 1;
    }
    /* A new quote must enclose some cell. One pair of apostrophes may be chance, if all it does is
     * to draw irregular lines into a row. */
    const bool only_joins_lines = reading.regular_rows <= current.reading.regular_rows &&
                                  reading.irregular_lines != current.reading.irregular_lines;
    const size_t least_quoted = quote == '\'' && only_joins_lines ? 2 : 1;
    return reading.regular_rows == 0 || reading.quoted_cells >= least_quoted;
}

size_t dialect_resolve_doubt(struct table *table, struct segment sample, bool may_lack_quotes,
                             struct rows *rows)
{
    sample = dialect_clip_sample(sample);
    if (!rows->cells.failed) {
        rows->cells.failed = !record_index_make(&rows->index, &table->base, sample);
    }
    if (rows->cells.failed || rows->index.doubt == 0) {
        return SIZE_MAX;
    }
    const size_t start = rows->index.body_end;
    table->doubts &= ~rows->index.doubt;
    const struct candidate current = {table->dialect.quoting, read_sample(table, sample, rows)};
    struct candidate best = current;
    for (size_t i = 0; i < QUOTING_COUNT; i++) {
        table->dialect.quoting = QUOTINGS[i];
        const struct candidate other = {QUOTINGS[i], read_sample(table, sample, rows)};
        if (is_more_regular(other.reading, best.reading) &&
            is_borne_out(other, current, sample, may_lack_quotes)) {
            best = other;
        }
    }
    table->dialect.quoting = best.quoting;
    table->has_apostrophes = 2 * best.reading.apostrophe_cells > best.reading.text_cells;
    return start;
}

/* How often one delimiter occurs in each record of the sample, but for blank ones and comments. */
struct delimiter_counts {
    size_t counts[SAMPLE_RECORDS];
    size_t records;
    size_t present;  /* records that have it */
    size_t agreeing; /* the most records that have it equally often */
    size_t last_run; /* records at the end that have it equally often */
};

/* Whether the byte at `at` is the comma that many logs put in a time: 10:00:00,123 and a space. */
static bool is_in_time(const uint8_t *text, size_t start, size_t at, size_t end)
{
    static const char SHAPE[] = ":00,000 ";
    enum { BEFORE = 3, LENGTH = sizeof SHAPE - 1 };
    size_t same = 0;
    while (at >= start + BEFORE && at - BEFORE + LENGTH <= end && same < LENGTH) {
        const uint8_t byte = text[at - BEFORE + same];
        if ((byte >= '0' && byte <= '9' ? '0' : byte) != (uint8_t)SHAPE[same]) {
            break;
        }
        same++;
    }
    return same == LENGTH;
}

/* Counts the delimiters of the record [start, end). If its double quotes pair up, they hide
 * delimiters even where they open in the middle of a field. An access log has its commas and
 * semicolons inside such quotes. */
static size_t count_delimiters(const struct record_index *index, size_t start, size_t end)
{
    size_t all = 0;
    size_t unquoted = 0;
    bool is_quoted = false;
    for (size_t at = start; at < end; at++) {
        const bool is_delimiter =
            bitmap_has(index->separators, at) && !is_in_time(index->segment.text, start, at, end);
        is_quoted ^= index->segment.text[at] == '"';
        all += is_delimiter;
        unquoted += is_delimiter && !is_quoted;
    }
    return is_quoted ? all : unquoted;
}

static void count_records(const struct record_index *index, bool with_comments,
                          struct delimiter_counts *counts)
{
    const uint8_t *text = index->segment.text;
    for (size_t at = 0, next = 0; at < index->body_end && counts->records < SAMPLE_RECORDS;
         at = next) {
        next = record_index_end_of(index, at);
        const size_t end = before_line_end(text, at, next);
        if (at < end && (with_comments || text[at] != '#')) {
            counts->counts[counts->records++] = count_delimiters(index, at, end);
        }
    }
}

/* Counts the table's delimiter in the sample, under the quoting that suits it best. Returns false
 * if the sample ends inside its first record. */
static bool count_in_sample(struct table *table, struct segment sample, struct rows *rows,
                            struct delimiter_counts *counts)
{
    const struct record_index *index = &rows->index;
    *counts = (struct delimiter_counts){0};
    while (dialect_resolve_doubt(table, sample, true, rows) != SIZE_MAX) {
        /* Each round drops one doubt, and the last leaves the sample indexed in `rows`. */
    }
    if (rows->cells.failed) {
        return true;
    }
    count_records(index, false, counts);
    if (counts->records == 0) {
        count_records(index, true, counts);
    }
    for (size_t i = 0; i < counts->records; i++) {
        if (counts->counts[i] == 0) {
            counts->last_run = 0;
            continue;
        }
        size_t equal = 0;
        for (size_t j = 0; j <= i; j++) {
            if (counts->counts[j] == counts->counts[i]) {
                equal++;
            }
        }
        counts->present++;
        counts->agreeing = max_size(counts->agreeing, equal);
        const bool goes_on = i > 0 && counts->counts[i] == counts->counts[i - 1];
        counts->last_run = goes_on ? counts->last_run + 1 : 1;
    }
    return counts->records > 0 || index->body_end == sample.length || index->error != NULL;
}

enum fit { FIT_NONE, FIT_WEAK, FIT_HALF, FIT_STRONG };

/* How well a delimiter fits. Short rows and titles may lack it, so a majority of the records is
 * enough. If the first record lacks it, more is asked: records must also agree on its count. */
static enum fit fit_of(const struct delimiter_counts *counts)
{
    const bool in_first = counts->counts[0] > 0;
    if (2 * (in_first ? counts->present : counts->agreeing) > counts->records) {
        return FIT_STRONG;
    }
    if (!in_first && counts->last_run < 2) {
        return FIT_NONE;
    }
    return 2 * counts->present >= counts->records ? FIT_HALF : FIT_WEAK;
}

/* A likelier delimiter has a greater score. The score packs three keys of 16 bits: the fit, then
 * the share of records that have the delimiter, and then the share that agree on its count. */
static uint64_t score_of(const struct delimiter_counts *counts)
{
    enum { SCALE = 1 << 16 };
    const uint64_t records = max_size(counts->records, 1);
    const uint64_t present = counts->present * (SCALE - 1) / records;
    const uint64_t agreeing = counts->agreeing * (SCALE - 1) / records;
    return fit_of(counts) == FIT_NONE
               ? 0
               : ((uint64_t)fit_of(counts) * SCALE + present) * SCALE + agreeing;
}

enum sniff_status dialect_sniff_delimiter(struct table *table,
                                          const struct record_settings *settings,
                                          struct segment sample, struct rows *rows)
{
    sample = dialect_clip_sample(sample);
    struct delimiter_counts best = {0};
    struct delimiter_counts counts;
    struct delimiter likeliest = {0};
    bool is_tied = false;
    bool has_record = true;
    for (const char *usual = USUAL_DELIMITERS; *usual != '\0'; usual++) {
        dialect_assume(table, settings, (struct delimiter){{(uint8_t)*usual}, 1});
        has_record &= count_in_sample(table, sample, rows, &counts);
        if (score_of(&counts) > score_of(&best)) {
            best = counts;
            likeliest = table->dialect.delimiter;
            is_tied = false;
        } else if (score_of(&counts) == score_of(&best)) {
            /* A tab wins a tie clearly. */
            is_tied = likeliest.length > 0 && likeliest.bytes[0] != '\t';
        }
    }
    dialect_assume(table, settings, (struct delimiter){0});
    count_in_sample(table, sample, rows, &counts);
    /* Where every record has blanks, a few stray commas or bars do not make a table. */
    const bool has_rival = counts.present == counts.records && fit_of(&best) != FIT_STRONG;
    /* The rival is blanks, which win unless half the records have the best delimiter. */
    const bool is_blank = has_rival && fit_of(&best) != FIT_HALF;
    table->dialect.delimiter = is_blank ? (struct delimiter){0} : likeliest;
    if (!has_record && sample.length < PATIENT_SAMPLE) {
        return SNIFFED_NO_RECORD;
    }
    return !is_blank && (is_tied || has_rival) ? SNIFFED_UNCLEARLY : SNIFFED_CLEARLY;
}

const char *dialect_check_replacements(const struct record_settings *settings,
                                       const struct dialect *dialect)
{
    const bool *writes = settings->writes;
    const bool ends_line = writes['\n'] || writes['\r'];
    const uint8_t lead = dialect->delimiter.bytes[0];
    if (dialect->delimiter.length == 0) {
        return ends_line || writes[' '] || writes['\t']
                   ? "blanks divide its columns, so a replacement cannot hold one, or a line end"
                   : NULL;
    }
    if (quoting_hides_separators(dialect->quoting) || !(ends_line || writes[lead])) {
        return NULL;
    }
    return lead == '\t' ? "tabs divide its columns, so a replacement cannot hold one, or a line end"
                        : "it has no quoting, so a replacement cannot hold its delimiter, or a "
                          "line end";
}
