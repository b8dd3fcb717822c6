/* An engine lists the matches in a text exactly, in one order. The finder around it deals with case
 * and boundaries. */
#ifndef MATCH_ENGINE_H
#define MATCH_ENGINE_H

#include "match/compiled.h"

/* An engine's search of one window. Offsets are into the haystack. */
struct engine_state {
    const struct matcher *matcher;
    struct chunk haystack; /* the chunk, folded if that is needed */
    size_t fed;            /* where in the haystack the library's own offsets start */
    size_t place;          /* where the anchored engine looks next */
    struct word_cursor words;
    kmp_longest *longest;
    kmp_stream stream;
};

/* The methods of an engine. */
struct engine {
    /* Returns false if memory runs out. NULL if there is nothing to prepare. */
    bool (*prepare)(struct engine_state *state);
    void (*start)(struct engine_state *state, enum order order);
    /* It may give matches that the haystack does not own, before its first byte. */
    bool (*next)(struct engine_state *state, struct span *span);
    void (*skip)(struct engine_state *state, size_t offset);
};

const struct engine *engine_for(const struct matcher *matcher, enum order order);

/* For a text that may go on: how many bytes at the end of the haystack may belong to a match that
 * is not complete, or, with `whole_too`, that ends there. */
size_t engine_open_length(struct engine_state *state, bool whole_too);

/* An offset past `at`, with none between them at which the boundary lets a match start. */
static inline size_t next_allowed_start(const struct engine_state *state, size_t at)
{
    const struct boundary *boundary = &state->matcher->boundary;
    const struct chunk *haystack = &state->haystack;
    if (boundary->extent == EXTENT_WORD) {
        while (at < haystack->end && boundary->is_word_byte[haystack->text[at]]) {
            at++;
        }
    } else if (boundary->extent == EXTENT_LINE && haystack->offset + at >= UTF8_BOM_LENGTH) {
        at += state->matcher->info.kernels->find_end(haystack->text + at, haystack->end - at,
                                                     boundary->ends);
    }
    return at + 1;
}

#endif
