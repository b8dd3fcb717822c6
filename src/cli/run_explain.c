#include "cli/run_explain.h"

#include <errno.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/utf8.h"
#include "cli/patterns/list.h"
#include "explain/explain.h"

/* The choices of --trace. The last two are the names that books give the first two. */
enum { BY_NEXT_KNUTH, BY_NEXT, BY_NEXTVAL, BY_F };

/* One run of --explain or --trace. */
struct explanation {
    const struct settings *settings;
    const struct arguments *arguments;
    struct console *console;
    struct explain_style style;
    struct alphabet *alphabet; /* NULL without --chars */
    struct symbols pattern;
};

/* Prints the message of a failure, and turns a status into an exit status. */
static enum exit_status finish(const struct explanation *self, kmp_status status)
{
    if (status != KMP_OK) {
        console_error(self->console, "%s", kmp_status_message(status));
    }
    return status == KMP_OK ? EXIT_FOUND : EXIT_TROUBLE;
}

static bool is_within(const struct explanation *self, const char *what, size_t count, size_t limit)
{
    return count <= limit ||
           console_error(self->console, "--trace: the %s is longer than the limit of %zu %ss", what,
                         limit, symbols_unit(&self->pattern));
}

static bool read_text(const struct explanation *self, struct buffer *text)
{
    const char *path =
        self->settings->walk.operand_count > 0 ? self->settings->walk.operands[0] : "-";
    if (strcmp(path, "-") != 0 && access(path, F_OK) != 0) {
        return console_error(self->console,
                             "%s: %s; if that is the text itself, pipe it: "
                             "printf %%s TEXT | kmpgrep --trace PATTERN",
                             path, strerror(errno));
    }
    const size_t limit = self->alphabet != NULL ? UTF8_MAX * TRACE_MAX_TEXT : TRACE_MAX_TEXT;
    return read_whole_file(path, &self->settings->input, limit, text, self->console);
}

static enum exit_status draw(const struct explanation *self, const struct symbols *text)
{
    const struct arguments *arguments = self->arguments;
    const uint64_t table = number_of(arguments, OPT_TRACE, BY_NEXT_KNUTH);
    const struct trace_request request = {.pattern = &self->pattern,
                                          .text = text,
                                          .max_matches =
                                              number_of(arguments, OPT_MAX_COUNT, UINT64_MAX),
                                          .by_plain_next = table == BY_NEXT || table == BY_F};
    bool found = false;
    const enum exit_status result =
        finish(self, trace_print(stdout, &request, self->style, &found));
    return result == EXIT_FOUND && !found ? EXIT_NOT_FOUND : result;
}

/* Reads the text and divides it into symbols. Returns false after saying what is wrong. */
static bool load_text(const struct explanation *self, struct buffer *bytes, struct symbols *text)
{
    if (!read_text(self, bytes)) {
        return false;
    }
    const kmp_status status = symbols_from_text(text, buffer_bytes(bytes), self->alphabet);
    if (status != KMP_OK) {
        return console_error(self->console, "%s", kmp_status_message(status));
    }
    return is_within(self, "text", text->count, TRACE_MAX_TEXT);
}

static enum exit_status trace(const struct explanation *self)
{
    struct buffer bytes = {0};
    struct symbols text = {0};
    const bool is_ready = is_within(self, "pattern", self->pattern.count, TRACE_MAX_PATTERN) &&
                          load_text(self, &bytes, &text);
    const enum exit_status result = is_ready ? draw(self, &text) : EXIT_TROUBLE;
    symbols_free(&text);
    buffer_free(&bytes);
    return result;
}

static enum exit_status explain_or_trace(struct explanation *self, kmp_bytes pattern)
{
    const kmp_status status = symbols_from_pattern(&self->pattern, pattern, self->alphabet);
    if (status == KMP_ERROR_TOO_LARGE) {
        console_error(self->console,
                      "--chars: the pattern has more different characters than the limit of %d",
                      MAX_ALPHABET_SIZE);
        return EXIT_TROUBLE;
    }
    if (status != KMP_OK || pattern.length == 0) {
        return finish(self, status != KMP_OK ? status : KMP_ERROR_EMPTY);
    }
    return given(self->arguments, OPT_TRACE)
               ? trace(self)
               : finish(self, explain_print(stdout, &self->pattern, self->style));
}

enum exit_status run_explain(const struct settings *settings, const struct arguments *arguments,
                             struct console *console)
{
    const bool traces = given(arguments, OPT_TRACE);
    const size_t most_files = traces ? 1 : 0;
    if (settings->patterns.count != 1 || settings->walk.operand_count > most_files) {
        console_error(console, traces ? "--trace takes one pattern and one file"
                                      : "--explain takes one pattern and no file");
        return EXIT_TROUBLE;
    }
    struct alphabet alphabet = {0};
    struct explanation self = {.settings = settings,
                               .arguments = arguments,
                               .console = console,
                               .style = {.json = given(arguments, OPT_JSON),
                                         .utf8 = settings->environment.utf8,
                                         .width = terminal_width(STDOUT_FILENO)},
                               .alphabet = given(arguments, OPT_CHARS) ? &alphabet : NULL};
    const enum exit_status result = explain_or_trace(&self, settings->patterns.items[0]);
    symbols_free(&self.pattern);
    return result;
}
