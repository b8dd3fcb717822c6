#include "select/ruler.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "select/run.h"

bool ruler_init(struct ruler *ruler, const struct query *query, bool lines, bool characters)
{
    *ruler = (struct ruler){.query = query, .counts_lines = lines, .counts_characters = characters};
    if (!lines && !characters) {
        return true;
    }
    ruler->of_terms = calloc(query->term_count + 1, sizeof *ruler->of_terms);
    for (size_t i = 0; ruler->of_terms != NULL && i < query->term_count; i++) {
        const kmp_bytes term = query->terms[i];
        ruler->of_terms[i] =
            (struct measure){.lines = count_line_ends(query, term.data, 0, term.length),
                             .characters = utf8_count(term.data, term.length)};
    }
    return ruler->of_terms != NULL;
}

void ruler_free(struct ruler *ruler)
{
    free(ruler->of_terms);
}

static bool starts_character(const uint8_t *text, size_t length, size_t at)
{
    return utf8_start(text, length, at) == at;
}

size_t characters_in(const struct chunk *chunk, size_t from, size_t to)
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

void ruler_start_chunk(struct ruler *ruler, const struct chunk *chunk)
{
    ruler->at_cursor = ruler->at_chunk;
    ruler->cursor = chunk->begin;
}

void ruler_end_chunk(struct ruler *ruler, size_t lines, size_t characters)
{
    ruler->at_chunk.lines += lines;
    ruler->at_chunk.characters += characters;
}

/* The characters that start in a match. They are its term's, but for bytes at its edges that are
 * stray in the term and part of a character in the text. */
static uint64_t characters_in_match(const struct ruler *ruler, const struct chunk *chunk,
                                    struct span span)
{
    uint64_t count = ruler->of_terms[span.term].characters;
    const size_t length = span.end - span.start;
    for (size_t i = 0; !ruler->query->is_utf8 && i < length; i++) {
        if (i == UTF8_MAX && length > 2 * (size_t)UTF8_MAX) {
            i = length - UTF8_MAX;
        }
        count -= starts_character(chunk->text + span.start, length, i) &&
                 !starts_character(chunk->text, chunk->length, span.start + i);
    }
    return count;
}

void ruler_measure(struct ruler *ruler, const struct chunk *chunk, struct span span,
                   struct measure *start, struct measure *end)
{
    *start = (struct measure){0};
    if (ruler->counts_lines) {
        ruler->at_cursor.lines +=
            count_line_ends(ruler->query, chunk->text, ruler->cursor, span.end);
        start->lines = ruler->at_cursor.lines - ruler->of_terms[span.term].lines;
    }
    if (ruler->counts_characters) {
        ruler->at_cursor.characters += characters_in(chunk, ruler->cursor, span.end);
        start->characters = ruler->at_cursor.characters - characters_in_match(ruler, chunk, span);
    }
    ruler->cursor = span.end;
    *end = ruler->at_cursor;
}
