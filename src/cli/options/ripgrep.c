/* The options that ripgrep's users type, and that kmpgrep lacks: it keeps to GNU grep's dialect. */
#include "base/buffer.h"
#include "cli/options/options.h"

static const struct {
    const char *spellings; /* separated by spaces */
    const char *advice;
} OPTIONS[] = {
    {"--follow", "-R follows symbolic links"},
    {"--no-follow", "-r follows no symbolic link"},
    {"--search-zip", "--decompress searches compressed files, and --archives their members too"},
    {"--hidden -.", "hidden files are always searched, and --gitignore skips .git"},
    {"--no-hidden", "-g '!.*' skips hidden files"},
    {"--unrestricted --no-ignore-vcs --no-ignore-parent --no-ignore-global --no-ignore-dot "
     "--no-ignore-exclude",
     "no file is ignored without --gitignore"},
    {"--ignore-file", "--exclude-from reads globs from a file"},
    {"--iglob --glob-case-insensitive", "-g takes both cases in brackets, as in '*.[cC]'"},
    {"--type-add --type-clear", "-g takes any glob"},
    {"--maxdepth", "it is spelled --max-depth"},
    {"--max-filesize --one-file-system", "let find choose the files, and xargs pass them"},
    {"--no-config", "there is no configuration file"},
    {"--case-sensitive", "case counts by default, and --no-ignore-case undoes -i and -S"},
    {"--max-columns --max-columns-preview -M",
     "--excerpt=NUM prints a match with part of its line"},
    {"--sort --sortr --sort-files", "results always come in the order of their paths"},
    {"--crlf", "-x overlooks a final CR with no option"},
    {"--multiline --multiline-dotall", "with --escapes, a pattern may hold \\n"},
    {"--pcre2 --engine --auto-hybrid-regex", "there are no regular expressions"},
    {"--no-unicode", "LC_ALL=C makes text bytes"},
    {"--no-line-number -N", "lines are numbered only with -n"},
    {"--count-matches", "-c with --starts --no-overlap counts matches"},
    {"--include-zero", "-c always prints the zeros"},
    {"--context-separator", "it is spelled --group-separator"},
    {"--no-context-separator", "it is spelled --no-group-separator"},
    {"--colors", "the variable GREP_COLORS sets the colours"},
    {"--passthrough", "it is spelled --passthru"},
};

const char *option_of_ripgrep(const char *typed, size_t length)
{
    for (size_t i = 0; i < LENGTH_OF(OPTIONS); i++) {
        if (list_holds(OPTIONS[i].spellings, ' ', typed, length)) {
            return OPTIONS[i].advice;
        }
    }
    return NULL;
}
