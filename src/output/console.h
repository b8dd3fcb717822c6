/* The process's two outputs: results on one, and messages and progress on the other, in order. */
#ifndef OUTPUT_CONSOLE_H
#define OUTPUT_CONSOLE_H

#include "output/hints.h"
#include "output/writer.h"
#include "select/sink.h"

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

struct console {
    struct monitor monitor;
    bool silent;     /* trouble with an input goes unmentioned */
    bool has_failed; /* there has been trouble with an input */
    bool gives_hints;
    struct hints hints;
    uint64_t flushed_at; /* when results from live input were last written */
    struct progress progress;
    struct writer out;
};

void console_init(struct console *console, const char *program);

/* Prints "PROGRAM: message". Returns false, for a caller that is failing. */
PRINTF_LIKE(2) bool console_say(struct console *console, const char *format, ...);

/* Prints a hint, or keeps it for the end. `place` names a file or a line, or is NULL. */
void console_hint(struct console *console, enum cause cause, const char *place);

/* Erases the progress line, closes standard output, and prints the hints that were kept. */
void console_close(struct console *console, bool matched);
void console_free(struct console *console);

#endif
