#include <errno.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/utf8.h"
#include "cli/configure/configure.h"
#include "cli/modes.h"
#include "cli/patterns/slurp.h"
#include "explain/explain.h"

/* The choices of --trace. The last two are the names that books give the first two. */
enum { BY_NEXT_KNUTH, BY_NEXT, BY_NEXTVAL, BY_F };

struct lesson {
    const struct invocation *invocation;
    struct explain_style style;
    struct alphabet *alphabet; /* NULL without --chars */
    struct symbols pattern;
};

static int finish(const struct invocation *invocation, kmp_status status)
{
    if (status != KMP_OK) {
        console_error(invocation->console, "%s", kmp_status_message(status));
    }
    return status == KMP_OK ? EXIT_FOUND : EXIT_TROUBLE;
}

static bool is_within(const struct lesson *lesson, const char *what, size_t count, size_t limit)
{
    return count <= limit || console_error(lesson->invocation->console,
                                           "--trace: the %s is longer than the limit of %zu %ss",
                                           what, limit, symbols_unit(&lesson->pattern));
}

static bool read_text(const struct lesson *lesson, struct buffer *text)
{
    const struct invocation *invocation = lesson->invocation;
    const char *path = invocation->patterns->file_count > 0 ? invocation->patterns->files[0] : "-";
    if (strcmp(path, "-") != 0 && access(path, F_OK) != 0) {
        return console_error(invocation->console,
                             "%s: %s; if that is the text itself, pipe it: "
                             "printf %%s TEXT | kmpgrep --trace PATTERN",
                             path, strerror(errno));
    }
    struct input_settings input = {0};
    const size_t limit = lesson->alphabet != NULL ? UTF8_MAX * TRACE_MAX_TEXT : TRACE_MAX_TEXT;
    const bool is_read = configure_input(&input, invocation->arguments, invocation->libraries,
                                         invocation->console) &&
                         slurp(path, &input, limit, text, invocation->console);
    free_input_settings(&input);
    return is_read;
}

static int draw(const struct lesson *lesson, const struct symbols *text)
{
    const struct arguments *arguments = lesson->invocation->arguments;
    const uint64_t table = number_of(arguments, OPT_TRACE, BY_NEXT_KNUTH);
    const struct trace_request request = {&lesson->pattern, text,
                                          number_of(arguments, OPT_MAX_COUNT, UINT64_MAX),
                                          table == BY_NEXT || table == BY_F};
    bool found = false;
    const int result =
        finish(lesson->invocation, trace_print(stdout, &request, lesson->style, &found));
    return result == EXIT_FOUND && !found ? EXIT_NOT_FOUND : result;
}

static int trace(const struct lesson *lesson)
{
    struct buffer bytes = {0};
    struct symbols text = {0};
    const bool is_ready =
        is_within(lesson, "pattern", lesson->pattern.count, TRACE_MAX_PATTERN) &&
        read_text(lesson, &bytes) &&
        finish(lesson->invocation,
               symbols_from_text(&text, buffer_bytes(&bytes), lesson->alphabet)) == EXIT_FOUND &&
        is_within(lesson, "text", text.count, TRACE_MAX_TEXT);
    const int result = is_ready ? draw(lesson, &text) : EXIT_TROUBLE;
    symbols_free(&text);
    buffer_free(&bytes);
    return result;
}

static int teach(struct lesson *lesson, kmp_bytes pattern)
{
    const struct invocation *invocation = lesson->invocation;
    const kmp_status status = symbols_from_pattern(&lesson->pattern, pattern, lesson->alphabet);
    if (status == KMP_ERROR_TOO_LARGE) {
        console_error(invocation->console,
                      "--chars: the pattern has more different characters than the limit of %d",
                      MAX_ALPHABET_SIZE);
        return EXIT_TROUBLE;
    }
    if (status != KMP_OK || pattern.length == 0) {
        return finish(invocation, status != KMP_OK ? status : KMP_ERROR_EMPTY);
    }
    return given(invocation->arguments, OPT_TRACE)
               ? trace(lesson)
               : finish(invocation, explain_print(stdout, &lesson->pattern, lesson->style));
}

int run_explain(const struct invocation *invocation)
{
    const struct arguments *arguments = invocation->arguments;
    const struct patterns *patterns = invocation->patterns;
    const bool traces = given(arguments, OPT_TRACE);
    if (patterns->count != 1 || patterns->file_count > traces) {
        console_error(invocation->console, traces ? "--trace takes one pattern and one file"
                                                  : "--explain takes one pattern and no file");
        return EXIT_TROUBLE;
    }
    struct alphabet alphabet = {0};
    struct lesson lesson = {
        invocation,
        {given(arguments, OPT_JSON), invocation->environment->utf8, terminal_width(STDOUT_FILENO)},
        .alphabet = given(arguments, OPT_CHARS) ? &alphabet : NULL};
    const int result = teach(&lesson, patterns->items[0]);
    symbols_free(&lesson.pattern);
    return result;
}
