#include "output/console.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "base/clock.h"

/* How long results may stay in the buffer while live input keeps coming. */
#define LONGEST_DELAY (NANOSECONDS_PER_SECOND / 20)

bool console_say(struct console *console, const char *format, ...)
{
    writer_flush(&console->out);
    progress_erase(&console->progress);
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", console->out.program);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return false;
}

static void on_error(struct monitor *monitor, const char *name, const char *reason)
{
    struct console *console = (struct console *)monitor;
    console->has_failed = true;
    if (!console->silent) {
        console_say(console, "%s: %s", name, reason);
    }
}

static void on_warning(struct monitor *monitor, const char *name, const char *reason)
{
    struct console *console = (struct console *)monitor;
    if (!console->silent) {
        console_say(console, "%s: warning: %s", name, reason);
    }
}

void console_hint(struct console *console, enum cause cause, const char *place)
{
    if (console->gives_hints && hints_note(&console->hints, cause, place)) {
        writer_flush(&console->out);
        progress_erase(&console->progress);
        hints_print_one(console->out.program, cause, place);
    }
}

static void on_hint(struct monitor *monitor, const char *name, enum cause cause)
{
    console_hint((struct console *)monitor, cause, name);
}

static void on_waiting(struct monitor *monitor)
{
    writer_flush(&((struct console *)monitor)->out);
}

static void on_progress(struct monitor *monitor, uint64_t bytes, bool live)
{
    struct console *console = (struct console *)monitor;
    if (live && console->out.length > 0 && clock_now() - console->flushed_at >= LONGEST_DELAY) {
        writer_flush(&console->out);
        console->flushed_at = clock_now();
    }
    const bool would_overwrite = console->out.progress != NULL && console->out.mid_line;
    if (!would_overwrite) {
        progress_update(&console->progress, bytes, live);
    }
}

void console_init(struct console *console, const char *program)
{
    memset(console, 0, offsetof(struct console, out));
    console->monitor = (struct monitor){on_error, on_warning, on_hint, on_waiting, on_progress};
    writer_init(&console->out, program);
}

void console_close(struct console *console, bool matched)
{
    progress_erase(&console->progress);
    writer_close(&console->out);
    hints_print_kept(&console->hints, console->out.program, matched, isatty(STDERR_FILENO));
}

void console_free(struct console *console)
{
    hints_free(&console->hints);
}
