/* Decoding escapes, and leaving out colour codes and the line ends that wrap base64. One pass deals
 * with every scheme at once, so no list of encoders is needed, and what was encoded twice takes two
 * passes.
 *
 * A new fold decodes all that it meets, and is used on the patterns. After escape_fold_narrow, it
 * leaves alone each escape that could not be part of a match. */
#ifndef MATCH_FOLD_ESCAPES_H
#define MATCH_FOLD_ESCAPES_H

#include "match/fold/escape_syntax.h"
#include "match/fold/fold.h"

/* A pattern must be found under three layers of escapes. The other passes are for a colour code
 * below those, and for a pattern that looks escaped itself, such as a%41: the text must be decoded
 * as far as that pattern's spellings are. */
enum { MOST_PASSES = 6 };

/* What a fold decodes or leaves out. */
struct escape_kinds {
    bool escapes;
    bool colours;
    bool wraps;
};

/* The tables of a fold. Threads may share it. */
struct escape_fold {
    const struct text_kernels *kernels;
    struct escape_kinds kinds;
    bool is_wanted[256]; /* the byte can be in a match, or in an escape within one */
    size_t least_run;    /* a shorter run of wanted bytes cannot hold a match */
    bool is_base64[256];
    struct triple_filter filter;
};

void escape_fold_init(struct escape_fold *fold, struct escape_kinds kinds,
                      const struct text_kernels *kernels);

/* `can_match` says which bytes can be in a match, or can decide on one. No match has fewer than
 * `shortest` bytes; 0 says that an escape beside a match matters too. */
void escape_fold_narrow(struct escape_fold *fold, const bool can_match[256], size_t shortest);

/* Makes one pass, and keeps `reach` bytes on each side of what it changes. Returns false if it has
 * changed nothing. */
bool escape_fold_text(const struct escape_fold *fold, const uint8_t *text, size_t length,
                      size_t reach, struct folded *out);

/* The length of a text that may go on, without an escape at its end that may be only half there. */
size_t escape_fold_complete_length(const struct escape_fold *fold, const uint8_t *text,
                                   size_t length);

#endif
