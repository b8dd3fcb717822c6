/* Spellings: the strings that are sought for each pattern. Where a text does not mark how it has
 * written a pattern, as in base64 or UTF-16, the pattern is written in the same way, once, and
 * sought as one more string. (What the text does mark is undone by a fold.)
 *
 * Spellings are numbered. The patterns themselves come first, under their own indexes. */
#ifndef MATCH_SPELLING_SPELLINGS_H
#define MATCH_SPELLING_SPELLINGS_H

#include "base/buffer.h"
#include "match/spelling/spelling.h"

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
