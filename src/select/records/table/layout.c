/* Working out the layout of a table from a sample. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <strings.h>

#include "select/records/table/sample.h"

/* One try at a sample. */
struct attempt {
    struct layout_detector *detector;
    const struct record_settings *settings;
    struct table table;
    struct rows rows;
    bool lacks_blanks; /* the file's name says that blanks do not divide its columns */
    bool needs_more;   /* live input has paused, and more rows could change the answer */
};

/* Reads the first line that Excel may write, such as sep=; or "sep=;", and stores its delimiter.
 * Returns the length of the line, or 0 if there is none. */
static size_t read_sep_line(struct segment sample, struct delimiter *delimiter)
{
    static const char KEY[] = "sep=";
    const uint8_t *text = sample.text;
    const size_t next = past_newline(text, sample.length, 0);
    size_t at = segment_bom_length(sample);
    size_t end = before_line_end(text, at, next);
    if (end - at > 2 && text[at] == '"' && text[end - 1] == '"') {
        at++;
        end--;
    }
    if (end - at <= strlen(KEY) || memcmp(text + at, KEY, strlen(KEY)) != 0) {
        return 0;
    }
    at += strlen(KEY);
    if (utf8_step(text + at, end - at) != end - at || text[at] == '"') {
        return 0;
    }
    delimiter->length = end - at;
    memcpy(delimiter->bytes, text + at, end - at);
    return next;
}

/* Where no line has a real delimiter, a byte that no value has stands in for one. */
static const struct delimiter ONE_COLUMN = {{'\0'}, 1};

/* Whether the last part of a name has the suffix .csv or .tsv, as a.csv, a.csv.gz and a.zip{b.tsv}
 * do. */
static bool is_named_as_table(const char *name)
{
    const char *slash = strrchr(name, '/');
    const char *brace = strrchr(name, '{');
    if (brace != NULL && (slash == NULL || brace > slash)) {
        name = brace;
    } else if (slash != NULL) {
        name = slash;
    }
    for (const char *dot = name; (dot = strchr(dot, '.')) != NULL; dot++) {
        if ((strncasecmp(dot, ".csv", 4) == 0 || strncasecmp(dot, ".tsv", 4) == 0) &&
            (dot[4] == '\0' || dot[4] == '.' || dot[4] == '}')) {
            return true;
        }
    }
    return false;
}

/* Whether the filled cells of the current row all come first, and none begins with a digit. */
static bool looks_like_names(const struct rows *rows)
{
    for (size_t i = 0, filled = rows_count_filled(rows); i < filled; i++) {
        const kmp_bytes cell = projection_value(&rows->cells, i);
        if (cell.length == 0 || isdigit(*(const uint8_t *)cell.data)) {
            return false;
        }
    }
    return true;
}

/* Whether the current row is a title that a spreadsheet has padded with delimiters, such as
 * "Sales,,,", or an empty row below a title. At most its first cell is filled, and a row of names
 * follows soon. The current row stays the same. */
static bool is_padded_title(struct attempt *attempt)
{
    struct rows *rows = &attempt->rows;
    const size_t start = rows->start;
    if (rows->cells.count <= 2) {
        return false;
    }
    const size_t title_cells = projection_value(&rows->cells, 0).length > 0 ? 1 : 0;
    if (rows_count_filled(rows) > title_cells) {
        return false;
    }
    enum { MOST_TITLE_ROWS = 4 };
    bool has_next = false;
    for (size_t i = 0; i < MOST_TITLE_ROWS && !has_next && rows_next(rows); i++) {
        has_next = rows_count_filled(rows) > 1;
    }
    const bool is_title = has_next && looks_like_names(rows);
    attempt->needs_more |= !has_next && attempt->detector->is_early;
    rows_seek(rows, start);
    return is_title;
}

/* Looks among the first `most_rows` rows for one with all the names and at least `least` cells, and
 * makes it current. A row that is half empty and ends in an empty cell may be a title, so it gives
 * way to a later, fuller row with the names. */
static bool find_header_row(struct attempt *attempt, struct segment sample, size_t most_rows,
                            size_t least)
{
    struct rows *rows = &attempt->rows;
    const struct projection *cells = &rows->cells;
    size_t found = SIZE_MAX;
    size_t found_filled = 0;
    rows_start(rows, &attempt->table, sample);
    for (size_t i = 0; i < most_rows && rows_next(rows); i++) {
        const size_t filled = rows_count_filled(rows);
        if (cells->count < least || (found != SIZE_MAX && filled <= found_filled) ||
            !header_has_names(attempt->settings, cells) || is_padded_title(attempt)) {
            continue;
        }
        if (!attempt->settings->has_names || 2 * filled > cells->count ||
            projection_value(cells, cells->count - 1).length > 0) {
            return true;
        }
        found = rows->start;
        found_filled = filled;
    }
    if (found != SIZE_MAX) {
        attempt->needs_more |= attempt->detector->is_early;
        rows_seek(rows, found);
    }
    return found != SIZE_MAX;
}

/* Does what find_header_row does, under this delimiter. The header is sought under the quoting that
 * suits the whole sample. If no doubt arises until below the header, the table then goes back to
 * the usual quoting, and the search will take a new sample at that doubt. */
static bool find_header(struct attempt *attempt, struct segment sample, struct delimiter delimiter,
                        size_t most_rows, size_t least)
{
    struct table *table = &attempt->table;
    dialect_assume(table, attempt->settings, delimiter);
    const size_t doubt = dialect_resolve_doubt(table, sample, true, &attempt->rows);
    if (!find_header_row(attempt, sample, most_rows, least)) {
        return false;
    }
    if (doubt >= attempt->rows.end) {
        dialect_assume(table, attempt->settings, delimiter);
    } else {
        attempt->needs_more |= attempt->detector->is_early;
    }
    return true;
}

/* Tries delimiters, the likeliest first, until one gives a row with the names. Blanks could find
 * the names among the words of any row, so they may be tried on the first row only. On failure, the
 * table is left with the likeliest delimiter, for the error message. */
static bool find_header_and_delimiter(struct attempt *attempt, struct segment sample)
{
    const struct delimiter likeliest = attempt->table.dialect.delimiter;
    const bool is_divided = likeliest.length > 0 && likeliest.bytes[0] != '\0';
    const size_t rows_for_space = attempt->lacks_blanks ? 0 : 1;
    const size_t rows_for_blanks =
        attempt->lacks_blanks || is_divided ? rows_for_space : SAMPLE_RECORDS;
    const struct {
        struct delimiter delimiter;
        size_t most_rows; /* 0 makes the trial fail */
        size_t least_cells;
    } trials[] = {
        {likeliest, is_divided ? SAMPLE_RECORDS : 0, 2},
        {{"\t", 1}, SAMPLE_RECORDS, 2},
        {{",", 1}, SAMPLE_RECORDS, 2},
        {{";", 1}, SAMPLE_RECORDS, 2},
        {{"|", 1}, SAMPLE_RECORDS, 2},
        {ONE_COLUMN, 1, 1},
        {{"", 0}, rows_for_blanks, 2},
        {{" ", 1}, rows_for_space, 2},
        {ONE_COLUMN, SAMPLE_RECORDS, 1},
    };
    for (size_t i = 0; i < LENGTH_OF(trials); i++) {
        if (find_header(attempt, sample, trials[i].delimiter, trials[i].most_rows,
                        trials[i].least_cells)) {
            return true;
        }
    }
    find_header(attempt, sample, likeliest, 0, 0);
    return false;
}

/* Counts the first rows, and makes the likeliest header current: the first row that is nearly as
 * wide as any. A row with only one filled cell has a width of 1. */
static size_t count_rows(struct attempt *attempt, struct segment sample)
{
    struct rows *rows = &attempt->rows;
    rows_start(rows, &attempt->table, sample);
    size_t count = 0;
    size_t likeliest = 0;
    for (size_t width = 0; count < SAMPLE_RECORDS && rows_next(rows); count++) {
        const size_t cells = rows_count_filled(rows) > 1 ? rows->cells.count : 1;
        const size_t tolerance = width > 1 ? 1 : 0;
        if (cells > width + tolerance) {
            width = cells;
            likeliest = rows->start;
        }
    }
    rows_seek(rows, likeliest);
    return count;
}

/* Makes a copy of the attempt's table the layout, with room for `range_count` ranges of columns
 * after it. */
static enum detection accept_table(struct attempt *attempt, size_t range_count)
{
    static const struct hint APOSTROPHES =
        FILES_HINT("its text stands in single quotes, which were read as part of each value",
                   "try --quoting=single");
    struct layout_detector *detector = attempt->detector;
    const char *refusal = dialect_check_replacements(attempt->settings, &attempt->table.dialect);
    if (attempt->rows.cells.failed || refusal != NULL) {
        return detector_fail(detector, attempt->rows.cells.failed ? strerror(ENOMEM) : refusal);
    }
    const struct record_settings *settings = attempt->settings;
    attempt->table.watches_backslashes = settings->seeks_lone_backslash && !settings->has_quoting &&
                                         attempt->table.dialect.delimiter.length > 0 &&
                                         !attempt->table.dialect.quoting.has_backslashes;
    if (attempt->table.has_apostrophes && settings->minds_apostrophes) {
        detector->hint = &APOSTROPHES;
    }
    struct table *table = malloc(sizeof *table + range_count * sizeof *table->columns);
    if (table != NULL) {
        *table = attempt->table;
    }
    return detector_accept(detector, (struct layout *)table);
}

/* How many fields a row may have without being a misfit, or SIZE_MAX. Rows that blanks divide are
 * ragged by nature. Extra fields then matter only if the last column is chosen by name, since they
 * may be part of it, as with COMMAND in the output of ps. */
static size_t most_fields(const struct table *table, bool has_names)
{
    if (table->shape.usual_cells == 0) { /* there are no rows, and so perhaps no columns */
        return SIZE_MAX;
    }
    const bool has_last =
        table->columns[table->range_count - 1].last + 1 == table->shape.header_cells;
    const bool extras_matter = table->dialect.delimiter.length > 0 || (has_names && has_last);
    return extras_matter ? table->shape.usual_cells : SIZE_MAX;
}

static const struct hint *hint_for_shape(const struct table *table,
                                         const struct record_settings *settings)
{
    static const struct hint NO_COLUMN =
        FILES_HINT("a number in --field is past the last column of the first rows",
                   "numbers are positions, never names, and --delimiter says where columns end");
    static const struct hint NO_DELIMITER =
        FILES_HINT("the first row has no tab, comma, semicolon, | or blank", "try --delimiter");
    const struct table_shape *shape = &table->shape;
    if (shape->most_cells == 0) {
        return NULL;
    }
    if (table->columns[table->range_count - 1].first >= shape->most_cells) {
        return &NO_COLUMN;
    }
    if (settings->has_names && shape->skips_rows) {
        return &LATE_HEADER_HINT;
    }
    const bool is_undivided = table->dialect.delimiter.length == 0 && shape->header_cells == 1;
    return is_undivided && !settings->has_delimiter ? &NO_DELIMITER : NULL;
}

/* Makes the layout. If `has_rows` is set, the current row is the header, or the first row of a
 * table that has no header. */
static enum detection choose_columns(struct attempt *attempt, bool has_rows, bool has_header)
{
    static const struct projection NO_CELLS;
    const struct record_settings *settings = attempt->settings;
    const struct projection *cells = has_header ? &attempt->rows.cells : &NO_CELLS;
    struct table_shape *shape = &attempt->table.shape;
    *shape = has_rows ? rows_shape(&attempt->rows) : (struct table_shape){0};
    if (!has_header && shape->header_cells < 2) { /* the first row may be a title */
        shape->usual_cells = shape->most_cells;
    }
    const enum detection detection =
        accept_table(attempt, settings->field_count + 2 * cells->count);
    if (detection == DETECTION_READY) {
        struct table *table = (struct table *)attempt->detector->layout;
        struct column_range *columns = (struct column_range *)(table + 1);
        table->columns = columns;
        const size_t shift = shape->has_row_names ? 1 : 0;
        table->range_count = header_choose_columns(settings, cells, shift, columns);
        table->most_fields = most_fields(table, settings->has_names);
        const struct hint *hint = hint_for_shape(table, settings);
        if (hint != NULL) {
            attempt->detector->hint = hint;
        }
    }
    return detection;
}

/* Deals with a sample that has no rows, or none with the names. If its first row is broken, a
 * layout is made even so, and the search reports the error. */
static enum detection do_without_header(struct attempt *attempt, struct segment sample)
{
    const struct rows *rows = &attempt->rows;
    const size_t count = count_rows(attempt, sample);
    if (rows->cells.failed) {
        return detector_fail(attempt->detector, strerror(ENOMEM));
    }
    if (count < SAMPLE_RECORDS && !sample.is_whole && rows->index.error == NULL) {
        return DETECTION_NEEDS_MORE;
    }
    if (count == 0) {
        return choose_columns(attempt, false, false);
    }
    return header_report_missing(attempt->detector, &rows->cells);
}

/* Whether a range such as 2-4 is also a name in the likeliest header. If so, that header becomes
 * the current row. */
static bool find_range_as_name(struct attempt *attempt, struct segment sample)
{
    struct rows *rows = &attempt->rows;
    const size_t first = rows->start;
    /* The rows must be read as find_header read them, and it may since have reset the quoting. */
    const struct table saved = attempt->table;
    attempt->table = rows->table;
    count_rows(attempt, sample);
    attempt->table = saved;
    const bool is_name = header_has_a_name(attempt->settings, &rows->cells);
    rows_seek(rows, is_name ? rows->start : first);
    return is_name;
}

static bool may_have_header(const struct record_settings *settings)
{
    for (size_t i = 0; i < settings->field_count; i++) {
        if (settings->fields[i].is_name) {
            return true;
        }
    }
    return settings->has_header;
}

/* Finds the header, and makes the layout. Unless the table's delimiter `is_certain`, the names of
 * --field may lead to another. */
static enum detection read_header(struct attempt *attempt, struct segment sample, bool is_certain)
{
    const struct record_settings *settings = attempt->settings;
    if (!may_have_header(settings) && dialect_clip_sample(sample).length < sample.length) {
        /* Its rows have too many cells to be measured, and nothing else needs them. */
        dialect_assume(&attempt->table, settings, attempt->table.dialect.delimiter);
        return choose_columns(attempt, false, false);
    }
    const bool is_found =
        settings->has_names && !is_certain
            ? find_header_and_delimiter(attempt, sample)
            : find_header(attempt, sample, attempt->table.dialect.delimiter, SAMPLE_RECORDS, 1);
    if (!is_found) {
        return do_without_header(attempt, sample);
    }
    if (attempt->needs_more) {
        return DETECTION_NEEDS_MORE;
    }
    const bool has_header = settings->has_header || find_range_as_name(attempt, sample);
    if (has_header) {
        attempt->detector->header_start += attempt->rows.start;
        attempt->detector->header_end += attempt->rows.end;
    }
    return choose_columns(attempt, true, has_header);
}

static enum detection read_first_sample(struct attempt *attempt, struct segment sample)
{
    const struct record_settings *settings = attempt->settings;
    struct delimiter *delimiter = &attempt->table.dialect.delimiter;
    const size_t skipped = read_sep_line(sample, delimiter);
    const struct segment rest = {sample.text + skipped, sample.length - skipped,
                                 .starts_input = skipped == 0, .is_whole = sample.is_whole};
    attempt->detector->header_start = attempt->detector->header_end = skipped;
    if (settings->has_delimiter) {
        *delimiter = settings->delimiter;
    }
    if (settings->has_delimiter || skipped > 0) {
        return read_header(attempt, rest, true);
    }
    const enum sniff_status sniffed =
        dialect_sniff_delimiter(&attempt->table, settings, rest, &attempt->rows);
    if (sniffed == SNIFFED_NO_RECORD) {
        return DETECTION_NEEDS_MORE;
    }
    if (sniffed == SNIFFED_UNCLEARLY && !settings->has_names) {
        return detector_fail(attempt->detector,
                             "the delimiter is unclear; name it with --delimiter");
    }
    attempt->lacks_blanks = delimiter->length == 0 && is_named_as_table(attempt->detector->name);
    if (attempt->lacks_blanks) {
        *delimiter = ONE_COLUMN;
    }
    attempt->table.may_have_columns = attempt->lacks_blanks && !settings->has_names;
    return read_header(attempt, rest, false);
}

/* Chooses the quoting anew, from a sample that starts at the record that raised a doubt. The sample
 * must have its full size, so that a pipe gives the same result as a file. It also grows until its
 * first record ends under the new quoting. */
static enum detection revise_quoting(struct attempt *attempt, struct segment sample)
{
    const struct layout_detector *detector = attempt->detector;
    struct rows *rows = &attempt->rows;
    attempt->table = *(const struct table *)detector->layout;
    if (detector->is_early) {
        return DETECTION_NEEDS_MORE;
    }
    const bool may_lack_quotes = detector->lines_before < SAMPLE_RECORDS;
    const bool has_doubt =
        dialect_resolve_doubt(&attempt->table, sample, may_lack_quotes, rows) != SIZE_MAX;
    if (!has_doubt) { /* the doubt lies in a broken record, which will end the search */
        attempt->table.doubts = 0;
    }
    rows_start(rows, &attempt->table, sample);
    const bool is_unsettled =
        !rows->cells.failed && !sample.is_whole &&
        (!has_doubt || (rows->index.body_end == 0 && sample.length < PATIENT_SAMPLE));
    return is_unsettled ? DETECTION_NEEDS_MORE : accept_table(attempt, 0);
}

enum detection table_detect(struct layout_detector *detector, struct segment sample)
{
    struct attempt attempt = {detector, detector->settings,
                              .table.base = {&table_format, .kernels = detector->kernels}};
    const enum detection detection = detector->layout == NULL ? read_first_sample(&attempt, sample)
                                                              : revise_quoting(&attempt, sample);
    rows_free(&attempt.rows);
    return detection;
}
