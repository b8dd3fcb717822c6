#include "output/console.h"

#include <stdarg.h>
#include <stdio.h>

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

static const char *advice(const struct console *console, enum suspicion suspicion)
{
    switch (suspicion) {
    case SUSPECT_COMPRESSED:
        return console->decompresses
                   ? "no match, but it is compressed twice; --decompress removes one layer"
                   : "no match, but it is compressed; try --decompress";
    case SUSPECT_UTF16:
        return "no match, but it looks like UTF-16 with no byte-order mark; try "
               "--encoding=UTF-16LE or UTF-16BE";
    case SUSPECT_DECODED:
        return "no match, but it was decoded to UTF-8; give patterns in UTF-8, or try -U for its "
               "bytes";
    case SUSPECT_NOT_UTF8:
        return "no match, but it is not UTF-8; try --encoding=NAME, such as windows-1252 or GBK";
    default:
        return "its lines end in CR alone, so it is one line; try tr '\\r' '\\n'";
    }
}

static void on_hint(struct monitor *monitor, const char *name, enum suspicion suspicion)
{
    struct console *console = (struct console *)monitor;
    console_say(console, "%s: hint: %s", name, advice(console, suspicion));
}

static void on_progress(struct monitor *monitor, uint64_t bytes, bool live)
{
    struct console *console = (struct console *)monitor;
    const bool would_overwrite = console->out.progress != NULL && console->out.mid_line;
    if (!would_overwrite) {
        progress_update(&console->progress, bytes, live);
    }
}

void console_init(struct console *console, const char *program)
{
    memset(console, 0, offsetof(struct console, out));
    console->monitor = (struct monitor){on_error, on_warning, on_hint, on_progress};
    writer_init(&console->out, program);
}

void console_close(struct console *console)
{
    progress_erase(&console->progress);
    writer_close(&console->out);
}
