/* An engine lists the matches in a text exactly, in one order. The finder around it deals with case
 * and boundaries. */
#ifndef MATCH_ENGINE_H
#define MATCH_ENGINE_H

#include "match/compiled.h"

/* One pass of an engine over a chunk. Offsets are into the view. */
struct pass {
    const struct matcher *matcher;
    struct chunk view; /* the chunk, folded if case is ignored */
    size_t fed;        /* where in the view the library's own offsets start */
    size_t place;      /* where the anchored engine looks next */
    struct word_cursor words;
    kmp_longest *longest;
    kmp_stream stream;
};

struct engine {
    /* Returns false if memory runs out. NULL if there is nothing to prepare. */
    bool (*prepare)(struct pass *pass);
    void (*start)(struct pass *pass, enum order order);
    /* It may give matches that the view does not own, before its first byte. */
    bool (*next)(struct pass *pass, struct span *span);
    void (*skip)(struct pass *pass, size_t offset);
};

const struct engine *engine_for(const struct matcher *matcher, enum order order);

/* For a text that may go on: how many bytes at the end of the view may belong to a match that is
 * not complete, or, with `whole_too`, that ends there. */
size_t engine_open_length(struct pass *pass, bool whole_too);

/* An offset past `at`, with none between them at which the boundary lets a match start. */
static inline size_t next_place(const struct pass *pass, size_t at)
{
    const struct boundary *boundary = &pass->matcher->boundary;
    const struct chunk *view = &pass->view;
    if (boundary->extent == EXTENT_WORD) {
        while (at < view->end && boundary->is_word_byte[view->text[at]]) {
            at++;
        }
    } else if (boundary->extent == EXTENT_LINE && view->offset + at >= UTF8_BOM_LENGTH) {
        at +=
            pass->matcher->facts.kernels->find_end(view->text + at, view->end - at, boundary->ends);
    }
    return at + 1;
}

#endif
