/* The interface of a record format, such as CSV or FASTA. A `record_kind` detects the layout of
 * each input from a sample. The layout's format indexes a segment of text, which marks where
 * records and fields end. The format can then project a record: copy the values of its chosen
 * fields out to be searched.
 *
 *     record_index_make(&index, layout, segment);
 *     projection_start(&projection, &index);
 *     layout->format->project(layout, &index, start, end, &projection);    for each record
 *
 * A format may *stream* the last field of a record, as FASTA does its sequence. Such a field is
 * never gathered, and may run over any number of segments. */
#ifndef SELECT_RECORDS_FORMAT_H
#define SELECT_RECORDS_FORMAT_H

#include "base/bitmap.h"
#include "base/hint.h"
#include "base/simd/text.h"
#include "select/records/settings.h"

/* The most bytes of a record that are held while its end is awaited. This keeps a quote that never
 * closes from drawing a whole input into memory. A streamed field has no limit. */
enum { LARGEST_RECORD = 128 << 20 };
#define RECORD_LIMIT "128 MiB"

/* How the records of one input are written, and which fields to take from them. Each format has a
 * larger struct that begins with this one. The layout_detector owns it. */
struct layout {
    const struct record_format *format;
    const struct text_kernels *kernels;
    bool searches_streamed; /* the streamed field is among the chosen ones */
    bool has_cr_lines;      /* see cr_lines.h; the detector sets it */
    struct layout *earlier; /* the next in the detector's `all_layouts` */
};

/* Some borrowed text of an input. It starts where a record does, or else inside a streamed
 * field. */
struct segment {
    const uint8_t *text;
    size_t length;
    bool starts_input; /* so it may have a byte-order mark */
    bool starts_mid_line;
    bool is_whole; /* no text follows, so its last record ends here even without a newline */
    bool starts_in_comment; /* it starts in the middle of a comment line of FASTA */
};

/* Where the records of a segment are. A segment has four parts, any of which may be empty:
 *
 *     lead   [0, lead_end)          more of a streamed field that an earlier segment began
 *     body   [lead_end, body_end)   whole records
 *     tail   [body_end, tail_end)   a record that stops somewhere in its streamed field
 *     rest   from tail_end on       an unfinished record, or all from an error or a doubt on
 *
 * Zeroed, an index is ready for use. It owns `copy`, `cache` and the bitmaps, and borrows the text.
 * Its messages and its hint are constants. */
struct record_index {
    struct segment segment; /* its text is `copy`, if the layout has CR lines */
    const uint8_t *written; /* the text as the input has it */
    struct buffer copy;
    size_t lead_end;
    size_t body_end;
    size_t tail_end;
    size_t line_count; /* the newlines in all four parts */
    const char *error; /* what is wrong with the record at `body_end`, or NULL */
    size_t error_at;
    /* NULL, or the message for the first record in the body that exceeds a limit of the format.
     * Unlike an error, a refusal does not keep the later records from being searched. */
    const char *refusal;
    size_t refusal_at;
    const struct hint *hint; /* about something in the body that the layout may misread; or NULL */
    /* Unless this is 0, the layout may not fit the record at `body_end`, and a new sample is due
     * from there. The format knows what the number means. */
    unsigned doubt;
    bool has_wraps;       /* some value may be wrapped over lines, whose ends are no part of it */
    bool has_comments;    /* comment lines may stand among the lines of a value */
    bool ends_in_comment; /* the tail stops in the middle of a comment line */

    /* Bitmaps with a bit for each byte of the segment. They share one block, at `newlines`. */
    uint64_t *newlines;
    uint64_t *ends;       /* the last byte of each record in the body */
    uint64_t *separators; /* for the format to mark the ends of fields */
    uint64_t *marks;      /* scratch for the format, and then for the caller */
    size_t capacity;      /* of each bitmap, in masks */

    /* The format's `cache_size` bytes, for what it learns while it projects this segment. */
    void *cache;
    size_t cache_size;
};

/* How a value is written in its record, as bits. */
enum {
    CODING_PLAIN = 0,
    CODING_QUOTED = 1,
    /* Its text has bytes that are no part of it, such as escapes or line ends, so only the format's
     * `read_piece` can map offsets back. */
    CODING_ESCAPED = 2,
    /* A replacement can take the place of the match alone, and the rest of the value stays as it is
     * written. Without this bit, the whole value is encoded anew. */
    CODING_SPLICEABLE = 4,
};

/* Where one value is. A record may have millions, so the offsets are narrow. */
struct field_value {
    uint32_t at;     /* in the projection */
    uint32_t raw;    /* in the segment */
    uint32_t record; /* the offset of its record in the segment */
    uint32_t coding;
};

/* The text that is searched in place of some records: the values of their chosen fields, decoded,
 * each followed by a NUL. The matcher takes a NUL for a line end, so no match leaves its value, and
 * -x means all of one. Zeroed, it is empty. */
struct projection {
    struct buffer text;
    struct field_value *values;
    size_t count;
    size_t capacity;
    bool failed; /* memory ran out */
};

/* A format may write this many bytes past the end of a value when it copies the value. */
enum { PROJECTION_SLACK = MASK_BITS };

/* The bytes [start, end) of a segment. */
struct raw_span {
    size_t start;
    size_t end;
};

/* Some bytes of a value, and where they are written: one escape, or a run that has none. */
struct value_piece {
    struct raw_span raw;
    size_t length; /* when decoded */
};

/* How far the reading of one record has come, line by line. Zeroed, it is at the start. */
struct record_parser {
    /* For a format that has quotes. */
    bool is_quoted;
    size_t opened_at;   /* the offset of the quote */
    size_t text_until;  /* any quote or backslash before this offset is only text */
    size_t escaped_end; /* the offset just past what the last backslash escaped */

    /* For FASTQ, where a record ends once it has as many qualities as letters. */
    unsigned part;  /* which part of the record the next line belongs to */
    size_t awaited; /* how many qualities are still to come */
};

/* One way of writing records. */
struct record_format {
    size_t cache_size; /* see record_index; it may be 0 */

    /* Guesses the first offset at which a segment can start, in a chunk that was cut anywhere.
     * Returns `length` if there is none. A wrong guess costs only a second scan. */
    size_t (*guess_start)(const struct layout *layout, const uint8_t *text, size_t length);

    /* Takes in the last line of `record`, which starts at `from`. Returns true once the record is
     * complete, or has come to its streamed field. */
    bool (*add_line)(const struct layout *layout, struct record_parser *parser,
                     struct segment record, size_t from);

    /* Fills in an index whose `segment`, `newlines` and `line_count` are set. */
    void (*index)(const struct layout *layout, struct record_index *index);

    /* Adds the values of the record in [start, end), or of a lead or tail; there may be none.
     * projection_start has made room for their bytes. Returns false if the record is a *misfit*:
     * one that may be misread, such as a row with too many fields. */
    bool (*project)(const struct layout *layout, const struct record_index *index, size_t start,
                    size_t end, struct projection *projection);

    /* What to say of a misfit that has a match in its text, and none in its values. */
    const struct hint *misfit_hint;

    /* Returns a chosen field that no record so far has had, or NULL. While one is missing, every
     * record is projected. The method is NULL where the layout shows that the fields exist. */
    const struct field *(*missing_field)(const struct layout *layout);

    /* The first offset in the body, from `at` on, where a value may hold one of the `wanted` bytes
     * in a way that a search of the segment would not see; or the end of the body. A format that
     * cannot tell returns `at`. */
    size_t (*find_escape)(const struct layout *layout, const struct record_index *index,
                          const bool wanted[256], size_t at);

    /* Returns where the next record starts from `at` on, or `end`. A gap is text between records,
     * such as a blank line in FASTQ. The method is NULL if the format has no gaps. */
    size_t (*skip_gap)(const uint8_t *text, size_t at, size_t end);

    /* Returns the first piece of an escaped value from offset `raw` of `text` on. A run has at most
     * `most` bytes, and `most` is at least 1. An escape is never divided, so it may have more. At
     * the end of `text` the piece is empty. */
    struct value_piece (*read_piece)(const struct layout *layout, unsigned coding, kmp_bytes text,
                                     size_t raw, size_t most);

    /* Quotes or escapes `value`, so that it can be written in place of the bytes `raw` of a record.
     * `coding` is that of the old value; if it is spliceable, `value` is only the replacement of
     * one match. The method may widen `raw`, and returns false if memory runs out. It is NULL if
     * records cannot be rewritten. */
    bool (*encode)(const struct layout *layout, struct buffer *value, unsigned coding,
                   kmp_bytes record, struct raw_span *raw);

    /* Returns the id of the record that `text` starts with, as a part of `text`. A format that has
     * this method reports an occurrence by id and position in the value. Where the method is NULL,
     * occurrences have offsets in the input. */
    kmp_bytes (*id)(const uint8_t *text, size_t length);
};

enum { DETECTOR_ERROR_SIZE = 1024 };

/* What is known of an input's layout. The selector fills in the first group of members, and the
 * kind's `detect` the second. `settings`, `kernels` and `name` are borrowed. */
struct layout_detector {
    const struct record_settings *settings;
    const struct text_kernels *kernels;
    const char *name;      /* of the input */
    uint64_t lines_before; /* how many lines of the input precede the sample */
    bool is_early;         /* live input has paused before the sample had its size */
    bool has_cr_lines;     /* see cr_lines.h; the samples are then copies with LF */

    struct layout *layout; /* the one in use, or NULL */
    /* The detector owns this list, and scans may use any layout in it until detector_reset. */
    struct layout *all_layouts;
    /* Offsets in the sample, which are equal if it has no header. What precedes the header is not
     * searched, and the records start at its end. */
    size_t header_start;
    size_t header_end;
    const struct hint *hint; /* about a layout that may not be what was meant; or NULL */
    char error[DETECTOR_ERROR_SIZE];
    bool lacks_name; /* the error is that no header has a name of --field */
};

enum detection { DETECTION_READY, DETECTION_NEEDS_MORE, DETECTION_FAILED };

/* What an option such as --field or --fastx asks for. */
struct record_kind {
    /* How many lines a sample has at first, not counting blank ones and those that begin with #. */
    size_t sample_lines;

    /* Returns false, and stores the reason, if the settings make no sense for this kind. */
    bool (*check)(const struct record_settings *settings, char error[DETECTOR_ERROR_SIZE]);

    /* Works out a layout, and puts it in use. `sample` is whole lines, so that the result does not
     * depend on how the input is cut into chunks. The sample starts the input or, if there is a
     * layout already, starts at the record that an index had a doubt about. DETECTION_NEEDS_MORE
     * asks for a longer sample, and is not allowed if the sample `is_whole`. */
    enum detection (*detect)(struct layout_detector *detector, struct segment sample);
};

/* Stores the reason, and returns DETECTION_FAILED. */
enum detection detector_fail(struct layout_detector *detector, const char *reason);

/* Takes ownership of a layout, which is one block from malloc, and puts it in use. NULL stands for
 * a malloc that failed, and is reported as that. */
enum detection detector_accept(struct layout_detector *detector, struct layout *layout);

/* Frees the layouts, and forgets all else that was learnt of the input. */
void detector_reset(struct layout_detector *detector);

/* Indexes a segment, whose text must outlive the use of the index. Returns false if memory runs
 * out, or if the segment has about 2 GiB or more. */
bool record_index_make(struct record_index *index, const struct layout *layout,
                       struct segment segment);

/* Empties a projection, and makes room for the bytes of all the values of the indexed segment, so
 * that its text does not move while they are added. Returns false if memory runs out. */
bool projection_start(struct projection *projection, const struct record_index *index);

void record_index_free(struct record_index *index);
void projection_free(struct projection *projection);

/* Where the bytes of the next value go. */
static inline uint8_t *projection_next(const struct projection *projection)
{
    return projection->text.data + projection->text.length;
}

/* Adds a value whose `length` bytes have been put at projection_next. `record` and `raw` are the
 * offsets in the segment of its record and of its own first byte. */
static inline void projection_commit(struct projection *projection, size_t record, size_t raw,
                                     size_t length, unsigned coding)
{
    const struct field_value value = {(uint32_t)projection->text.length, (uint32_t)raw,
                                      (uint32_t)record, coding};
    if (!ARRAY_APPEND(projection->values, projection->count, projection->capacity, value)) {
        projection->failed = true;
        return;
    }
    projection_next(projection)[length] = '\0';
    projection->text.length += length + 1;
}

/* Drops the values from number `count` on. */
static inline void projection_truncate(struct projection *projection, size_t count)
{
    if (count < projection->count) {
        projection->text.length = projection->values[count].at;
        projection->count = count;
    }
}

/* The bytes of value number `index`, without their NUL. */
static inline kmp_bytes projection_value(const struct projection *projection, size_t index)
{
    const size_t at = projection->values[index].at;
    const size_t next =
        index + 1 < projection->count ? projection->values[index + 1].at : projection->text.length;
    return (kmp_bytes){projection->text.data + at, next - 1 - at};
}

/* The end of the record in the body that holds `at`. */
static inline size_t record_index_end_of(const struct record_index *index, size_t at)
{
    return min_size(bitmap_next(index->ends, at, index->body_end) + 1, index->body_end);
}

/* The start of the next record in the body, given the end of the last. */
static inline size_t record_index_skip_gap(const struct record_index *index,
                                           const struct layout *layout, size_t at)
{
    return layout->format->skip_gap != NULL
               ? layout->format->skip_gap(index->segment.text, at, index->body_end)
               : at;
}

/* The start of the record in the body that holds `at`. If `at` is in a gap, that is the start of
 * the next record. */
static inline size_t record_index_start_of(const struct record_index *index,
                                           const struct layout *layout, size_t at)
{
    return record_index_skip_gap(index, layout, bitmap_past_last(index->ends, index->lead_end, at));
}

/* The offset of the first `byte` in [at, end), or `end`. */
static inline size_t find_byte(const uint8_t *text, uint8_t byte, size_t at, size_t end)
{
    const uint8_t *found = at < end ? memchr(text + at, byte, end - at) : NULL;
    return found != NULL ? (size_t)(found - text) : end;
}

/* The offset just past the first newline from `at` on, or `length`. */
static inline size_t past_newline(const uint8_t *text, size_t length, size_t at)
{
    return min_size(find_byte(text, '\n', at, length) + 1, length);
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
