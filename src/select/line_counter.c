#include "select/line_counter.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "select/run.h"

struct measure *measure_terms(const struct plan *plan)
{
    struct measure *measures = calloc(plan->facts.term_count + 1, sizeof *measures);
    for (size_t i = 0; measures != NULL && i < plan->facts.term_count; i++) {
        const kmp_bytes term = matcher_term(plan->matcher, i);
        const struct chunk whole = chunk_whole(term.data, term.length, 0);
        measures[i] = measure_text(plan, &whole, 0, term.length);
    }
    return measures;
}

static bool starts_character(const uint8_t *text, size_t length, size_t at)
{
    return utf8_start(text, length, at) == at;
}

/* The characters that start in the bytes [from, to) of a chunk. */
static size_t characters_in(const struct chunk *chunk, size_t from, size_t to)
{
    while (from < to && !starts_character(chunk->text, chunk->length, from)) {
        from++;
    }
    if (from == to) {
        return 0;
    }
    const size_t last = max_size(utf8_start(chunk->text, chunk->length, to - 1), from);
    return utf8_count(chunk->text + from, last - from) + 1;
}

struct measure measure_text(const struct plan *plan, const struct chunk *chunk, size_t from,
                            size_t to)
{
    return (struct measure){
        .lines = plan->selection.number_lines ? count_line_ends(plan, chunk->text, from, to) : 0,
        .characters = plan->selection.occurrences.count_chars ? characters_in(chunk, from, to) : 0};
}

/* The characters that start in a match. They are its term's, but for bytes at its edges that are
 * stray in the term and part of a character in the text. */
static uint64_t characters_in_match(const struct ruler *ruler, const struct plan *plan,
                                    struct span span)
{
    const struct chunk *chunk = &ruler->chunk;
    uint64_t count = ruler->of_terms[span.term].characters;
    const size_t length = span.end - span.start;
    for (size_t i = 0; !plan->facts.is_utf8 && i < length; i++) {
        if (i == UTF8_MAX && length > 2 * (size_t)UTF8_MAX) {
            i = length - UTF8_MAX;
        }
        count -= starts_character(chunk->text + span.start, length, i) &&
                 !starts_character(chunk->text, chunk->length, span.start + i);
    }
    return count;
}

void ruler_measure(struct ruler *ruler, const struct plan *plan, struct span span,
                   struct measure *start, struct measure *end)
{
    assert(span.end >= ruler->cursor);
    const struct measure step = measure_text(plan, &ruler->chunk, ruler->cursor, span.end);
    ruler->cursor = span.end;
    ruler->at_cursor.lines += step.lines;
    ruler->at_cursor.characters += step.characters;
    *start = *end = ruler->at_cursor;
    start->lines -= ruler->of_terms[span.term].lines;
    if (plan->selection.occurrences.count_chars) {
        start->characters -= characters_in_match(ruler, plan, span);
    }
}
