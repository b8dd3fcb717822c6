/* The process's two outputs: results on one, and messages and progress on the other, in order. One
 * thread at a time may use it. */
#ifndef OUTPUT_CONSOLE_H
#define OUTPUT_CONSOLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "hint/hint.h"

enum progress_mode { PROGRESS_NEVER, PROGRESS_WHEN_SLOW, PROGRESS_ALWAYS };

struct progress {
    enum progress_mode mode;
    char *const *operands; /* if they are all regular files, their sizes give the time left */
    size_t operand_count;
    uint64_t total;
    uint64_t started;
    uint64_t next_drawing;
    bool drawn;
};

/* `operands` is NULL if their sizes say nothing of the text that will be searched. */
void progress_init(struct progress *progress, enum progress_mode mode, char *const *operands,
                   size_t operand_count);

/* Draws the line, if it is time to. */
void progress_update(struct progress *progress, uint64_t bytes, bool live);

/* Call this before anything else is written to the terminal. */
void progress_erase(struct progress *progress);

enum { STDOUT_BUFFER_SIZE = 64 * 1024 };

/* It starts zeroed, but for `program` and `data`. */
struct stdout_buffer {
    const char *program;
    struct progress *progress; /* to erase first, if it shares the screen; or NULL */
    bool line_buffered;
    bool mid_line;          /* what has been written does not end in a newline */
    bool has_enlarged_pipe; /* the pipe, if it is one, has been enlarged */
    bool has_written;
    size_t length;
    uint8_t data[STDOUT_BUFFER_SIZE];
};

void stdout_put(struct stdout_buffer *out, const uint8_t *data, size_t length);
void stdout_flush(struct stdout_buffer *out);

/* Flushes, and closes the descriptor, which some file systems wait for to report an error. */
void stdout_close(struct stdout_buffer *out);

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

enum directive_kind {
    DIRECTIVE_ERROR,
    DIRECTIVE_WARNING,
    DIRECTIVE_BINARY, /* an input matches, but its lines were not printed */
    DIRECTIVE_HINT,
    /* The separator before an input's first group of lines is printed only if an earlier input had
     * a group, which the thread that formats it cannot know. It stands between these two notes. */
    DIRECTIVE_SEPARATOR,
    DIRECTIVE_GROUP,
    /* Likewise for a header, which is not printed if it has the key of the last, other than 0. */
    DIRECTIVE_HEADER,
    DIRECTIVE_RESUME,
    /* If the results so far stop in the middle of a line, the byte in `key` ends it. */
    DIRECTIVE_END_LINE,
};

/* Something to be said or done at a certain place among the results. */
struct directive {
    enum directive_kind kind;
    const struct hint *hint;
    const char *name;   /* of the input, or "" */
    const char *reason; /* or "" */
    uint64_t key;       /* of a header; or a line end */
};

struct console {
    bool silent;     /* trouble with an input goes unmentioned */
    bool has_failed; /* there has been trouble with an input */
    bool gives_hints;
    bool has_groups;
    bool is_muted; /* in a separator or header that is not to be printed */
    bool has_results;
    uint8_t last_byte; /* of those */
    uint64_t header_key;
    uint64_t flushed_at; /* when results from live input were last written */
    struct hint_log hints;
    struct progress progress;
    struct stdout_buffer out;
};

void console_init(struct console *console, const char *program);

/* Prints "PROGRAM: message". Returns false, for a caller that is failing. */
PRINTF_LIKE(2) bool console_error(struct console *console, const char *format, ...);

/* Prints a hint, or keeps it for the end; a NULL one is ignored. `place` is as in hint.h. */
void console_hint(struct console *console, const struct hint *hint, const char *place);

void console_put(struct console *console, const uint8_t *results, size_t length);
void console_apply(struct console *console, const struct directive *directive);

/* Says that the results of `bytes` of input have been put. `live` says that the input comes from
 * another process. */
void console_advance(struct console *console, uint64_t bytes, bool live);

/* Erases the progress line, closes standard output, and prints the hints that were kept. */
void console_close(struct console *console, bool matched);
void console_free(struct console *console);

#endif
