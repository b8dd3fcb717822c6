#include <unistd.h>

#include "base/platform.h"
#include "cli/configure.h"
#include "cli/modes.h"
#include "cli/slurp.h"
#include "explain/explain.h"
#include "explain/trace.h"

static int finish(const struct invocation *invocation, kmp_status status)
{
    if (status != KMP_OK) {
        console_say(invocation->console, "%s", kmp_status_message(status));
    }
    return status == KMP_OK ? EXIT_FOUND : EXIT_TROUBLE;
}

static int trace(const struct invocation *invocation, kmp_bytes pattern, const char *path,
                 struct lesson_style style)
{
    if (pattern.length > TRACE_MAX_PATTERN) {
        console_say(invocation->console,
                    "--trace: the pattern is longer than the limit of %d bytes", TRACE_MAX_PATTERN);
        return EXIT_TROUBLE;
    }
    struct input_settings input = {0};
    struct buffer text = {0};
    int result = EXIT_TROUBLE;
    if (configure_input(&input, invocation->arguments, invocation->codecs, invocation->console) &&
        slurp(path, &input, TRACE_MAX_TEXT, &text, invocation->console)) {
        const uint64_t max_matches = number_of(invocation->arguments, OPT_MAX_COUNT, UINT64_MAX);
        bool found = false;
        result = finish(invocation, trace_print(stdout, pattern.data, pattern.length, text.data,
                                                text.length, max_matches, style, &found));
        result = result == EXIT_FOUND && !found ? EXIT_NOT_FOUND : result;
    }
    buffer_free(&text);
    free_input_settings(&input);
    return result;
}

int run_lesson(const struct invocation *invocation)
{
    const struct arguments *arguments = invocation->arguments;
    const struct patterns *patterns = invocation->patterns;
    const bool traces = given(arguments, OPT_TRACE);
    if (patterns->count != 1 || patterns->file_count > traces) {
        console_say(invocation->console, traces ? "--trace takes one pattern and one file"
                                                : "--explain takes one pattern and no file");
        return EXIT_TROUBLE;
    }
    const kmp_bytes pattern = patterns->items[0];
    if (pattern.length == 0) {
        return finish(invocation, KMP_ERROR_EMPTY);
    }
    const struct lesson_style style = {given(arguments, OPT_JSON), invocation->environment->utf8,
                                       terminal_width(STDOUT_FILENO)};
    if (traces) {
        return trace(invocation, pattern, patterns->file_count > 0 ? patterns->files[0] : "-",
                     style);
    }
    return finish(invocation, explain_print(stdout, pattern.data, pattern.length, style));
}
