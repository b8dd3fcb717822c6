/* The process's two outputs: results on one, and messages and progress on the other, in order. One
 * thread at a time may use it. */
#ifndef OUTPUT_CONSOLE_H
#define OUTPUT_CONSOLE_H

#include "hint/hint.h"
#include "output/stdout.h"

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

enum note_kind {
    NOTE_ERROR,
    NOTE_WARNING,
    NOTE_BINARY, /* an input matches, but its lines were not printed */
    NOTE_HINT,
    /* The separator before an input's first group of lines is printed only if an earlier input had
     * a group, which the thread that formats it cannot know. It stands between these two notes. */
    NOTE_SEPARATOR,
    NOTE_GROUP,
    /* Likewise for a header, which is not printed if it has the key of the last, other than 0. */
    NOTE_HEADER,
    NOTE_RESUME,
    /* If the results so far stop in the middle of a line, the byte in `key` ends it. */
    NOTE_END_LINE,
};

/* Something to be said or done at a certain place among the results. */
struct note {
    enum note_kind kind;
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
PRINTF_LIKE(2) bool console_say(struct console *console, const char *format, ...);

/* Says that memory has run out, and returns false. */
bool console_out_of_memory(struct console *console);

/* Prints a hint, or keeps it for the end; a NULL one is ignored. `place` is as in hint.h. */
void console_hint(struct console *console, const struct hint *hint, const char *place);

void console_put(struct console *console, const uint8_t *results, size_t length);
void console_note(struct console *console, const struct note *note);

/* Says that the results of `bytes` of input have been put. `live` says that the input comes from
 * another process. */
void console_advance(struct console *console, uint64_t bytes, bool live);

/* Erases the progress line, closes standard output, and prints the hints that were kept. */
void console_close(struct console *console, bool matched);
void console_free(struct console *console);

#endif
