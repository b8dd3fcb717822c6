#include "output/console.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"

/* How long results may stay in the buffer while live input keeps coming. */
#define LONGEST_DELAY (NANOSECONDS_PER_SECOND / 20)

bool console_say(struct console *console, const char *format, ...)
{
    stdout_flush(&console->out);
    progress_erase(&console->progress);
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", console->out.program);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return false;
}

bool console_out_of_memory(struct console *console)
{
    return console_say(console, "%s", strerror(ENOMEM));
}

void console_hint(struct console *console, const struct hint *hint, const char *place)
{
    if (hint == NULL || !console->gives_hints) {
        return;
    }
    if (hint->timing != AT_ONCE) {
        hint_log_add(&console->hints, hint, place);
        return;
    }
    stdout_flush(&console->out);
    progress_erase(&console->progress);
    hint_print(console->out.program, hint, place);
}

void console_put(struct console *console, const uint8_t *results, size_t length)
{
    if (!console->is_muted && length > 0) {
        stdout_put(&console->out, results, length);
        console->has_results = true;
        console->last_byte = results[length - 1];
    }
}

static void end_line(struct console *console, uint8_t terminator)
{
    if (console->has_results && console->last_byte != terminator) {
        console_put(console, &terminator, 1);
    }
}

void console_note(struct console *console, const struct note *note)
{
    const bool is_header = note->kind == NOTE_HEADER;
    console->is_muted = is_header ? note->key != 0 && note->key == console->header_key
                                  : note->kind == NOTE_SEPARATOR && !console->has_groups;
    console->header_key = is_header ? note->key : console->header_key;
    console->has_groups |= note->kind == NOTE_GROUP;
    console->has_failed |= note->kind == NOTE_ERROR;
    if (note->kind == NOTE_END_LINE) {
        end_line(console, (uint8_t)note->key);
    } else if (note->kind == NOTE_HINT) {
        console_hint(console, note->hint, note->name);
    } else if (note->kind == NOTE_BINARY) {
        console_say(console, "%s: binary file matches", note->name);
    } else if ((note->kind == NOTE_ERROR || note->kind == NOTE_WARNING) && !console->silent) {
        console_say(console, "%s: %s%s", note->name, note->kind == NOTE_WARNING ? "warning: " : "",
                    note->reason);
    }
}

void console_advance(struct console *console, uint64_t bytes, bool live)
{
    if (console->out.line_buffered) {
        stdout_flush(&console->out);
    }
    if (live && console->out.length > 0 && clock_now() - console->flushed_at >= LONGEST_DELAY) {
        stdout_flush(&console->out);
        console->flushed_at = clock_now();
    }
    const bool would_overwrite = console->out.progress != NULL && console->out.mid_line;
    if (!would_overwrite) {
        progress_update(&console->progress, bytes, live);
    }
}

void console_init(struct console *console, const char *program)
{
    memset(console, 0, offsetof(struct console, out.data));
    console->out.program = program;
}

void console_close(struct console *console, bool matched)
{
    progress_erase(&console->progress);
    stdout_close(&console->out);
    hint_log_print(&console->hints, console->out.program, matched, isatty(STDERR_FILENO));
}

void console_free(struct console *console)
{
    hint_log_free(&console->hints);
}
