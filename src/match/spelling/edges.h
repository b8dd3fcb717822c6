/* What each form asks of the text at the edges of a match. */
#ifndef MATCH_SPELLING_EDGES_H
#define MATCH_SPELLING_EDGES_H

#include "input/chunk.h"
#include "match/spelling/spellings.h"

/* What a match must be the whole of, as -w and -x ask. */
enum extent { EXTENT_ANY, EXTENT_WORD, EXTENT_LINE };

/* No rule looks at more than EDGE_REACH bytes on either side of a spelling, or adds more than that
 * to its end. No rule adds more than one byte to its start. */
enum { EDGE_REACH = 16 };

/* The bytes [start, end) of a text. */
struct edges {
    size_t start;
    size_t end;
};

/* What the search as a whole asks of edges. */
struct edge_settings {
    enum extent extent;    /* applied here only to UTF-16, which has its own word and line ends */
    bool keeps_characters; /* no match begins or ends inside a character of UTF-8 */
};

/* Whether a spelling that has been found at `edges` counts as a match. It may widen them. */
bool edges_fit(const struct spelling *spelling, struct edge_settings settings,
               const struct chunk *text, struct edges *edges);

/* Whether the text after a spelling can decide on its match. Indicators are not covered here. */
bool edges_see_ahead(const struct spelling *spelling, struct edge_settings settings);

#endif
