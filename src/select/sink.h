/* What a search tells the world. Calls come one at a time, in input order, from any thread. */
#ifndef SELECT_SINK_H
#define SELECT_SINK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/cause.h"

#define NOWHERE UINT64_MAX

struct input {
    const char *name;
    bool named; /* it is an operand, and was not found in a directory */
    bool is_stdin;
    uint64_t size; /* of the file, or NOWHERE if it is not a regular one */
};

struct line {
    const uint8_t *text;
    size_t length;   /* without the line end */
    bool terminated; /* text[length] is its line end */
    bool selected;   /* or else it is context */
    bool is_utf8;    /* known to be valid; false says nothing */
    uint64_t offset;
    uint64_t number;              /* from 1, if lines are being numbered */
    struct line_matches *matches; /* see line_matches.h; NULL unless they were asked for */
};

struct occurrence {
    const uint8_t *text;
    size_t length;
    uint64_t start; /* in bytes, or in characters if those are being counted */
    uint64_t end;
    uint64_t line;
    size_t pattern;
};

struct outcome {
    uint64_t count; /* of selected lines, or of occurrences */
    uint64_t bytes;
    uint64_t nul_offset; /* of the first NUL if one was looked for and seen, or NOWHERE */
};

/* The results. A sink leaves out the calls that its search will not make, or that it ignores. */
struct sink {
    void (*begin)(struct sink *self, const struct input *input);
    /* Returns false if the line was held back, so that it does not count as shown. */
    bool (*line)(struct sink *self, const struct line *line);
    /* If set, may stand in for `line` on a run of selected lines that are valid UTF-8 or need not
     * be, with their line ends. */
    void (*lines)(struct sink *self, const uint8_t *text, size_t length);
    /* The next line does not follow the last one that was shown from this input. */
    void (*gap)(struct sink *self);
    /* A line was selected in binary data, and ended the search of this input. */
    void (*binary)(struct sink *self);
    void (*occurrence)(struct sink *self, const struct occurrence *occurrence);
    void (*end)(struct sink *self, const struct outcome *outcome);
    /* After the last input: how often each pattern occurred, if that was asked for. */
    void (*finish)(struct sink *self, const uint64_t *tally);
};

/* Everything that is not a result. */
struct monitor {
    void (*error)(struct monitor *self, const char *name, const char *reason);
    void (*warning)(struct monitor *self, const char *name, const char *reason);
    /* This may be why an input gave no results, or odd ones. `name` may be NULL. */
    void (*hint)(struct monitor *self, const char *name, enum cause cause);
    /* The search is about to wait for another process, so what has been found should be shown. */
    void (*waiting)(struct monitor *self);
    /* `bytes` have been searched in all. `live` says that the input comes from another process. */
    void (*progress)(struct monitor *self, uint64_t bytes, bool live);
};

#endif
