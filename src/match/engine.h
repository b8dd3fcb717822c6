/* An engine lists the exact matches of one term set, in one order. The view around it deals with
 * case, accents and boundaries, and hands it the folded text, which is called the haystack. */
#ifndef MATCH_ENGINE_H
#define MATCH_ENGINE_H

#include "match/term_set.h"

/* A large hash table is mostly out of the cache. So under -x, lines go through its filter
 * LINE_BATCH at a time, until about as many have passed. Those are then looked up together. */
enum { LINE_BATCH = 32, MOST_QUERIES = 2 * LINE_BATCH };

/* The lines that have been looked up, and are still to be reported. */
struct line_batch {
    size_t next;
    size_t count;
    size_t skipped; /* a match that starts before this offset is not wanted */
    struct term_query queries[MOST_QUERIES];
    size_t terms[MOST_QUERIES]; /* for each query, its term or NO_TERM */
};

/* An engine's search of one window. Offsets are into the haystack. */
struct engine_state {
    const struct term_set *set;
    struct chunk haystack; /* the chunk, folded if that is needed */
    size_t fed;            /* where the text given to the library starts in the haystack */
    size_t place;          /* where an engine for lines or words looks next */
    struct word_cursor words;
    struct line_batch lines;
    kmp_longest *longest; /* made by `prepare`, and freed by view_free */
    kmp_stream stream;
};

/* What lies at the end of a text that may go on. */
struct open_end {
    size_t partial; /* how many bytes may belong to a match that is not complete */
    size_t whole;   /* the length of the longest match that ends there, or 0 */
    size_t term;    /* of that match */
};

/* The methods of an engine. */
struct engine {
    const char *name;
    /* Whether the engine gives only the longest match at a place, and so needs the set's automaton,
     * which knows the shorter ones. Otherwise it gives each match that the boundary could allow. */
    bool gives_longest;
    /* Returns false if memory runs out. NULL if there is nothing to prepare. */
    bool (*prepare)(struct engine_state *state);
    void (*start)(struct engine_state *state, enum order order);
    /* It may also give matches that end in the margin before the bytes that the haystack owns. */
    bool (*next)(struct engine_state *state, struct span *span);
    void (*skip)(struct engine_state *state, size_t offset);
    /* For live input. It is called in place of `start`, and not after it. */
    struct open_end (*open_end)(struct engine_state *state);
};

const struct engine *engine_for(const struct term_set *set, enum order order);

/* The next offset after `at` that is worth trying as the start of a match. Under -w that skips the
 * rest of the word, and under -x the rest of the line. */
static inline size_t next_allowed_start(const struct engine_state *state, size_t at)
{
    const struct boundary *boundary = &state->set->boundary;
    const struct chunk *haystack = &state->haystack;
    if (boundary->extent == EXTENT_WORD) {
        while (at < haystack->end && boundary->is_word_byte[haystack->text[at]]) {
            at++;
        }
    } else if (boundary->extent == EXTENT_LINE && haystack->offset + at >= UTF8_BOM_LENGTH) {
        at +=
            state->set->kernels->find_end(haystack->text + at, haystack->end - at, boundary->ends);
    }
    return at + 1;
}

#endif
