#include "match/nesting.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/utf8.h"

/* A memo stores a value plus TERM_BIAS, so NO_TERM wraps to 1, and 0 is left for "not known". */
enum { TERM_BIAS = 2 };

/* What has been worked out for one term. Threads that race to fill in a field store the same value.
 * The arrays are indexed by side. */
struct memo {
    _Atomic uint32_t longest[2]; /* for nesting_longest */
    _Atomic uint32_t allowed[2]; /* for nesting_next */
    _Atomic uint32_t count;      /* for nesting_count */
};

/* A memo for each term, and what is needed to fill one in. */
struct nesting {
    const kmp_dict *dict;
    const kmp_bytes *terms;
    const struct boundary *boundary;
    size_t shortest;
    struct memo memos[];
};

struct nesting *nesting_new(const kmp_dict *dict, const kmp_bytes *terms, size_t count,
                            const struct boundary *boundary)
{
    struct nesting *nesting = calloc(1, sizeof *nesting + count * sizeof *nesting->memos);
    if (nesting != NULL) {
        *nesting = (struct nesting){
            .dict = dict, .terms = terms, .boundary = boundary, .shortest = SIZE_MAX};
        for (size_t i = 0; i < count; i++) {
            nesting->shortest = min_size(nesting->shortest, terms[i].length);
        }
    }
    return nesting;
}

void nesting_free(struct nesting *nesting)
{
    free(nesting);
}

static bool recall(const _Atomic uint32_t *memo, size_t *term)
{
    const size_t stored = atomic_load_explicit(memo, memory_order_relaxed);
    *term = stored - TERM_BIAS;
    return stored != 0;
}

static size_t remember(_Atomic uint32_t *memo, size_t term)
{
    atomic_store_explicit(memo, (uint32_t)(term + TERM_BIAS), memory_order_relaxed);
    return term;
}

/* Searches `term` without its last byte for a prefix, or without its first for a suffix. */
static size_t find_longest(const kmp_dict *dict, kmp_bytes term, enum side side)
{
    const size_t length = term.length - 1;
    kmp_match match;
    if (side == SIDE_PREFIX) {
        return kmp_dict_prefix(dict, term.data, length, &match) ? match.pattern : NO_TERM;
    }
    kmp_stream stream;
    kmp_dict_stream(dict, &stream);
    kmp_stream_feed(&stream, (const uint8_t *)term.data + 1, length, true);
    while (kmp_stream_next_end(&stream, &match)) {
        if (match.end == length) {
            return match.pattern;
        }
    }
    return NO_TERM;
}

size_t nesting_longest(struct nesting *nesting, size_t term, enum side side)
{
    if (nesting == NULL || nesting->terms[term].length == nesting->shortest) {
        return NO_TERM;
    }
    _Atomic uint32_t *memo = &nesting->memos[term].longest[side];
    size_t found = NO_TERM;
    return recall(memo, &found)
               ? found
               : remember(memo, find_longest(nesting->dict, nesting->terms[term], side));
}

static size_t find_allowed(struct nesting *nesting, size_t term, enum side side)
{
    /* The term is searched as a text that lies past the start of a file, so it has no BOM. */
    const struct chunk outer =
        chunk_whole(nesting->terms[term].data, nesting->terms[term].length, UTF8_BOM_LENGTH);
    size_t inner = nesting_longest(nesting, term, side);
    for (; inner != NO_TERM; inner = nesting_longest(nesting, inner, side)) {
        const size_t length = nesting->terms[inner].length;
        if (side == SIDE_PREFIX
                ? boundary_allows_end(nesting->boundary, &outer, length)
                : boundary_allows_start(nesting->boundary, &outer, outer.length - length)) {
            break;
        }
    }
    return inner;
}

size_t nesting_next(struct nesting *nesting, size_t term, enum side side)
{
    if (nesting == NULL || nesting->terms[term].length == nesting->shortest) {
        return NO_TERM;
    }
    _Atomic uint32_t *memo = &nesting->memos[term].allowed[side];
    size_t found = NO_TERM;
    return recall(memo, &found) ? found : remember(memo, find_allowed(nesting, term, side));
}

size_t nesting_count(struct nesting *nesting, size_t term)
{
    if (nesting == NULL) {
        return 1;
    }
    size_t count = 0;
    _Atomic uint32_t *memo = &nesting->memos[term].count;
    if (recall(memo, &count)) {
        return count;
    }
    for (count = 0; term != NO_TERM; term = nesting_next(nesting, term, SIDE_SUFFIX)) {
        count++;
    }
    return remember(memo, count);
}
