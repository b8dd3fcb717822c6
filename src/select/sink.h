/* A sink turns results into text, in one form of output. It keeps no state of its own, so any
 * number of threads can use one at once, each with its own printer. A sink only borrows what it is
 * given: each struct, and the text that it points to, lasts until the call returns, unless a
 * comment here promises more. */
#ifndef SELECT_SINK_H
#define SELECT_SINK_H

#include "match/matcher.h"

/* An offset or a size that does not exist, or is not known. */
#define NOWHERE UINT64_MAX

/* Where a sink's text goes, and the name of the input that it is about. See output/printer.h. */
struct printer;

/* A line, or a record. Its text lies in a chunk or in a copy, and stays in place from the line's
 * first call of `match` to its call of `line`. */
struct line {
    const uint8_t *text;
    size_t length;   /* without the line end */
    bool terminated; /* text[length] is its line end */
    bool selected;   /* or else it is context, a header, or passes through */
    uint64_t offset;
    uint64_t number; /* from 1, if lines are being numbered */
};

/* A match in a line. `start` and `end` count from the start of the line. In a record, `text` and
 * `replacement` may lie in buffers that the next match reuses. */
struct line_match {
    size_t start;
    size_t end;
    size_t pattern;
    kmp_bytes text;        /* without the line wraps or doubled quotes that it has in a record */
    kmp_bytes replacement; /* to print in its place; `data` is NULL if there is none */
    enum form form;
};

/* How far a sink has come in printing one line. */
struct line_cursor {
    size_t matches;  /* how many of the line's matches the sink has already been given */
    size_t at;       /* a place in the line, which the sink moves */
    uint64_t column; /* of that place, once there has been a match */
};

/* A match that is listed by itself, and not as part of a line. `text` and `id` lie in a chunk or in
 * a buffer of the selector's, and last only for the call. */
struct occurrence {
    const uint8_t *text;
    size_t length;
    uint64_t start; /* in bytes, or in characters if those are being counted */
    uint64_t end;
    uint64_t line;
    size_t pattern;
    enum form form;
    bool is_reverse;       /* it is of the pattern's reverse complement */
    kmp_bytes id;          /* of the sequence that its positions count in; `data` is NULL if none */
    kmp_bytes replacement; /* to print in its place, from the settings; `data` is NULL if none */
};

/* What a sink has been given, and what it has made of it. */
struct output_counts {
    uint64_t lines;    /* selected ones */
    uint64_t matches;  /* in those */
    uint64_t withheld; /* lines or matches that were not shown, for not being UTF-8 */
    uint64_t printed;  /* bytes */
};

static inline void output_counts_add(struct output_counts *sum, struct output_counts more)
{
    sum->lines += more.lines;
    sum->matches += more.matches;
    sum->withheld += more.withheld;
    sum->printed += more.printed;
}

/* The result of one input, or the sum of several. */
struct totals {
    uint64_t inputs;
    uint64_t inputs_with_results;
    uint64_t inputs_with_lines; /* that were given to the sink */
    uint64_t inputs_excluded;   /* by globs, after the walk had offered them or their archive */
    uint64_t results;           /* selected lines, or occurrences */
    uint64_t bytes;
    uint64_t mapped_bytes;
    uint64_t nanoseconds; /* if the sink is timed */
    struct output_counts counts;
};

static inline void totals_add(struct totals *sum, const struct totals *more)
{
    sum->inputs += more->inputs;
    sum->inputs_with_results += more->inputs_with_results;
    sum->inputs_with_lines += more->inputs_with_lines;
    sum->inputs_excluded += more->inputs_excluded;
    sum->results += more->results;
    sum->bytes += more->bytes;
    sum->mapped_bytes += more->mapped_bytes;
    sum->nanoseconds += more->nanoseconds;
    output_counts_add(&sum->counts, more->counts);
}

/* The hints that arose from reading an input as records. Zeroed, it has none. Hints are constants
 * and `field` points into the arguments, so all of this lasts for the whole run. */
struct record_hints {
    const struct hint *layout; /* about how all of the input was read */
    kmp_bytes field;           /* the item of --field that `layout` is about, or empty */
    const struct hint *misfit; /* about the first record that may be misread, and so hide a match */
    uint64_t misfit_line;
};

/* How the search of one input ended. */
struct input_result {
    struct totals totals;
    uint64_t nul_offset; /* of the first NUL if one was looked for and seen, or NOWHERE */
    bool met_binary;     /* a line was selected in binary data, and ended the search */
    bool was_cut; /* results were dropped, perhaps from the middle of a line, as the file shrank */
    bool exposes_secret; /* a header holds a secret, and headers are never redacted */
    bool is_malformed;   /* its text is not the records that it was taken for */
    struct record_hints record_hints;
};

/* How the whole search ended. */
struct summary {
    struct totals totals;
    uint64_t nanoseconds;
    const uint64_t *tally; /* a count for each pattern, or NULL without --tally */
};

/* The methods of a sink. One may be NULL if the sink ignores that call, or if the searches that use
 * the sink never make it. */
struct sink {
    bool is_timed; /* the sink prints how long each input took */
    /* Before the first line of an input. */
    void (*open)(const struct printer *printer);
    /* The next line does not follow the last one that was shown, or is the input's `first`. */
    void (*gap)(const struct printer *printer, bool first);
    /* Unless `wants_matches` says no, each leftmost-longest match of a line comes before the line
     * itself, with offsets in the line. `match` returns false if it needs no more. */
    bool (*wants_matches)(const struct printer *printer, const struct line *line);
    bool (*match)(const struct printer *printer, const struct line *line,
                  struct line_cursor *cursor, const struct line_match *match);
    void (*line)(const struct printer *printer, const struct line *line,
                 const struct line_cursor *cursor);
    void (*header)(const struct printer *printer, const struct line *line);
    /* Prints a run of selected lines at once, with their line ends. If it returns false, it has
     * printed nothing, and is given the lines one by one. */
    bool (*lines)(const struct printer *printer, const uint8_t *text, size_t length);
    void (*occurrence)(const struct printer *printer, const struct occurrence *occurrence);
    /* The bytes between occurrences, where those pass through. */
    void (*text)(const struct printer *printer, kmp_bytes text);
    /* After each input, and after the last. */
    void (*end)(const struct printer *printer, const struct input_result *result);
    void (*finish)(const struct printer *printer, const struct summary *summary);
};

#endif
