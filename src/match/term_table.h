/* A hash table of the terms, for where the text shows how long a match would have to be: a whole
 * line under -x, or a whole token under -w. One lookup then replaces a walk down the trie. */
#ifndef MATCH_TERM_TABLE_H
#define MATCH_TERM_TABLE_H

#include "match/nesting.h"

/* Zeroed, it may be freed. */
struct term_table {
    const kmp_bytes *terms;
    size_t count; /* of distinct terms */
    size_t longest;
    bool ignores_case; /* of ASCII letters */
    uint32_t *slots;   /* each is a term's number plus 1, or 0 if empty */
    size_t slot_mask;
    unsigned shift; /* from a hash to its slot */
    /* Two filters reject text that is no term. The first goes by its first byte, before any
     * hashing. The second is a Bloom filter, which is read before the larger array of slots. */
    bool is_first[256];
    uint64_t *bloom;
};

/* The terms must outlive the table. Returns false if memory runs out. */
bool term_table_init(struct term_table *table, const kmp_bytes *terms, size_t count,
                     bool ignores_case);
void term_table_free(struct term_table *table);

/* The first term that equals the bytes [start, end) of the chunk's text, or NO_TERM. The text has a
 * byte at `start`. */
size_t term_table_find(const struct term_table *table, const struct chunk *chunk, size_t start,
                       size_t end);

/* One of many lookups that are made together, so that their cache misses overlap. */
struct term_query {
    size_t start; /* the caller sets these two, and the text has a byte at `start` */
    size_t end;
    uint64_t sketch; /* a quick hash of some of the bytes */
};

/* Moves the queries that may equal a term to the front, in order, and returns their number. */
size_t term_table_filter(const struct term_table *table, const struct chunk *chunk,
                         struct term_query *queries, size_t count);

/* Stores the term, or NO_TERM, for each of some queries that term_table_filter has kept. */
void term_table_look_up(const struct term_table *table, const struct chunk *chunk,
                        const struct term_query *queries, size_t count, size_t *terms);

#endif
