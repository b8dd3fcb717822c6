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
        .lines = plan->counts_lines ? count_line_ends(plan, chunk->text, from, to) : 0,
        .characters = plan->selection.occurrences.count_chars ? characters_in(chunk, from, to) : 0};
}

/* How many characters start in a match. That is the term's own count, less any bytes at its edges
 * that are stray in the term but inside a character in the text. The term "\xa9" counts as one
 * character, but none starts where it matches in "\xc3\xa9". */
static uint64_t characters_in_match(const struct line_counter *counter, const struct plan *plan,
                                    struct span span)
{
    const struct chunk *chunk = &counter->chunk;
    uint64_t count = counter->of_terms[span.term].characters;
    const size_t length = span.end - span.start;
    for (size_t i = 0; !plan->info.is_utf8 && i < length; i++) {
        if (i == UTF8_MAX && length > 2 * (size_t)UTF8_MAX) {
            i = length - UTF8_MAX; /* only the edges can differ, so skip the middle */
        }
        count -= starts_character(chunk->text + span.start, length, i) &&
                 !starts_character(chunk->text, chunk->length, span.start + i);
    }
    return count;
}

static void move_place(struct counted_place *place, const struct plan *plan,
                       const struct chunk *chunk, size_t to)
{
    struct text_counts *counts = &place->counts;
    if (to >= place->at) {
        const struct text_counts step = count_text(plan, chunk, place->at, to);
        counts->lines += step.lines;
        counts->characters += step.characters;
    } else {
        const struct text_counts step = count_text(plan, chunk, to, place->at);
        counts->lines -= step.lines;
        counts->characters -= step.characters;
    }
    place->at = to;
}

void line_counter_locate(struct line_counter *counter, const struct plan *plan, size_t term,
                         struct occurrence *occurrence)
{
    const size_t start = (size_t)(occurrence->start - counter->chunk.offset);
    const struct span span = {start, start + occurrence->length, term, occurrence->form};
    assert(span.end >= counter->end.at);
    move_place(&counter->end, plan, &counter->chunk, span.end);
    const bool counts_characters = plan->selection.occurrences.count_chars;
    struct text_counts at_start = counter->end.counts;
    if (plan->info.has_forms) {
        move_place(&counter->start, plan, &counter->chunk, span.start);
        at_start = counter->start.counts;
    } else {
        at_start.lines -= counter->of_terms[term].lines;
        at_start.characters -= counts_characters ? characters_in_match(counter, plan, span) : 0;
    }
    occurrence->line = at_start.lines + 1;
    if (counts_characters) {
        occurrence->start = at_start.characters;
        occurrence->end = counter->end.counts.characters;
    }
}
