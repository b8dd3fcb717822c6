#include "output/console.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/platform.h"

/* This much is worth a write of its own, which saves copying it. */
enum { DIRECT_SIZE = 16 * 1024 };

/* How long results may stay in the buffer while live input keeps coming. */
#define MAX_DELAY (NANOSECONDS_PER_SECOND / 20)

/* Exits at once, because no later result could be written and other threads may be waiting for
 * input. A reader that has closed the pipe needs no message. */
static _Noreturn void fail(const struct console *console, int error)
{
    if (error != EPIPE) {
        fprintf(stderr, "%s: write error: %s\n", console->program, strerror(error));
    }
    _exit(2);
}

static void write_all(struct console *console, const uint8_t *data, size_t length)
{
    if (length == 0) {
        return;
    }
    if (console->is_terminal) {
        progress_erase(&console->progress);
    }
    console->mid_line = data[length - 1] != '\n';
    console->has_written = true;
    while (length > 0) {
        const ssize_t count = write(STDOUT_FILENO, data, length);
        if (count >= 0) {
            data += count;
            length -= (size_t)count;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            fail(console, errno);
        }
    }
}

void console_flush(struct console *console)
{
    write_all(console, console->buffer, console->length);
    console->length = 0;
}

static void put_block(struct console *console, const uint8_t *data, size_t length)
{
    if (length >= DIRECT_SIZE || length > STDOUT_BUFFER_SIZE - console->length) {
        if (!console->has_enlarged_pipe) {
            pipe_enlarge(STDOUT_FILENO);
            console->has_enlarged_pipe = true;
        }
        console_flush(console);
    }
    if (length >= DIRECT_SIZE) {
        write_all(console, data, length);
    } else {
        memcpy(console->buffer + console->length, data, length);
        console->length += length;
    }
}

bool console_error(struct console *console, const char *format, ...)
{
    console_flush(console);
    progress_erase(&console->progress);
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", console->program);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return false;
}

bool console_out_of_memory(struct console *console)
{
    return console_error(console, "%s", strerror(ENOMEM));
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
    console_flush(console);
    progress_erase(&console->progress);
    hint_print(console->program, hint, place);
}

void console_put(struct console *console, const uint8_t *results, size_t length)
{
    if (console->is_muted || length == 0) {
        return;
    }
    console->has_results = true;
    console->last_byte = results[length - 1];
    while (console->line_buffered) {
        const uint8_t *newline = memchr(results, '\n', length);
        if (newline == NULL) {
            break;
        }
        const size_t line_length = (size_t)(newline + 1 - results);
        put_block(console, results, line_length);
        console_flush(console);
        results += line_length;
        length -= line_length;
    }
    put_block(console, results, length);
}

static void print_message(struct console *console, const struct directive *directive)
{
    if (directive->kind == DIRECTIVE_HINT) {
        console_hint(console, directive->hint, directive->name);
    } else if (directive->kind == DIRECTIVE_BINARY) {
        console_error(console, "%s: binary file matches", directive->name);
    } else if (!console->silent) {
        console_error(console, "%s: %s%s", directive->name,
                      directive->kind == DIRECTIVE_WARNING ? "warning: " : "", directive->reason);
    }
}

/* The name of an archive's member, which stands in braces, may hold escape sequences, and the
 * reason may quote it. Neither must control a terminal. */
static void print_harmless_message(struct console *console, struct directive directive)
{
    struct buffer name = {0};
    struct buffer reason = {0};
    if (strchr(directive.name, '{') != NULL && isatty(STDERR_FILENO)) {
        directive.name =
            buffer_append_printable(&name, directive.name) ? buffer_string(&name) : "?";
        directive.reason =
            buffer_append_printable(&reason, directive.reason) ? buffer_string(&reason) : "?";
    }
    print_message(console, &directive);
    buffer_free(&name);
    buffer_free(&reason);
}

void console_apply(struct console *console, const struct directive *directive)
{
    if (directive->kind == DIRECTIVE_HEADER) {
        console->is_muted = directive->key != 0 && directive->key == console->header_key;
        console->header_key = directive->key;
    } else {
        console->is_muted = directive->kind == DIRECTIVE_SEPARATOR && !console->has_groups;
    }
    console->has_groups |= directive->kind == DIRECTIVE_GROUP;
    console->has_failed |= directive->kind == DIRECTIVE_ERROR;
    if (directive->kind == DIRECTIVE_END_LINE) {
        const uint8_t terminator = (uint8_t)directive->key;
        if (console->has_results && console->last_byte != terminator) {
            console_put(console, &terminator, 1);
        }
    } else if (directive->kind <= DIRECTIVE_HINT) {
        print_harmless_message(console, *directive);
    }
}

void console_advance(struct console *console, uint64_t bytes, bool live)
{
    if (console->line_buffered) {
        console_flush(console);
    }
    if (live && console->length > 0 && clock_now() - console->flushed_at >= MAX_DELAY) {
        console_flush(console);
        console->flushed_at = clock_now();
    }
    const bool would_overwrite = console->is_terminal && console->mid_line;
    if (!would_overwrite) {
        progress_update(&console->progress, bytes, live);
    }
}

void console_init(struct console *console, const char *program)
{
    memset(console, 0, offsetof(struct console, buffer));
    console->program = program;
}

void console_close(struct console *console, bool matched)
{
    progress_erase(&console->progress);
    console_flush(console);
    /* Some file systems report an error only when the descriptor is closed. */
    if (console->has_written && close(STDOUT_FILENO) != 0 && errno != EINTR) {
        fail(console, errno);
    }
    hint_log_print(&console->hints, console->program, matched, isatty(STDERR_FILENO));
}

void console_free(struct console *console)
{
    hint_log_free(&console->hints);
}
