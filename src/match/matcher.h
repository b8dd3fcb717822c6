/* From bytes to matches, with forms, case and boundaries dealt with. Other folders see only this
 * header; which engine does the work is decided here.
 *
 *     matcher_new(patterns, count, &settings, &matcher);     once; threads share it
 *     finder = finder_new(matcher, BY_END, chunk_size);      one for each thread
 *     finder_start(finder, &chunk);
 *     for (struct span span; finder_next(finder, &span);) { ... }
 *
 * A pattern is sought in one or more spellings. Those that can match some bytes are the matcher's
 * terms, and have numbers of their own. */
#ifndef MATCH_MATCHER_H
#define MATCH_MATCHER_H

#include <kmpgrep/dict.h>

#include "base/simd/text.h"
#include "input/chunk.h"
#include "match/spelling/edges.h"
#include "match/spelling/strands.h"

enum order {
    BY_END,   /* the longest match at each end; a chunk owns those whose last byte it owns */
    BY_START, /* the longest at each start; a chunk owns those whose first byte it owns */
};

/* How patterns are to match. */
struct matcher_settings {
    bool ignore_case;
    bool ignore_accents;
    bool indicators; /* an address, a network, a domain or a hash has the rules of its kind */
    enum extent extent;
    bool utf8;               /* characters are UTF-8, and not bytes */
    bool ignores_bom_and_cr; /* under -x, a line may begin with the file's BOM, and end in a CR */
    struct line_ends ends;
    bool within_lines; /* a pattern that holds a line end matches nothing */
    bool by_start;     /* matches will be asked for in that order */
    unsigned forms;    /* in which the patterns are sought, besides the plain one */
    /* The input may be decoded from one of these, rightly or not, and a pattern is then sought as
     * that would have garbled it. They must outlive the call of matcher_new. */
    const struct encoding *decodings;
    size_t decoding_count;
    bool keeps_characters;    /* with forms, no match begins or ends inside a character of UTF-8 */
    bool counts_each_pattern; /* with forms, the same bytes may be a match for several patterns */
};

/* What other layers may know of a matcher. */
struct matcher_info {
    size_t pattern_count;
    size_t term_count;
    size_t max_span; /* no match, with the characters that decide on it, is longer than this */
    bool ignores_case;
    /* A match may differ from its term by more than case, or have rules of its own. By end,
     * finder_next then gives the shorter matches too, so no match has a chain. */
    bool has_forms;
    bool misses_utf16; /* a line end lies among the bytes of some pattern's UTF-16 */
    bool has_empty;
    bool matches_every_line; /* by its empty pattern, and it has no other */
    bool crosses_lines;      /* some match may hold a line end */
    bool may_match_nuls;     /* some pattern, the empty one too, has no other byte */
    bool is_ascii;           /* these two are said of the patterns as they were given */
    bool is_utf8;
    bool is_costly;       /* it is slower than memory or a pipe delivers text */
    bool prefers_starts;  /* BY_START is quicker, and is there without being asked for */
    bool can_count_lines; /* see finder_count_lines */
    struct line_ends ends;
    const struct text_kernels *kernels;
    kmp_simd simd;
};

/* The bytes [start, end) of a chunk's text. */
struct span {
    size_t start;
    size_t end;
    size_t term;
    enum form form; /* in which the text has the pattern; always plain unless `has_forms` */
};

struct matcher;
struct finder;

/* The patterns must outlive the matcher. It must be freed even on failure. */
kmp_status matcher_new(const kmp_bytes *patterns, size_t count,
                       const struct matcher_settings *settings, struct matcher **matcher);
void matcher_free(struct matcher *matcher);

const struct matcher_info *matcher_info(const struct matcher *matcher);

/* A term's bytes, folded if case or accents are ignored; the index of the pattern that it spells;
 * and the form in which it does so. */
kmp_bytes matcher_term(const struct matcher *matcher, size_t term);
size_t matcher_pattern(const struct matcher *matcher, size_t term);
enum form matcher_form(const struct matcher *matcher, size_t term);

/* Of equal terms, only the first is ever found. */
size_t matcher_first_equal(const struct matcher *matcher, size_t term);

/* Where both strands are sought, this changes a term into the next that equals it, unless a finder
 * gives that by itself. Otherwise, or if there is none, it returns false. */
bool matcher_next_equal(const struct matcher *matcher, size_t *term);

/* Margins that let a finder search each chunk alone. `size` is raised if they would dwarf it. */
struct chunking matcher_chunking(const struct matcher *matcher, enum order order, size_t size);

/* What finds the matches in this order, for --stats. */
const char *matcher_engine_name(const struct matcher *matcher, enum order order);

/* A match by end stands for a chain: itself, and the shorter matches with the same end. The first
 * function says whether the chain can be longer than one. The second gives its length for a match
 * that starts at `offset` in the input, or 0 where that depends on the text. Both are only for a
 * thread that has a finder by end. */
bool matcher_may_chain(const struct matcher *matcher, size_t term);
size_t matcher_chain_length(const struct matcher *matcher, size_t term, uint64_t offset);

/* One thread's search of one text at a time. It takes a text of any length, in windows of `size`
 * bytes. NULL if memory runs out. */
struct finder *finder_new(const struct matcher *matcher, enum order order, size_t size);
void finder_free(struct finder *finder);

void finder_start(struct finder *finder, const struct chunk *text);

/* Stores the next match that is not empty, or returns false. */
bool finder_next(struct finder *finder, struct span *span);

/* Passes over the matches that start before `offset`, which is at or past the end of the last. */
void finder_skip(struct finder *finder, size_t offset);

/* A byte of the first line from `from` on that has a match, the empty one too; or SIZE_MAX. `from`
 * is where the text begins, or where a later line does. Do not mix this with finder_next. */
size_t finder_next_line(struct finder *finder, size_t from);

/* The start of the next match from `offset` on, or SIZE_MAX. Unless the matcher has forms, -w
 * and -x need not allow it. Only by end. */
size_t finder_next_candidate(struct finder *finder, size_t offset);

/* Whether the empty pattern would match in `text`. The finder must be started again afterwards. */
bool finder_has_empty_match(struct finder *finder, const struct chunk *text);

/* Changes a match by end into the next of its chain, or returns false. Ends must not go back. */
bool finder_shorten(struct finder *finder, struct span *span);

/* Counts the whole lines in [from, to), and those with a match, without visiting each match. Only
 * for a text of one window. */
struct line_counts finder_count_lines(struct finder *finder, size_t from, size_t to);

/* For live input that has paused at the end of the chunk's text: the offset up to which a chunk
 * can own the bytes, because no text that follows could change their matches. */
size_t finder_settled(struct finder *finder, const struct chunk *chunk);

/* Which of the patterns a text has been seen to hold, for --all. */
struct seen_patterns;

/* `size` is as for a finder. NULL if memory runs out. */
struct seen_patterns *seen_patterns_new(const struct matcher *matcher, size_t size);
void seen_patterns_free(struct seen_patterns *seen);

/* Starts on another text. */
void seen_patterns_clear(struct seen_patterns *seen);

/* Adds a part of the text, and says whether all the patterns have now been seen. */
bool seen_patterns_add(struct seen_patterns *seen, const struct chunk *part);

/* The occurrences of a term alone, and those together with its whole chain. A tally is an array of
 * these, one for each term. */
struct term_count {
    uint64_t alone;
    uint64_t chained;
};

/* Adds a tally, which this uses up, to `totals`, which has a number for each pattern. */
void tally_add_up(const struct matcher *matcher, struct term_count *tally, uint64_t *totals);

#endif
