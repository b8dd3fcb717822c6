/* x */
#ifndef SELECT_RECORDS_FORMAT_H
#define SELECT_RECORDS_FORMAT_H

#include "base/bitmap.h"
#include "base/bits.h"
#include "base/buffer.h"
#include "base/simd/text.h"
#include "select/records/settings.h"

/* How a value is written in its record. */
enum coding {
    CODING_PLAIN,
    CODING_QUOTED,  /* plain, between quotes */
    CODING_DOUBLED, /* between quotes, and with each quote of its own doubled */
    CODING_WRAPPED, /* with line ends and blanks strewn in */
};

struct value {
    size_t at;  /* in the view */
    size_t raw; /* in the passage */
    size_t record;
    enum coding coding;
};

/* Copying may write so many bytes past the end of a value. */
enum { PROJECTION_SLACK = MASK_BITS };

/* It starts zeroed. */
struct projection {
    struct buffer text;
    struct value *values;
    size_t count;
    size_t capacity;
    bool failed; /* memory ran out */
};

void projection_free(struct projection *projection);

/* Where the bytes of the next value go. */
static inline uint8_t *projection_next(const struct projection *projection)
{
    return projection->text.data + projection->text.length;
}

/* Adds a value whose `length` bytes have been put at projection_next. */
static inline void projection_commit(struct projection *projection, size_t record, size_t raw,
                                     size_t length, enum coding coding)
{
    if (projection->count == projection->capacity) {
        struct value *values = array_reserve(projection->values, &projection->capacity,
                                             projection->count, sizeof *values);
        if (values == NULL) {
            projection->failed = true;
            return;
        }
        projection->values = values;
    }
    projection->values[projection->count++] =
        (struct value){projection->text.length, raw, record, coding};
    projection_next(projection)[length] = '\0';
    projection->text.length += length + 1;
}

/* The bytes of value number `index`, without their NUL. */
static inline kmp_bytes projection_value(const struct projection *projection, size_t index)
{
    const size_t at = projection->values[index].at;
    const size_t next =
        index + 1 < projection->count ? projection->values[index + 1].at : projection->text.length;
    return (kmp_bytes){projection->text.data + at, next - 1 - at};
}

/* Moves forward through a view, and through the passage that it was made from. */
struct value_cursor {
    const struct projection *projection;
    kmp_bytes segment;
    size_t index; /* of its value */
    size_t at;
    size_t raw;
};

struct raw_span {
    size_t start;
    size_t end;
};

struct value_cursor value_cursor_start(const struct projection *projection, kmp_bytes segment);

/* Moves to the value that holds the byte at `at`, if that is a later one. */
void value_cursor_seek(struct value_cursor *cursor, size_t at);

/* Moves to `end`, in its value, and returns the offset in the passage. `end` must not go back. */
size_t value_cursor_advance(struct value_cursor *cursor, size_t end);

/* Moves so too, and says where the bytes [start, end) of one value are written. That may take as
 * many steps as there are bytes. */
struct raw_span value_cursor_locate(struct value_cursor *cursor, size_t start, size_t end);

/* The most that is held of a record while its end is awaited. A FASTA sequence is not held. */
enum { LARGEST_RECORD = 128 << 20 };
#define RECORD_LIMIT "128 MiB"

/* How the records of one input are written, and which fields to take from them. */
struct layout {
    const struct record_format *format;
    const struct text_kernels *kernels;
    unsigned fastx_fields;
    struct delimiter delimiter;
    const size_t *columns; /* ascending; NULL means all */
    size_t column_count;
};

/* Some of an input. It starts where a record does, or else inside a FASTA sequence. */
struct segment {
    const uint8_t *text;
    size_t length;
    bool starts_input; /* so it may have a byte-order mark */
    bool starts_mid_line;
    bool is_whole; /* its last record ends with it */
};

/* A passage has four parts: the lead, which is more of a FASTA sequence begun earlier; the body, of
 * whole records; the tail, which starts a FASTA record; and the rest, which is an unfinished record
 * or title. An outline starts zeroed. */
struct record_index {
    struct segment segment;
    size_t lead_end;
    size_t body_end;
    size_t tail_end;
    size_t line_count;
    const char *error; /* what is wrong with the record at `body_end`, or NULL */
    size_t error_at;

    uint64_t *newlines;
    uint64_t *ends;       /* the last byte of each record in the body */
    uint64_t *separators; /* in a table, the delimiters and newlines outside quotes */
    uint64_t *marks;      /* scratch for the format, and then for the caller */
    size_t capacity;      /* of each of those, in masks */
};

/* How far the reading of one record has come, line by line. It starts zeroed. */
struct record_parser {
    size_t lines;
    bool is_quoted;
    size_t opened_at; /* the offset of the quote */
    size_t closed_by; /* the offset just past the last closing quote */
};

struct record_format {
    /* Values stand in the text as they are, but for doubled quotes. */
    bool is_verbatim;
    /* Where in a chunk, cut anywhere, a passage could probably start. */
    size_t (*guess_start)(const struct layout *layout, const uint8_t *text, size_t length);
    /* Takes in the last line of `record`, which starts at `from`. Returns true once the record is
     * complete; or, for FASTA, its title. */
    bool (*add_line)(const struct layout *layout, struct record_parser *parser,
                     struct segment record, size_t from);
    /* Fills in an outline that has its passage and its newlines. */
    void (*index)(const struct layout *layout, struct record_index *index);
    /* Adds the values of the record in [start, end), or of a lead or tail. The view has room for as
     * many bytes. */
    void (*project)(const struct layout *layout, const struct record_index *index, size_t start,
                    size_t end, struct projection *projection);
    /* Whether blank lines may stand between records, and belong to none. */
    bool has_gaps;
};

/* These two return false if memory runs out. */
bool record_index_make(struct record_index *index, const struct layout *layout,
                       struct segment segment);
bool record_index_start_view(const struct record_index *index, struct projection *projection);
void record_index_free(struct record_index *index);

/* The end of the record in the body that holds `at`. */
static inline size_t record_index_end_of(const struct record_index *index, size_t at)
{
    return min_size(bitmap_next(index->ends, at, index->body_end) + 1, index->body_end);
}

/* The start of the next record in the body, given the end of the last. */
static inline size_t record_index_skip_gap(const struct record_index *index,
                                           const struct layout *layout, size_t at)
{
    const uint8_t *text = index->segment.text;
    while (layout->format->has_gaps && at < index->body_end &&
           (text[at] == '\n' || text[at] == '\r')) {
        at++;
    }
    return at;
}

/* The start of the record in the body that holds `at`, or that follows the gap which does. */
static inline size_t record_index_start_of(const struct record_index *index,
                                           const struct layout *layout, size_t at)
{
    return record_index_skip_gap(index, layout, bitmap_past_last(index->ends, index->lead_end, at));
}

/* The offset just past the first newline from `at` on, or `length`. */
static inline size_t past_newline(const uint8_t *text, size_t length, size_t at)
{
    const uint8_t *newline = at < length ? memchr(text + at, '\n', length - at) : NULL;
    return newline != NULL ? (size_t)(newline + 1 - text) : length;
}

/* Where [start, end) ends without its LF or CRLF. */
static inline size_t before_line_end(const uint8_t *text, size_t start, size_t end)
{
    end -= end > start && text[end - 1] == '\n';
    return end - (end > start && text[end - 1] == '\r');
}

static inline size_t segment_bom_length(struct segment segment)
{
    return segment.starts_input ? utf8_bom_length(segment.text, segment.length) : 0;
}

#endif
