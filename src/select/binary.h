/* The binary rule: which text is not fit to be printed. A NUL makes an input binary, wholly if it
 * is in the head and otherwise from its own line on. Invalid UTF-8 concerns only its own line. */
#ifndef SELECT_BINARY_H
#define SELECT_BINARY_H

#include "select/plan.h"
#include "select/sink.h"

/* How much of one input is binary. */
struct binary_state {
    uint64_t from;       /* lines that end past this offset are binary; NOWHERE if none is */
    uint64_t nul_offset; /* of the first NUL past the start that a scan has seen, or NOWHERE */
};

/* Whether a NUL in the head could change the results. */
bool binary_depends_on_head(const struct selection *selection);

struct binary_state binary_begin(const struct selection *selection, kmp_bytes head);

/* The first NUL that matters among the chunk's bytes below `end`, or `end`. Any thread may ask. */
size_t binary_find_nul(const struct plan *plan, const struct chunk *chunk, size_t end);
void binary_note_nul(struct binary_state *state, const struct selection *selection,
                     uint64_t offset);

/* Whether the input counts as having no match, given what has been seen of it. */
bool binary_skips_input(const struct binary_state *state, const struct selection *selection);

/* From this many hits in a chunk on, one check of all its text for UTF-8 takes the place of a check
 * of each line. */
enum { MANY_HITS = 64 };

/* Whether text has encoding errors, and so is not printed. */
bool binary_withholds(const uint8_t *text, size_t length);

/* Whether each match must be checked for encoding errors. If all patterns are valid UTF-8, so are
 * their matches. */
static inline bool binary_checks_matches(const struct plan *plan)
{
    return plan->selection.lines.withholding == WITHHOLD_MATCHES && !plan->info.is_utf8;
}

#endif
