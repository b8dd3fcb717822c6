/* The matches of a query in one chunk, with case and boundaries dealt with. One thread's tool. */
#ifndef MATCH_FINDER_H
#define MATCH_FINDER_H

#include "match/query.h"

/* The bytes [start, end) of a chunk's text. */
struct span {
    size_t start;
    size_t end;
    size_t term;
};

enum order {
    BY_END,   /* the longest match at each end; a chunk owns those whose last byte it owns */
    BY_START, /* the longest at each start; a chunk owns those whose first byte it owns */
};

struct finder {
    const struct query *query;
    enum order order;
    struct chunk view; /* the chunk, folded if case is ignored */
    size_t fed;        /* where in the view the matcher started */
    size_t place;      /* where an anchored query is looked up next */
    struct word_cursor words;
    uint8_t *folded;
    struct shifts shifts;
    kmp_longest *longest;
    kmp_stream stream;
};

/* For chunks that own up to `size` bytes. It must be freed even on failure. */
bool finder_init(struct finder *finder, const struct query *query, enum order order, size_t size);
void finder_free(struct finder *finder);

void finder_start(struct finder *finder, const struct chunk *chunk);

/* Stores the next match that is not empty, or returns false. */
bool finder_next(struct finder *finder, struct span *span);

/* Passes over the matches that start before `offset`, which is at or past the end of the last. */
void finder_skip(struct finder *finder, size_t offset);

/* The first owned byte from `from` on that belongs to a line in which the empty pattern matches,
 * or an offset at or past the end of the chunk. */
size_t finder_find_empty(const struct finder *finder, size_t from);

/* For live input that has paused at the end of the chunk's text: the offset up to which a chunk
 * can own the bytes, because no text that follows could change their matches. */
size_t finder_settled(struct finder *finder, const struct chunk *chunk);

/* The bytes [from, to) of the chunk as the matcher sees them, with no margins. */
struct chunk finder_view_of(const struct finder *finder, size_t from, size_t to);

/* Changes a match by end into the next shorter one with the same end, or returns false. */
bool finder_shorten(const struct finder *finder, struct span *span);

#endif
