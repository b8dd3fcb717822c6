#include "select/line_counter.h"

#include "base/memory.h"
#include "base/utf8.h"
#include "select/plan.h"

struct text_counts *count_terms(const struct plan *plan)
{
    struct text_counts *all = calloc_array(plan->info.term_count, sizeof *all);
    for (size_t i = 0; all != NULL && i < plan->info.term_count; i++) {
        const kmp_bytes term = matcher_term(plan->matcher, i);
        const struct chunk whole = chunk_whole(term.data, term.length, 0);
        all[i] = count_text(plan, &whole, 0, term.length);
    }
    return all;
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

struct text_counts count_text(const struct plan *plan, const struct chunk *chunk, size_t from,
                              size_t to)
{
    return (struct text_counts){
        .lines = plan->selection.number_lines ? count_line_ends(plan, chunk->text, from, to) : 0,
        .characters = plan->selection.occurrences.count_chars ? characters_in(chunk, from, to) : 0};
}

/* The characters that start in a match. They are its term's, but for bytes at its edges that are
 * stray in the term and part of a character in the text. */
static uint64_t characters_in_match(const struct line_counter *counter, const struct plan *plan,
                                    struct span span)
{
    const struct chunk *chunk = &counter->chunk;
    uint64_t count = counter->of_terms[span.term].characters;
    const size_t length = span.end - span.start;
    for (size_t i = 0; !plan->info.is_utf8 && i < length; i++) {
        if (i == UTF8_MAX && length > 2 * (size_t)UTF8_MAX) {
            i = length - UTF8_MAX;
        }
        count -= starts_character(chunk->text + span.start, length, i) &&
                 !starts_character(chunk->text, chunk->length, span.start + i);
    }
    return count;
}

void line_counter_locate(struct line_counter *counter, const struct plan *plan, size_t term,
                         struct occurrence *occurrence)
{
    const size_t start = (size_t)(occurrence->start - counter->chunk.offset);
    const struct span span = {start, start + occurrence->length, term};
    assert(span.end >= counter->cursor);
    const struct text_counts step = count_text(plan, &counter->chunk, counter->cursor, span.end);
    counter->cursor = span.end;
    counter->at_cursor.lines += step.lines;
    counter->at_cursor.characters += step.characters;
    occurrence->line = counter->at_cursor.lines - counter->of_terms[term].lines + 1;
    if (plan->selection.occurrences.count_chars) {
        occurrence->end = counter->at_cursor.characters;
        occurrence->start = occurrence->end - characters_in_match(counter, plan, span);
    }
}
