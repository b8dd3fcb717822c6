/* What to select from each input, and how much to tell of it. */
#ifndef SELECT_SELECTION_H
#define SELECT_SELECTION_H

#include "base/buffer.h"

#define UNLIMITED UINT64_MAX

/* Where there are records, they take the place of lines. */
enum unit { UNIT_LINES, UNIT_OCCURRENCES };

/* How much the sink needs to know. */
enum detail {
    DETAIL_EACH,  /* every line or occurrence goes to the sink */
    DETAIL_COUNT, /* only their number matters */
    DETAIL_TALLY, /* their number for each pattern */
    DETAIL_ANY,   /* only whether there is one */
};

/* What a NUL means for its own line and all later ones. A NUL in the head counts for all lines. */
enum binary_rule {
    BINARY_HIDE, /* the first such line to be selected ends the search, and is not shown */
    BINARY_SKIP, /* the input counts as having no match */
    BINARY_NOTE, /* nothing, but its offset is in the input_result */
    BINARY_TEXT, /* nothing */
};

/* What is not shown unless it is valid UTF-8. */
enum withholding { WITHHOLD_NOTHING, WITHHOLD_LINES, WITHHOLD_MATCHES };

/* Where all the patterns must be, and not just one. */
enum all_scope { ALL_OFF, ALL_IN_LINE, ALL_IN_INPUT };

/* Which lines or records are selected, and what is shown with them. */
struct line_selection {
    bool invert;
    enum all_scope all;
    bool has_header; /* the first line is shown, and not searched */
    bool groups;     /* the sink is told of gaps between the lines that are shown */
    uint64_t before;
    uint64_t after;
    bool with_matches;    /* the sink may want the matches in a line */
    bool only_matches;    /* the sink needs only the matches, their excerpts and byte columns */
    size_t excerpt_reach; /* the most bytes that an excerpt takes on each side of its match */
    bool skips_bom;       /* columns do not count a byte-order mark at the start of the input */
    bool spans_lines;     /* a match may run over several lines, as only a secret does */
    enum withholding withholding;
};

/* Which occurrences are listed, and how their positions count. */
struct occurrence_selection {
    bool no_overlap;
    bool count_chars;
    bool each_pattern; /* an occurrence is listed for each of the equal patterns */
};

/* What is printed in place of each match, and whether the text between matches is printed. Each
 * selector finds the matches, and hands all other text to selector_pass. The replacements belong to
 * the settings, and last for the whole run. */
struct rewriting {
    bool passes_through;           /* what is not selected is printed too */
    bool redacts;                  /* matches that overlap become one */
    kmp_bytes replacement;         /* for all patterns; it has no data if there is none */
    const kmp_bytes *replacements; /* or one for each */
};

static inline kmp_bytes replacement_for(const struct rewriting *rewriting, size_t pattern)
{
    return rewriting->replacements != NULL ? rewriting->replacements[pattern]
                                           : rewriting->replacement;
}

/* Decides which bytes replacements cover. Call it for each match in the order of their starts.
 * `*covered` is the end of the bytes covered so far. Returns true if the match is a new result. A
 * match that overlaps the last is dropped, except that redaction extends the last over it: with the
 * secrets "abc" and "cde", all of "abcde" becomes one [REDACTED]. */
static inline bool cover_match(const struct rewriting *rewriting, uint64_t *covered, uint64_t start,
                               uint64_t end)
{
    const bool is_new = start >= *covered;
    if ((is_new || rewriting->redacts) && end > *covered) {
        *covered = end;
    }
    return is_new;
}

/* The settings of this layer. */
struct selection {
    const struct selector_kind *selector;
    enum unit unit;
    enum detail detail;
    enum binary_rule binary;
    uint64_t max_count; /* for each input */
    uint64_t from;      /* only what starts in [from, to) counts */
    uint64_t to;
    bool number_lines;                     /* or records, by the lines on which they start */
    const struct record_settings *records; /* NULL if there are only lines */
    struct line_selection lines;
    struct occurrence_selection occurrences;
    struct rewriting rewriting;
};

#endif
