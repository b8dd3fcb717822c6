/* Spellings: the strings that are sought for each pattern. Where a text does not mark how it has
 * written a pattern, as in base64 or UTF-16, the pattern is written in the same way, once, and
 * sought as one more string. (What the text does mark is undone by a fold.)
 *
 * Spellings are numbered. The patterns themselves come first, under their own indexes. */
#ifndef MATCH_SPELLING_SPELLINGS_H
#define MATCH_SPELLING_SPELLINGS_H

#include "base/buffer.h"
#include "match/spelling/form.h"
#include "match/spelling/indicators.h"

/* A digit of base64 that has only some of its bits from the pattern, and the rest from the byte
 * beside it. The spelling has only whole digits, so this one lies just outside it. A digit fits if
 * (value & mask) == bits. */
struct partial_digit {
    uint8_t mask; /* 0 if there is no such digit */
    uint8_t bits;
};

/* One way of writing a pattern. */
struct spelling {
    kmp_bytes bytes;
    uint32_t pattern;
    enum form form;
    enum indicator indicator; /* the kind of its pattern */
    /* A match must be longer than this in the text. The pattern a%41 has the spelling aA, because a
     * pass decodes the pattern's own %41 too. But a plain aA in the text is no match. */
    uint32_t undecoded_length;
    /* The pattern ends in a backslash that the spelling lacks, because a pass takes that for an
     * escape of whatever follows the match. */
    bool lacks_backslash;
    union {
        struct {
            struct partial_digit before;
            struct partial_digit after;
        } base64;
        struct {
            bool is_big_endian;
            bool has_one_high_byte; /* so the other byte order differs only by a shift */
        } utf16;
    };
};

/* Whether a spelling is only the first octets of an address, such as "10.1.16.". */
static inline bool is_network_prefix(const struct spelling *spelling)
{
    return spelling->indicator == INDICATOR_IPV4 && spelling->form == FORM_PLAIN &&
           ((const uint8_t *)spelling->bytes.data)[spelling->bytes.length - 1] == '.';
}

/* All the spellings of some patterns. It owns all but the patterns. Zeroed, it may be freed. */
struct spellings {
    const kmp_bytes *patterns; /* the caller's */
    size_t pattern_count;
    uint8_t *indicators; /* the kind of each, or NULL if all are plain strings */
    struct spelling *others;
    size_t other_count;
    size_t other_capacity;
    struct buffer text; /* the bytes of the others, one after another */
};

struct encoding;
struct escape_fold;

/* Which spellings to make. */
struct spelling_settings {
    unsigned forms;
    bool has_indicators;
    bool ignores_case;                 /* of letters beyond ASCII too */
    const struct escape_fold *escapes; /* the fold that the text will go through, or NULL */
    const struct encoding *decodings;  /* from which the text may have been decoded */
    size_t decoding_count;
};

/* Returns false if memory runs out. The spellings must be freed either way, and the patterns must
 * outlive them. */
bool spellings_make(struct spellings *spellings, const kmp_bytes *patterns, size_t count,
                    const struct spelling_settings *settings);
void spellings_free(struct spellings *spellings);

static inline size_t spellings_count(const struct spellings *spellings)
{
    return spellings->pattern_count + spellings->other_count;
}

static inline struct spelling spellings_get(const struct spellings *spellings, size_t number)
{
    if (number >= spellings->pattern_count) {
        return spellings->others[number - spellings->pattern_count];
    }
    return (struct spelling){.bytes = spellings->patterns[number],
                             .pattern = (uint32_t)number,
                             .indicator = spellings->indicators != NULL
                                              ? spellings->indicators[number]
                                              : INDICATOR_NONE};
}

#endif
