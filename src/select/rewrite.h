/* Printing text with its matches replaced. Each selector finds the matches and hands all other text
 * to selector_pass; which bytes a replacement covers is decided only here. */
#ifndef SELECT_REWRITE_H
#define SELECT_REWRITE_H

#include "base/buffer.h"

/* What is printed in place of each match, and of the text between them. */
struct rewriting {
    bool passes_through; /* what is not selected is printed too */

    bool redacts;                  /* matches that overlap become one */
    kmp_bytes replacement;         /* for all patterns; it has no data if there is none */
    const kmp_bytes *replacements; /* or one for each */
};

static inline kmp_bytes replacement_for(const struct rewriting *rewriting, size_t pattern)
{
    return rewriting->replacements != NULL ? rewriting->replacements[pattern]
                                           : rewriting->replacement;
}

/* Takes the matches in the order of their starts, and moves `*covered` past those that count.
 * Returns whether this one is a new result. One that overlaps the last is dropped, or when
 * redacting becomes part of the last, so that none of it is left. */
static inline bool cover_match(const struct rewriting *rewriting, uint64_t *covered, uint64_t start,
                               uint64_t end)
{
    const bool is_new = start >= *covered;
    if ((is_new || rewriting->redacts) && end > *covered) {
        *covered = end;
    }
    return is_new;
}

#endif
