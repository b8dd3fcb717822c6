#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli/configure/file_types.h"
#include "cli/modes.h"
#include "cli/options/conflicts.h"
#include "cli/options/help.h"
#include "cli/options/implied.h"

/* Returns false if the options ask for none of these. */
static bool describe_self(const struct arguments *arguments)
{
    if (given(arguments, OPT_VERSION)) {
        puts("kmpgrep " KMPGREP_VERSION);
    } else if (given(arguments, OPT_HELP)) {
        print_help(stdout);
    } else if (given(arguments, OPT_COMPLETIONS)) {
        print_completions(stdout, (enum shell)number_of(arguments, OPT_COMPLETIONS, 0));
    } else if (given(arguments, OPT_TYPE_LIST)) {
        print_file_types(stdout);
    } else {
        return false;
    }
    return true;
}

static int run(const struct arguments *arguments, struct console *console)
{
    if (describe_self(arguments)) {
        return EXIT_FOUND;
    }
    if (!check_options(arguments, console)) {
        return EXIT_TROUBLE;
    }
    struct environment environment;
    if (!environment_init(&environment, given(arguments, OPT_ENCODING))) {
        console_error(console, "cannot load the locale: %s", strerror(ENOMEM));
        return EXIT_TROUBLE;
    }
    console->gives_hints = gives_hints(arguments);
    console->hints.is_strict = rewrites_all(arguments) || reads_records(arguments);
    if (!check_detached_values(arguments, console)) {
        return EXIT_TROUBLE;
    }
    if (given(arguments, OPT_FILES)) {
        return run_listing(arguments, console);
    }
    struct patterns patterns;
    int result = EXIT_TROUBLE;
    if (patterns_load(&patterns, arguments, environment.utf8, console)) {
        struct libraries libraries;
        libraries_init(&libraries);
        const struct invocation invocation = {arguments, &patterns, &environment, &libraries,
                                              console};
        const bool explains = given(arguments, OPT_EXPLAIN) || given(arguments, OPT_TRACE);
        result = explains ? run_explain(&invocation) : run_search(&invocation);
        libraries_free(&libraries);
    }
    patterns_free(&patterns);
    return result;
}

int main(int argc, char **argv)
{
    reserve_standard_descriptors();
    struct console console;
    console_init(&console, argc > 0 ? argv[0] : "kmpgrep");
    struct arguments arguments;
    const int result = arguments_parse(&arguments, argc, argv, &console) ? run(&arguments, &console)
                                                                         : EXIT_TROUBLE;
    arguments_free(&arguments);
    console_free(&console);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        console_error(&console, "write error: %s", strerror(errno));
        return EXIT_TROUBLE;
    }
    return result;
}
