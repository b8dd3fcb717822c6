/* The vector loops that read text for its lines, its encoding and its case. They are compiled once
 * for each instruction set, and called through a table, as in `kernels->find_end(text, length,
 * ends)`. */
#ifndef BASE_SIMD_TEXT_H
#define BASE_SIMD_TEXT_H

#include <stdbool.h>

#include "base/bitmap.h"
#include "base/isa.h"

/* The bytes that end a line. They are the same byte if only one does. */
struct line_ends {
    uint8_t terminator;
    uint8_t other;
};

static inline bool is_line_end(struct line_ends ends, uint8_t byte)
{
    return byte == ends.terminator || byte == ends.other;
}

/* The result of count_marked. */
struct line_counts {
    size_t lines;
    size_t marked;
};

enum { MAX_FOLD_RULES = 6, MAX_FOLD_EXCEPTIONS = 3 };

/* The UTF-8 characters whose first two bytes are in these ranges, each given as its least value and
 * the difference to its greatest. */
struct character_range {
    uint8_t lead;
    uint8_t lead_span;
    uint8_t second;
    uint8_t second_span;
};

/* Folds the two-byte characters in a range by adding to each byte. */
struct fold_rule {
    struct character_range range;
    uint8_t lead_delta;
    uint8_t second_delta;
};

/* A to Z become a to z, and the rules apply. Characters in an exception are left to the caller. */
struct fold_rules {
    size_t rule_count;
    size_t exception_count;
    struct fold_rule rules[MAX_FOLD_RULES];
    struct character_range exceptions[MAX_FOLD_EXCEPTIONS];
};

/* A bit for each hash of the first eight bytes of a token, padded with zeros. See word_filter.h. */
struct token_table {
    uint8_t *bits;          /* the kernels only borrow them */
    unsigned shift;         /* 64 less the number of bits in a hash */
    uint64_t mask;          /* the bits of a token that are hashed */
    uint8_t nontoken_first; /* a range of bytes that are candidates without being in a token */
    uint8_t nontoken_count;
};

/* How many of 64 bytes of text have eight bytes after them. */
enum { TOKEN_STARTS = MASK_BITS - 8 };

static inline size_t token_hash(struct token_table table, uint64_t token)
{
    return (size_t)((token & table.mask) * HASH_FACTOR >> table.shift);
}

/* Marks the places where certain sequences of three bytes may start. Each kind of sequence has one
 * of eight buckets, a bit each. A place is marked if some bucket allows both nibbles of each of the
 * three bytes from there on. Bytes past the end of the text count as NULs. Some other places,
 * with bytes that differ only in their top bit, may be marked too. */
struct triple_filter {
    uint8_t low[3][16];
    uint8_t high[3][16];
};

enum { TRIPLE_BUCKETS = 8, MARKED_AT_ONCE = MASK_BITS * MASK_BITS };

/* Lets the byte at `offset` in the sequences of a bucket be any from `least` to `most`. */
static inline void triple_filter_allow(struct triple_filter *filter, size_t bucket, size_t offset,
                                       uint8_t least, uint8_t most)
{
    for (unsigned byte = least; byte <= most; byte++) {
        filter->low[offset][byte % 16] |= (uint8_t)(1U << bucket);
        filter->high[offset][byte / 16] |= (uint8_t)(1U << bucket);
    }
}

/* The kernels, compiled for one instruction set. */
struct text_kernels {
    /* The offset of the first line end, or `length`. */
    size_t (*find_end)(const uint8_t *text, size_t length, struct line_ends ends);
    /* The offset just after the last line end, or 0. */
    size_t (*find_start)(const uint8_t *text, size_t length, struct line_ends ends);
    /* The offset of the first NUL, or `length`. */
    size_t (*find_nul)(const uint8_t *text, size_t length);
    size_t (*count_ends)(const uint8_t *text, size_t length, struct line_ends ends);
    /* Counts the line ends, and how many of them end a line that has a bit set in the bitmap
     * `marks`. The bit of a line end itself must be clear. */
    struct line_counts (*count_marked)(const uint8_t *text, size_t length, struct line_ends ends,
                                       const uint64_t *marks);
    /* Sets a bit in `map` for each byte that is `a` or `b`, clears the others, and returns how
     * many it has set. */
    size_t (*mark_bytes)(const uint8_t *text, size_t length, uint8_t a, uint8_t b, uint64_t *map);
    /* Stores the offsets that the filter marks in the first MARKED_AT_ONCE bytes, and returns how
     * many there are. `places` must have room for MARKED_AT_ONCE + LISTED_AT_ONCE. */
    size_t (*mark_triples)(const struct triple_filter *filter, const uint8_t *text, size_t length,
                           uint16_t *places);
    /* Copies the text without its spaces and lower control bytes, and returns the new length. `out`
     * must have room for `length` + MASK_BITS bytes. */
    size_t (*remove_whitespace)(const uint8_t *text, size_t length, uint8_t *out);
    bool (*is_utf8)(const uint8_t *text, size_t length);
    /* Narrows UTF-16 to bytes for as long as it is ASCII, but stops short of the last few of its
     * `units`. Returns how many it has done. It may write a byte for each of `units`. */
    size_t (*narrow_ascii)(const uint8_t *text, size_t units, bool big_endian, uint8_t *out);
    /* Reads 64 bytes. Bit i of the result says whether the table has a candidate at offset
     * i, below TOKEN_STARTS. `inside` says that text[-1] is part of a token. */
    uint64_t (*find_tokens)(struct token_table table, const uint8_t *text, bool inside);
    /* Whether the text has a character that a rule or an exception covers. */
    bool (*needs_folding)(const struct fold_rules *rules, const uint8_t *text, size_t length);
    /* Folds up to an exception, or nearly to the end, and returns how far it came, which may be
     * inside a character. It reads text[-1], and may write up to out[length - 1]. */
    size_t (*fold)(const struct fold_rules *rules, const uint8_t *text, size_t length,
                   uint8_t *out);
};

extern const struct text_kernels VEC_TABLES(text_kernels);

#endif
