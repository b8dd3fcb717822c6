/* The process's two outputs: results on one, and messages and progress on the other, in order. One
 * thread at a time may use it. */
#ifndef OUTPUT_CONSOLE_H
#define OUTPUT_CONSOLE_H

#include "base/buffer.h"
#include "hint/hint.h"

enum exit_status { EXIT_FOUND = 0, EXIT_NOT_FOUND = 1, EXIT_TROUBLE = 2 };

enum progress_mode { PROGRESS_NEVER, PROGRESS_WHEN_SLOW, PROGRESS_ALWAYS };

/* The line on standard error that shows how far a long search has come. */
struct progress {
    enum progress_mode mode;
    char *const *operands; /* if they are all regular files, their sizes give the time left */
    size_t operand_count;
    uint64_t total;
    uint64_t started;
    uint64_t next_drawing;
    bool drawn;
};

/* `operands` is NULL if their sizes say nothing of the text that will be searched. Otherwise they
 * must outlast `progress`. */
void progress_init(struct progress *progress, enum progress_mode mode, char *const *operands,
                   size_t operand_count);

/* Draws the line, if it is time to. */
void progress_update(struct progress *progress, uint64_t bytes, bool live);

/* Call this before anything else is written to the terminal. */
void progress_erase(struct progress *progress);

enum directive_kind {
    /* The first four are messages. */
    DIRECTIVE_ERROR,
    DIRECTIVE_WARNING,
    DIRECTIVE_BINARY, /* an input matches, but its lines were not printed */
    DIRECTIVE_HINT,
    /* The separator before an input's first group of lines is printed only if an earlier input had
     * a group, which the thread that formats it cannot know. It stands between these two
     * directives. */
    DIRECTIVE_SEPARATOR,
    DIRECTIVE_GROUP,
    /* A header stands between these two. It is not printed if its key is that of the previous
     * header, unless the key is 0. */
    DIRECTIVE_HEADER,
    DIRECTIVE_RESUME,
    /* If the results so far stop in the middle of a line, the byte in `key` ends it. */
    DIRECTIVE_END_LINE,
};

/* A message to print, or a decision to make, when the output reaches a certain place. */
struct directive {
    enum directive_kind kind;
    const struct hint *hint;
    const char *name;   /* of the input, or "" */
    const char *reason; /* or "" */
    uint64_t key;       /* of a header; or a line end */
};

enum { STDOUT_BUFFER_SIZE = 64 * 1024 };

/* Standard output with its buffer, and standard error. A write that fails ends the process with
 * status 2. */
struct console {
    const char *program;
    bool silent;     /* errors about inputs are not printed */
    bool has_failed; /* there has been such an error */
    bool gives_hints;
    bool line_buffered;
    bool is_terminal; /* standard output shares the screen with the progress line */
    struct hint_log hints;
    struct progress progress;

    /* What the directives need to know of earlier results. */
    bool has_groups;
    bool is_muted; /* in a separator or header that is not to be printed */
    bool has_results;
    uint8_t last_byte; /* of those */
    uint64_t header_key;

    /* The state of standard output. */
    bool has_written;
    bool mid_line; /* what has been written does not end in a newline */
    bool has_enlarged_pipe;
    uint64_t flushed_at; /* when results from live input were last written */
    size_t length;
    uint8_t buffer[STDOUT_BUFFER_SIZE];
};

void console_init(struct console *console, const char *program);

/* Prints "PROGRAM: message". Returns false, for a caller that is failing. */
PRINTF_LIKE(2) bool console_error(struct console *console, const char *format, ...);

/* Says that memory has run out, and returns false. */
bool console_out_of_memory(struct console *console);

/* Prints a hint, or keeps it for the end; a NULL one is ignored. `place` is as in hint.h. */
void console_hint(struct console *console, const struct hint *hint, const char *place);

/* Writes results, or buffers them, unless a directive has muted them. */
void console_put(struct console *console, const uint8_t *results, size_t length);
void console_flush(struct console *console);
void console_apply(struct console *console, const struct directive *directive);

/* Says that the results of `bytes` of input have been put. `live` says that the input comes from
 * another process. */
void console_advance(struct console *console, uint64_t bytes, bool live);

/* Erases the progress line, closes standard output, and prints the hints that were kept. */
void console_close(struct console *console, bool matched);
void console_free(struct console *console);

#endif
