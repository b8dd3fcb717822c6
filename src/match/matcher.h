/* From bytes to matches, with forms, case and boundaries dealt with. Other folders see only this
 * header; which engine does the work is decided here.
 *
 *     matcher_new(patterns, count, &settings, &matcher);     once; threads share it
 *     finder = finder_new(matcher, BY_END, chunk_size);      one for each thread
 *     finder_start(finder, &chunk);
 *     for (struct span span; finder_next(finder, &span);) { ... }
 *
 * A pattern is sought in one or more spellings. The spellings that can match some bytes are the
 * matcher's terms. A term's number is not its pattern's: see matcher_pattern. */
#ifndef MATCH_MATCHER_H
#define MATCH_MATCHER_H

#include <kmpgrep/dict.h>

#include "base/simd/text.h"
#include "input/chunk.h"
#include "match/spelling/edges.h"
#include "match/spelling/strands.h"

/* The order in which a finder gives matches. With the terms ab, abc and bc, the text abc gives ab
 * and abc by end, but abc and bc by start. */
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
    bool by_start;     /* a finder BY_START will be wanted */
    unsigned forms;    /* a FORM_BIT for each form to seek, besides the plain one */
    /* The encodings from which the input may be decoded, rightly or not. A pattern is also sought
     * as each would garble it. The array is read only during matcher_new. */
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
    /* A match may differ from its term by more than case, or have rules of its own, as with the
     * options --forms, --ignore-accents and --indicators. By end, finder_next then gives the
     * shorter matches too, so no match has a chain. */
    bool has_forms;
    bool misses_utf16;       /* some pattern's UTF-16 holds a line-end byte, so no line has it */
    bool has_empty;          /* some pattern is empty */
    bool matches_every_line; /* all the patterns are empty, and there is no -w or -x */
    bool crosses_lines;      /* some match may hold a line end */
    bool may_match_nuls;     /* some spelling is empty, or is nothing but NULs */
    bool is_ascii;           /* all the patterns are ASCII, whatever their other spellings are */
    bool is_utf8;            /* likewise, they are valid UTF-8 */
    bool is_costly;          /* searching is slower than getting text from memory or a pipe */
    bool prefers_starts;     /* BY_START is quicker, and works even without `by_start` */
    bool can_count_lines;    /* see finder_count_lines */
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

/* The patterns, and their bytes, must outlive the matcher. Free the matcher even on failure. */
kmp_status matcher_new(const kmp_bytes *patterns, size_t count,
                       const struct matcher_settings *settings, struct matcher **matcher);
void matcher_free(struct matcher *matcher);

/* The result lasts as long as the matcher does. */
const struct matcher_info *matcher_info(const struct matcher *matcher);

/* A term's bytes, folded if case or accents are ignored, which last as long as the matcher does;
 * the index of the pattern that the term spells; and the form of that spelling. */
kmp_bytes matcher_term(const struct matcher *matcher, size_t term);
size_t matcher_pattern(const struct matcher *matcher, size_t term);
enum form matcher_form(const struct matcher *matcher, size_t term);

/* The first term that equals `term`, which may be itself. An engine finds only that one. */
size_t matcher_first_equal(const struct matcher *matcher, size_t term);

/* Changes a term into the next that equals it, or returns false. This is for a search of both
 * strands, where ACGT is its own reverse complement, and so is two terms. It always returns false
 * for other searches, and with `has_forms`, where a finder gives equal terms by itself. */
bool matcher_next_equal(const struct matcher *matcher, size_t *term);

/* Margins that let a finder search each chunk alone. `size` is raised if they would dwarf it. */
struct chunking matcher_chunking(const struct matcher *matcher, enum order order, size_t size);

/* The name of the engine that finds the matches in this order, for --stats. */
const char *matcher_engine_name(const struct matcher *matcher, enum order order);

/* A match by end stands for a chain: itself, and the shorter matches with the same end. The first
 * function says whether the chain can be longer than one. The second gives its length for a match
 * that starts at `offset` in the input, or 0 where that depends on the text. The calling thread
 * must have made a finder by end, since that builds the tables which both read. */
bool matcher_may_chain(const struct matcher *matcher, size_t term);
size_t matcher_chain_length(const struct matcher *matcher, size_t term, uint64_t offset);

/* A finder is one thread's search of one text at a time. It takes a text of any length, in windows
 * of `size` bytes. The matcher must outlive it. NULL if memory runs out. */
struct finder *finder_new(const struct matcher *matcher, enum order order, size_t size);
void finder_free(struct finder *finder);

/* The chunk is copied, but its bytes must stay in place for as long as they are searched. */
void finder_start(struct finder *finder, const struct chunk *text);

/* Stores the next match that is not empty, or returns false. */
bool finder_next(struct finder *finder, struct span *span);

/* Passes over the matches that start before `offset`, which is not before the last match's end. */
void finder_skip(struct finder *finder, size_t offset);

/* The offset of some byte in the first line from `from` on that has a match, even an empty one; or
 * SIZE_MAX. `from` is the start of the text or of a later line. Do not mix with finder_next. */
size_t finder_next_line(struct finder *finder, size_t from);

/* The start of the next match from `offset` on, or SIZE_MAX. Unless the matcher has forms, it may
 * be a match that -w or -x would reject. Only for a finder by end. */
size_t finder_next_candidate(struct finder *finder, size_t offset);

/* Whether the empty pattern would match in `text`. The finder must be started again afterwards. */
bool finder_has_empty_match(struct finder *finder, const struct chunk *text);

/* Changes a match by end into the next of its chain, or returns false. From one call to the next,
 * `span->end` must not decrease. */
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

/* How often a term has occurred. A tally is an array of these, one for each term. */
struct term_count {
    uint64_t alone;   /* occurrences that count for this term only */
    uint64_t chained; /* occurrences that count for each term of its chain */
};

/* Adds a tally to `totals`, which has a number for each pattern. This overwrites the tally. */
void tally_add_up(const struct matcher *matcher, struct term_count *tally, uint64_t *totals);

#endif
