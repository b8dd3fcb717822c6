#include "output/console.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/platform.h"

/* This much is worth a write of its own, which saves copying it. */
enum { DIRECT_SIZE = 16 * 1024 };

/* Exits at once, because no later result could be written and other threads may be waiting for
 * input. A reader that has closed the pipe needs no message. */
static _Noreturn void fail(const struct stdout_buffer *out, int error)
{
    if (error != EPIPE) {
        fprintf(stderr, "%s: write error: %s\n", out->program, strerror(error));
    }
    _exit(2);
}

static void write_all(struct stdout_buffer *out, const uint8_t *data, size_t length)
{
    if (length == 0) {
        return;
    }
    if (out->progress != NULL) {
        progress_erase(out->progress);
    }
    out->mid_line = data[length - 1] != '\n';
    out->has_written = true;
    while (length > 0) {
        const ssize_t count = write(STDOUT_FILENO, data, length);
        if (count >= 0) {
            data += count;
            length -= (size_t)count;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            fail(out, errno);
        }
    }
}

void stdout_flush(struct stdout_buffer *out)
{
    write_all(out, out->data, out->length);
    out->length = 0;
}

void stdout_close(struct stdout_buffer *out)
{
    stdout_flush(out);
    if (out->has_written && close(STDOUT_FILENO) != 0 && errno != EINTR) {
        fail(out, errno);
    }
}

static void put_block(struct stdout_buffer *out, const uint8_t *data, size_t length)
{
    if (length >= DIRECT_SIZE || length > STDOUT_BUFFER_SIZE - out->length) {
        if (!out->has_enlarged_pipe) {
            pipe_enlarge(STDOUT_FILENO);
            out->has_enlarged_pipe = true;
        }
        stdout_flush(out);
    }
    if (length >= DIRECT_SIZE) {
        write_all(out, data, length);
    } else {
        memcpy(out->data + out->length, data, length);
        out->length += length;
    }
}

void stdout_put(struct stdout_buffer *out, const uint8_t *data, size_t length)
{
    for (const uint8_t *newline = NULL;
         out->line_buffered && (newline = memchr(data, '\n', length)) != NULL; data = newline + 1) {
        put_block(out, data, (size_t)(newline + 1 - data));
        stdout_flush(out);
        length -= (size_t)(newline + 1 - data);
    }
    put_block(out, data, length);
}

/* How long results may stay in the buffer while live input keeps coming. */
#define MAX_DELAY (NANOSECONDS_PER_SECOND / 20)

bool console_error(struct console *console, const char *format, ...)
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

void console_apply(struct console *console, const struct directive *directive)
{
    const bool is_header = directive->kind == DIRECTIVE_HEADER;
    console->is_muted = is_header ? directive->key != 0 && directive->key == console->header_key
                                  : directive->kind == DIRECTIVE_SEPARATOR && !console->has_groups;
    console->header_key = is_header ? directive->key : console->header_key;
    console->has_groups |= directive->kind == DIRECTIVE_GROUP;
    console->has_failed |= directive->kind == DIRECTIVE_ERROR;
    if (directive->kind == DIRECTIVE_END_LINE) {
        end_line(console, (uint8_t)directive->key);
    } else if (directive->kind == DIRECTIVE_HINT) {
        console_hint(console, directive->hint, directive->name);
    } else if (directive->kind == DIRECTIVE_BINARY) {
        console_error(console, "%s: binary file matches", directive->name);
    } else if ((directive->kind == DIRECTIVE_ERROR || directive->kind == DIRECTIVE_WARNING) &&
               !console->silent) {
        console_error(console, "%s: %s%s", directive->name,
                      directive->kind == DIRECTIVE_WARNING ? "warning: " : "", directive->reason);
    }
}

void console_advance(struct console *console, uint64_t bytes, bool live)
{
    if (console->out.line_buffered) {
        stdout_flush(&console->out);
    }
    if (live && console->out.length > 0 && clock_now() - console->flushed_at >= MAX_DELAY) {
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
