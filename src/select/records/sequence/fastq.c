/* FASTQ: a title that begins with @, a sequence, a line that begins with +, and as many qualities
 * as the sequence has letters. The sequence and the qualities may be wrapped, but most records have
 * four lines. */
#include "select/records/sequence/sequence.h"

/* The parts of a record, which are the lines of a usual one. */
enum { TITLE, SEQUENCE, PLUS, QUALITIES, PART_COUNT };

/* A line of qualities may begin with @ or + too. So the guess is a line with @ that is followed by
 * at least one line with neither sign, and then by a line with +. */
static size_t guess_start(const struct layout *layout, const uint8_t *text, size_t length)
{
    (void)layout;
    size_t title = length; /* which means that there is none */
    size_t lines = 0;      /* since `title` */
    for (size_t at = past_newline(text, length, 0); at < length;
         at = past_newline(text, length, at), lines++) {
        if (text[at] == '+' && title < length && lines > 1) {
            return title;
        }
        if (text[at] == '@') {
            title = at;
            lines = 0;
        } else if (text[at] == '+') {
            title = length;
        }
    }
    return length;
}

static size_t skip_gap(const uint8_t *text, size_t at, size_t end)
{
    while (at < end && (text[at] == '\n' || text[at] == '\r' || text[at] == FASTX_COMMENT)) {
        at = text[at] == FASTX_COMMENT ? past_newline(text, end, at) : at + 1;
    }
    return at;
}

/* Takes in the line [start, end). The parser's part is then PART_COUNT if the record is complete,
 * and still TITLE after a gap. Returns NULL, or what is wrong. */
static const char *read_line(struct record_parser *parser, const uint8_t *text, size_t start,
                             size_t end)
{
    const size_t length = before_line_end(text, start, end) - start;
    /* Outside the qualities, a blank line is skipped as a comment is. */
    const uint8_t first = length > 0 ? text[start] : FASTX_COMMENT;
    if (parser->part == QUALITIES) {
        if (length > parser->awaited) {
            return "the qualities and the sequence of a FASTQ record differ in length";
        }
        parser->awaited -= length;
        if (parser->awaited == 0) {
            parser->part = PART_COUNT;
        }
    } else if (first == FASTX_COMMENT) {
        return NULL;
    } else if (parser->part == TITLE) {
        parser->part = SEQUENCE;
        return first == '@' ? NULL : "a FASTQ record must begin with @";
    } else if (first == '+') {
        parser->part = QUALITIES;
    } else {
        parser->awaited += length;
        return first != '@' ? NULL : "a line with + must follow the sequence of a FASTQ record";
    }
    return NULL;
}

static bool add_line(const struct layout *layout, struct record_parser *parser,
                     struct segment record, size_t from)
{
    (void)layout;
    /* A broken record and a line of a gap count as complete, so that the index deals with them. */
    const char *error = read_line(parser, record.text, from, record.length);
    return error != NULL || parser->part == TITLE || parser->part == PART_COUNT;
}

/* Goes through the newlines of a segment. */
struct line_walk {
    const uint64_t *next_mask;
    uint64_t mask; /* the newlines of the current mask that have not been passed */
    size_t base;   /* the offset of that mask's first byte */
    size_t left;   /* how many newlines of the segment have not been passed */
};

/* Returns the offset just past the next newline. `walk->left` must not be 0. */
static inline size_t past_next_newline(struct line_walk *walk)
{
    while (walk->mask == 0) {
        walk->mask = *walk->next_mask++;
        walk->base += MASK_BITS;
    }
    const size_t at = walk->base + lowest_bit(walk->mask);
    walk->mask &= walk->mask - 1;
    walk->left--;
    return at + 1;
}

/* If the record at `start` has the usual four lines, this moves the walk past them and returns
 * their end. Otherwise it returns `start`. */
static inline size_t read_usual_record(const uint8_t *text, struct line_walk *walk, size_t start)
{
    if (walk->left < PART_COUNT) {
        return start;
    }
    struct line_walk ahead = *walk;
    size_t starts[PART_COUNT + 1] = {start};
#pragma GCC unroll 4
    for (size_t line = SEQUENCE; line <= PART_COUNT; line++) {
        starts[line] = past_next_newline(&ahead);
    }
    /* A line that is blank, or begins with +, ; or @, has a first byte below 'A'. */
    if (text[start] != '@' || text[starts[SEQUENCE]] < 'A' || text[starts[PLUS]] != '+' ||
        before_line_end(text, starts[SEQUENCE], starts[PLUS]) - starts[SEQUENCE] !=
            before_line_end(text, starts[QUALITIES], starts[PART_COUNT]) - starts[QUALITIES]) {
        return start;
    }
    *walk = ahead;
    return starts[PART_COUNT];
}

/* Reads a record of any shape, or one line of a gap, and returns its end. Returns `start` if the
 * record is unfinished, or if it is broken, in which case the index has the error. */
static size_t read_any_record(struct record_index *index, struct line_walk *walk, size_t start)
{
    const struct segment segment = index->segment;
    struct record_parser parser = {0};
    size_t qualities = 0; /* where they start; an error among them is reported there */
    size_t at = start;
    for (size_t end = 0; walk->left > 0 || (segment.is_whole && at < segment.length); at = end) {
        end = walk->left > 0 ? past_next_newline(walk) : segment.length;
        if (parser.part != QUALITIES) {
            qualities = end;
        }
        index->error = read_line(&parser, segment.text, at, end);
        if (index->error != NULL) {
            index->error_at = min_size(at, qualities);
            return start;
        }
        if (parser.part == TITLE) {
            return end;
        }
        /* A last record with an empty sequence may lack its empty line of qualities. */
        if (parser.part == PART_COUNT || (parser.part == QUALITIES && parser.awaited == 0 &&
                                          end == segment.length && segment.is_whole)) {
            index->has_wraps = index->has_comments = true;
            bitmap_set(index->ends, end - 1);
            return end;
        }
    }
    if (segment.is_whole) {
        index->error = parser.part == QUALITIES
                           ? "the input ends before this FASTQ record's qualities have the length "
                             "of its sequence"
                           : "the input ends inside this FASTQ record";
        index->error_at = start;
    }
    return start;
}

static void make_index(const struct layout *layout, struct record_index *index)
{
    (void)layout;
    const struct segment segment = index->segment;
    /* The walk starts one mask before the text, so `base` wraps to 0 when it loads the first. */
    struct line_walk walk = {
        .next_mask = index->newlines, .base = -(size_t)MASK_BITS, .left = index->line_count};
    memset(index->ends, 0, masks_for(segment.length) * sizeof *index->ends);
    size_t done = 0;
    for (size_t end = 0; done < segment.length; done = end) {
        if ((end = read_usual_record(segment.text, &walk, done)) > done) {
            bitmap_set(index->ends, end - 1);
        } else if ((end = read_any_record(index, &walk, done)) == done) {
            break;
        }
    }
    index->body_end = index->tail_end = done;
}

static bool project(const struct layout *layout, const struct record_index *index, size_t start,
                    size_t end, struct projection *projection)
{
    const uint8_t *text = index->segment.text;
    const size_t at = min_size(bitmap_next(index->newlines, start, end) + 1, end);
    if (!fastx_project_title(layout, text, start, at, projection)) {
        return true;
    }
    size_t plus = at;
    size_t lines = 0;
    for (; plus < end && text[plus] != '+'; lines++) {
        plus = min_size(bitmap_next(index->newlines, plus, end) + 1, end);
    }
    if (lines == 1 && text[at] != FASTX_COMMENT) {
        const size_t length = before_line_end(text, at, plus) - at;
        memcpy(projection_next(projection), text + at, length);
        projection_commit(projection, start, at, length, CODING_PLAIN);
    } else {
        fastx_project_lines(layout, index, start, (struct raw_span){at, plus}, projection);
    }
    return true;
}

const struct record_format fastq_format = {
    .guess_start = guess_start,
    .add_line = add_line,
    .index = make_index,
    .project = project,
    .skip_gap = skip_gap,
    .find_escape = fastx_find_escape,
    .read_piece = fastx_read_piece,
    .id = fastx_id,
};
