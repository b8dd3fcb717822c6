/* FASTQ: a title that begins with @, a sequence, a line that begins with +, and the qualities. */
#include "select/records/sequence/sequence.h"

enum { TITLE, SEQUENCE, PLUS, QUALITIES, LINE_COUNT };

/* Qualities may begin with @ too, but then the second line after them is a sequence. */
static size_t guess_start(const struct layout *layout, const uint8_t *text, size_t length)
{
    (void)layout;
    size_t at = past_newline(text, length, 0);
    for (size_t i = 0; i < 2 * (size_t)LINE_COUNT && at < length; i++) {
        const size_t next = past_newline(text, length, at);
        const size_t plus = text[at] == '@' ? past_newline(text, length, next) : length;
        if (plus < length && text[plus] == '+') {
            break;
        }
        at = next;
    }
    return at;
}

static bool add_line(const struct layout *layout, struct record_parser *parser,
                     struct segment record, size_t from)
{
    (void)layout;
    const bool is_gap =
        parser->lines == 0 && before_line_end(record.text, from, record.length) == from;
    return is_gap || ++parser->lines == LINE_COUNT;
}

/* Goes through the newlines of a segment. */
struct line_walk {
    const uint64_t *next_mask;
    uint64_t mask;
    size_t base;
    size_t left;
};

/* There is one left. */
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

static bool fail_at(struct record_index *index, size_t at, const char *error)
{
    index->error = error;
    index->error_at = at;
    return false;
}

/* `starts` has the start of each line of a record, and then its end. */
static inline bool check_record(struct record_index *index, const size_t starts[LINE_COUNT + 1])
{
    const uint8_t *text = index->segment.text;
    if (text[starts[TITLE]] != '@') {
        return fail_at(index, starts[TITLE], "a FASTQ record must begin with @");
    }
    if (starts[PLUS] == index->segment.length) {
        return fail_at(index, starts[TITLE], "the input ends inside this FASTQ record");
    }
    if (text[starts[PLUS]] != '+') {
        return fail_at(index, starts[PLUS],
                       "a + must follow the sequence, since a FASTQ record has four lines");
    }
    return before_line_end(text, starts[SEQUENCE], starts[PLUS]) - starts[SEQUENCE] ==
               before_line_end(text, starts[QUALITIES], starts[LINE_COUNT]) - starts[QUALITIES] ||
           fail_at(index, starts[QUALITIES],
                   "the qualities and the sequence of a FASTQ record differ in length");
}

static void make_index(const struct layout *layout, struct record_index *index)
{
    (void)layout;
    const struct segment segment = index->segment;
    struct line_walk walk = {index->newlines, 0, -(size_t)MASK_BITS, index->line_count};
    memset(index->ends, 0, masks_for(segment.length) * sizeof *index->ends);
    size_t done = 0;
    while (done < segment.length && (walk.left > 0 || segment.is_whole)) {
        size_t starts[LINE_COUNT + 1] = {done};
        starts[SEQUENCE] = walk.left > 0 ? past_next_newline(&walk) : segment.length;
        if (segment.text[done] != '@' &&
            before_line_end(segment.text, done, starts[SEQUENCE]) == done) {
            done = starts[SEQUENCE];
            continue;
        }
        if (walk.left < LINE_COUNT - 1 && !segment.is_whole) {
            break;
        }
#pragma GCC unroll 3
        for (size_t line = PLUS; line <= LINE_COUNT; line++) {
            starts[line] = walk.left > 0 ? past_next_newline(&walk) : segment.length;
        }
        if (!check_record(index, starts)) {
            break;
        }
        done = starts[LINE_COUNT];
        bitmap_set(index->ends, done - 1);
    }
    index->body_end = index->tail_end = done;
}

static void project(const struct layout *layout, const struct record_index *index, size_t start,
                    size_t end, struct projection *projection)
{
    const uint8_t *text = index->segment.text;
    const size_t at = min_size(bitmap_next(index->newlines, start, end) + 1, end);
    if (fastx_project_title(layout, text, start, at, projection)) {
        const size_t length = before_line_end(text, at, bitmap_next(index->newlines, at, end)) - at;
        memcpy(projection_next(projection), text + at, length);
        projection_commit(projection, start, at, length, CODING_PLAIN);
    }
}

const struct record_format fastq_format = {
    .is_verbatim = true,
    .guess_start = guess_start,
    .add_line = add_line,
    .index = make_index,
    .project = project,
    .id = fastx_id,
    .has_gaps = true,
};
