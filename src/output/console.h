/* The process's two outputs: results on one, and messages and progress on the other, in order. */
#ifndef OUTPUT_CONSOLE_H
#define OUTPUT_CONSOLE_H

#include "output/writer.h"
#include "search/sink.h"

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

struct console {
    struct monitor monitor;
    bool silent;     /* trouble with an input goes unmentioned, and so do hints */
    bool has_failed; /* there has been trouble with an input */
    bool decompresses;
    struct progress progress;
    struct writer out;
};

void console_init(struct console *console, const char *program);

/* Prints "PROGRAM: message". Returns false, for a caller that is failing. */
PRINTF_LIKE(2) bool console_say(struct console *console, const char *format, ...);

/* Erases the progress line and closes standard output. */
void console_close(struct console *console);

#endif
