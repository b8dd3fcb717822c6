/* Searching a text that has been transformed. A fold rewrites a window of text so that all the ways
 * of writing a character become one, and keeps a map from the result back to the window. Case,
 * accents, escapes and colour codes are folds. No fold makes a text longer.
 *
 *     struct fold_writer writer = fold_begin(&folded, text, length, KEEP_ALL);
 *     fold_replace(&writer, from, to, bytes, count, false);     for each change, left to right
 *     if (fold_end(&writer)) { ... search folded.text, then fold_map_to_text(&folded.map, at) }
 *
 * Where the text is also searched as it is, only the surroundings of each change need be kept. The
 * stretches between those are then left out, as gaps. */
#ifndef MATCH_FOLD_FOLD_H
#define MATCH_FOLD_FOLD_H

#include <assert.h>

#include "base/buffer.h"
#include "base/simd/text.h"

/* What folding did to 64 bytes of a text, not counting its gaps. Something that shrinks *drops* its
 * last bytes: %41 becomes A, and drops two. Dropped bytes that belong to no character, such as
 * those of a colour code, are also *omitted*. */
struct fold_map_block {
    uint64_t dropped;      /* a bit for each byte */
    uint64_t omitted;      /* a subset of those bits */
    size_t dropped_before; /* how many bytes the earlier blocks dropped */
    size_t omitted_before;
};

/* The bytes [start, end) of a text, which were left out at offset `folded` of the result. */
struct fold_gap {
    size_t start;
    size_t end;
    size_t folded;
    size_t total; /* the length of this gap and of all before it */
};

/* Maps offsets between a text and its folded form. `blocks` has room for the whole text, and is
 * filled only as far as the last dropped byte. */
struct fold_map {
    struct fold_map_block *blocks;
    size_t count;
    size_t dropped; /* in all the blocks */
    size_t omitted;
    struct fold_gap *gaps;
    size_t gap_count;
};

static inline void fold_map_clear(struct fold_map *map)
{
    *map = (struct fold_map){.blocks = map->blocks, .gaps = map->gaps};
}

/* Notes that the bytes [from, to), which lie past all those noted so far, are dropped. */
static inline void fold_map_drop(struct fold_map *map, size_t from, size_t to, bool are_omitted)
{
    while (from < to) {
        for (; map->count <= from / MASK_BITS; map->count++) {
            map->blocks[map->count] = (struct fold_map_block){0, 0, map->dropped, map->omitted};
        }
        struct fold_map_block *block = &map->blocks[from / MASK_BITS];
        const size_t count = min_size(to - from, MASK_BITS - from % MASK_BITS);
        const uint64_t bits = UINT64_MAX >> (MASK_BITS - count) << from % MASK_BITS;
        block->dropped |= bits;
        map->dropped += count;
        if (are_omitted) {
            block->omitted |= bits;
            map->omitted += count;
        }
        from += count;
    }
}

/* The offset in the text that the byte at `folded` comes from. It is past any omitted bytes. */
size_t fold_map_to_text(const struct fold_map *map, size_t folded);

/* Where something that ends at `folded`, and is not empty, ends in the text. That is before any
 * omitted bytes that follow it. */
size_t fold_map_end_to_text(const struct fold_map *map, size_t folded);

/* The folded offset for an offset in the text. One inside a character stays inside it. One among
 * omitted bytes goes to the byte before them, if there is one. */
size_t fold_map_to_folded(const struct fold_map *map, size_t text);

/* Whether a gap lies between the folded offsets `from` and `to`, or at either. */
bool fold_map_has_gap(const struct fold_map *map, size_t from, size_t to);

/* Whether any of the bytes [from, to) of the text, which lie in no gap, is omitted. */
bool fold_map_omits(const struct fold_map *map, size_t from, size_t to);

/* The result of a fold. Its memory serves for one text after another. Zeroed, it may be freed. */
struct folded {
    uint8_t *text;
    size_t length;
    struct fold_map map;
};

/* A fold's reach is how many bytes it keeps on each side of a change. KEEP_ALL leaves no gaps. */
enum { LEAST_REACH = 128 };
#define KEEP_ALL (SIZE_MAX / 4)

/* Makes room for texts of up to `capacity` bytes, or returns false. Free the result either way. */
bool folded_init(struct folded *folded, size_t capacity);
void folded_free(struct folded *folded);

/* The folding of one text. Nothing is copied until the first change. */
struct fold_writer {
    const uint8_t *text;
    size_t length;
    size_t at;      /* the end of the last change, or 0 */
    size_t reach;   /* how many bytes are kept on each side of a change */
    size_t skipped; /* the total length of the gaps */
    struct folded *out;
};

static inline struct fold_writer fold_begin(struct folded *out, const uint8_t *text, size_t length,
                                            size_t reach)
{
    assert(reach >= LEAST_REACH);
    out->length = 0;
    fold_map_clear(&out->map);
    return (struct fold_writer){.text = text, .length = length, .reach = reach, .out = out};
}

/* For fold_replace: keeps the surroundings of the last change, and leaves a gap up to `end`. */
void fold_leave_gap(struct fold_writer *writer, size_t end);

/* Copies the text up to `from`, and puts the first `count` of `bytes` in the place of [from, to).
 * All four of `bytes` are read. If `count` is 0, `are_omitted` says whether the removed bytes
 * belong to no character, as a colour code does, or to the one before them, as an accent does. */
static ALWAYS_INLINE void fold_replace(struct fold_writer *writer, size_t from, size_t to,
                                       const uint8_t bytes[4], size_t count, bool are_omitted)
{
    assert(writer->at <= from && count <= to - from && to <= writer->length);
    if (from - writer->at > 2 * writer->reach) {
        fold_leave_gap(writer, from - writer->reach);
    }
    struct folded *out = writer->out;
    uint8_t *next = out->text + out->length;
    const size_t kept = from - writer->at;
    /* A copy of a fixed size needs no call, and the result has room for the excess. */
    if (kept <= MASK_BITS && writer->length - writer->at >= MASK_BITS) {
        memcpy(next, writer->text + writer->at, MASK_BITS);
    } else {
        memcpy(next, writer->text + writer->at, kept);
    }
    memcpy(next + kept, bytes, 4);
    out->length += kept + count;
    fold_map_drop(&out->map, from + count - writer->skipped, to - writer->skipped, are_omitted);
    writer->at = to;
}

/* Completes the result. Returns false if nothing has changed, and there is then no result. */
bool fold_end(struct fold_writer *writer);

/* Looks at a place that a fold's filter has marked, and may replace something there. Returns the
 * offset before which no further place need be looked at. */
typedef size_t fold_step(void *context, struct fold_writer *writer, size_t at);

/* Calls `step` at the places that `filter` marks, and then ends the fold as fold_end does. */
static ALWAYS_INLINE bool fold_marked(struct fold_writer *writer,
                                      const struct text_kernels *kernels,
                                      const struct triple_filter *filter, fold_step *step,
                                      void *context)
{
    size_t resume = 0;
    for (size_t base = 0; base < writer->length; base += MARKED_AT_ONCE) {
        uint16_t places[MARKED_AT_ONCE + LISTED_AT_ONCE];
        const size_t count =
            kernels->mark_triples(filter, writer->text + base, writer->length - base, places);
        for (size_t i = 0; i < count; i++) {
            if (base + places[i] >= resume) {
                resume = step(context, writer, base + places[i]);
            }
        }
    }
    return fold_end(writer);
}

#endif
