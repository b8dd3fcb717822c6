#include "cli/options.h"

#include <stdio.h>

#include "base/bits.h"

#define TEXT(name)          .kind = VALUE_TEXT, .value = (name)
#define NUMBER              .kind = VALUE_NUMBER, .value = "NUM"
#define PATH                .kind = VALUE_FILE, .value = "FILE"
#define CHOICE(name, words) .kind = VALUE_CHOICE, .value = (name), .choices = (words)
#define OPTION(l, n, text)  .letter = (l), .name = (n), .help = (text)

/* Where a choice has an enum, they are in the same order. Help has no brackets, colons or quotes,
 * so that each shell's completions can hold it as it is. */
/* clang-format off */
const struct option_spec option_specs[OPTION_COUNT] = {
    [OPT_REGEXP] = {OPTION('e', "regexp", "search for these strings, one a line"),
        TEXT("PATTERNS"), .heading = "Common options"},
    [OPT_FILE] = {OPTION('f', "file", "search for each line of FILE"), PATH},
    [OPT_IGNORE_CASE] = {OPTION('i', "ignore-case", "ignore case")},
    [OPT_WORD] = {OPTION('w', "word-regexp", "match whole words only")},
    [OPT_INVERT] = {OPTION('v', "invert-match", "select the lines that do not match")},
    [OPT_RECURSIVE] = {OPTION('r', "recursive", "search directories")},
    [OPT_LINE_NUMBER] = {OPTION('n', "line-number", "print line numbers")},
    [OPT_COUNT] = {OPTION('c', "count", "print only a count for each file")},
    [OPT_WITH_MATCHES] = {OPTION('l', "files-with-matches", "print only the names of files that match")},
    [OPT_ONLY_MATCHING] = {OPTION('o', "only-matching", "print the matches, not their lines")},
    [OPT_CONTEXT] = {OPTION('C', "context", "print NUM lines around each, as -NUM does"), NUMBER},
    [OPT_ENDS] = {OPTION('p', "ends", "list the 1-based end of every occurrence")},
    [OPT_STARTS] = {OPTION(0, "starts", "list the start of every occurrence, from 0 or 1"),
        CHOICE("BASE", "0 1"), .optional = true},

    [OPT_LINE] = {OPTION('x', "line-regexp", "match whole lines only"), .heading = "Matching"},
    [OPT_NO_IGNORE_CASE] = {OPTION(0, "no-ignore-case", "undo -i")},
    [OPT_ALL] = {OPTION(0, "all", "a line, or with -l a file, needs every pattern")},
    [OPT_HEX] = {OPTION(0, "hex", "patterns are bytes in hex, such as 7f454c46")},
    [OPT_ESCAPES] = {OPTION(0, "escapes", "patterns may hold backslash escapes")},
    [OPT_NEEDLE] = {OPTION(0, "needle", "all of FILE is one pattern"), PATH},
    [OPT_NO_OVERLAP] = {OPTION(0, "no-overlap", "list only leftmost-longest occurrences")},
    [OPT_MAX_COUNT] = {OPTION('m', "max-count", "stop each file after NUM results"), NUMBER},
    [OPT_RANGE] = {OPTION(0, "range", "only what starts in these bytes counts"), TEXT("FROM:TO")},
    [OPT_FIXED] = {OPTION('F', "fixed-strings", "patterns are fixed strings, as they always are")},

    [OPT_BYTE_OFFSET] = {OPTION('b', "byte-offset", "print byte offsets"), .heading = "Output"},
    [OPT_COLUMN] = {OPTION(0, "column", "print line and column of the first match")},
    [OPT_CHARS] = {OPTION(0, "chars", "count positions and columns in characters")},
    [OPT_EXCERPT] = {OPTION(0, "excerpt", "print each match with NUM characters each side"), NUMBER},
    [OPT_TALLY] = {OPTION(0, "tally", "print how often each pattern occurs")},
    [OPT_JSON] = {OPTION(0, "json", "print JSON Lines")},
    [OPT_WITHOUT_MATCH] = {OPTION('L', "files-without-match", "print only the names of files that do not match")},
    [OPT_QUIET] = {OPTION('q', "quiet", "print nothing, and stop at the first match")},
    [OPT_NO_MESSAGES] = {OPTION('s', "no-messages", "leave out file errors and hints")},
    [OPT_WITH_FILENAME] = {OPTION('H', "with-filename", "always print file names")},
    [OPT_NO_FILENAME] = {OPTION('h', "no-filename", "never print file names")},
    [OPT_LABEL] = {OPTION(0, "label", "call standard input LABEL"), TEXT("LABEL")},
    [OPT_NULL] = {OPTION('Z', "null", "end each file name with a NUL")},
    [OPT_INITIAL_TAB] = {OPTION('T', "initial-tab", "line the text up with a tab")},
    [OPT_COLOR] = {OPTION(0, "color", "highlight matches"),
        CHOICE("WHEN", "auto always never"), .optional = true},
    [OPT_LINE_BUFFERED] = {OPTION(0, "line-buffered", "write each line at once")},

    [OPT_AFTER] = {OPTION('A', "after-context", "print NUM lines after each"),
        NUMBER, .heading = "Context"},
    [OPT_BEFORE] = {OPTION('B', "before-context", "print NUM lines before each"), NUMBER},
    [OPT_GROUP_SEPARATOR] = {OPTION(0, "group-separator", "print SEP between groups, not --"), TEXT("SEP")},
    [OPT_NO_GROUP_SEPARATOR] = {OPTION(0, "no-group-separator", "print nothing between groups")},

    [OPT_DEREFERENCE] = {OPTION('R', "dereference-recursive", "as -r, and follow all symbolic links"),
        .heading = "Choosing files"},
    [OPT_DIRECTORIES] = {OPTION('d', "directories", "what to do with a directory"),
        CHOICE("ACTION", "read recurse skip")},
    [OPT_DEVICES] = {OPTION('D', "devices", "what to do with a device, FIFO or socket"),
        CHOICE("ACTION", "read skip")},
    [OPT_INCLUDE] = {OPTION(0, "include", "search only files that match GLOB"), TEXT("GLOB")},
    [OPT_EXCLUDE] = {OPTION(0, "exclude", "skip files that match GLOB"), TEXT("GLOB")},
    [OPT_EXCLUDE_FROM] = {OPTION(0, "exclude-from", "skip files that match a glob in FILE"), PATH},
    [OPT_EXCLUDE_DIR] = {OPTION(0, "exclude-dir", "skip directories that match GLOB"), TEXT("GLOB")},
    [OPT_GITIGNORE] = {OPTION(0, "gitignore", "with -r, skip .git and what git ignores")},

    [OPT_TEXT] = {OPTION('a', "text", "treat binary files as text"), .heading = "Reading files"},
    [OPT_SKIP_BINARY] = {OPTION('I', NULL, "skip binary files")},
    [OPT_BINARY_FILES] = {OPTION(0, "binary-files", "how to treat binary files"),
        CHOICE("TYPE", "binary without-match text")},
    [OPT_NULL_DATA] = {OPTION('z', "null-data", "lines end in NUL, not newline")},
    [OPT_ENCODING] = {OPTION(0, "encoding", "decode files from NAME, such as GBK"), TEXT("NAME")},
    [OPT_DECOMPRESS] = {OPTION(0, "decompress", "look inside gzip, zstd, xz, bzip2 and lz4")},
    [OPT_RAW] = {OPTION('U', "binary", "take bytes as they are, with no BOM or CR rules")},

    [OPT_THREADS] = {OPTION('j', "threads", "use up to NUM threads"), NUMBER, .heading = "Running"},
    [OPT_MMAP] = {OPTION(0, "mmap", "map every file that can be mapped")},
    [OPT_NO_MMAP] = {OPTION(0, "no-mmap", "read every file")},
    [OPT_PROGRESS] = {OPTION(0, "progress", "show progress on standard error"),
        CHOICE("WHEN", "always auto never"), .optional = true},
    [OPT_STATS] = {OPTION(0, "stats", "print figures on standard error")},

    [OPT_EXPLAIN] = {OPTION(0, "explain", "print the KMP tables of a pattern"), .heading = "Other modes"},
    [OPT_TRACE] = {OPTION(0, "trace", "draw a KMP search of a short text")},
    [OPT_COMPLETIONS] = {OPTION(0, "completions", "print completions for a shell"),
        CHOICE("SHELL", "bash zsh fish")},
    [OPT_VERSION] = {OPTION('V', "version", "print the version")},
    [OPT_HELP] = {OPTION(0, "help", "print this help")},

    [OPT_UNIX_OFFSETS] = {OPTION('u', "unix-byte-offsets", NULL)},
    [OPT_EXTENDED] = {OPTION('E', "extended-regexp", NULL)},
    [OPT_BASIC] = {OPTION('G', "basic-regexp", NULL)},
    [OPT_PERL] = {OPTION('P', "perl-regexp", NULL)},
};
/* clang-format on */

const struct option_alias option_aliases[] = {
    {"silent", OPT_QUIET, 0, true},
    {"colour", OPT_COLOR, 0, true},
    {NULL, OPT_IGNORE_CASE, 'y', false},
    {"fixed-regexp", OPT_FIXED, 0, false},
    /* Abbreviations that GNU grep accepts, and that our own options would make ambiguous. */
    {"a", OPT_AFTER, 0, false},
    {"col", OPT_COLOR, 0, false},
    {"h", OPT_HELP, 0, false},
    {"he", OPT_HELP, 0, false},
    {"g", OPT_GROUP_SEPARATOR, 0, false},
    {"m", OPT_MAX_COUNT, 0, false},
    {"no-m", OPT_NO_MESSAGES, 0, false},
    {"s", OPT_QUIET, 0, false},
    {"t", OPT_TEXT, 0, false},
};

const size_t option_alias_count = LENGTH_OF(option_aliases);

struct option_label option_label(enum option_id id)
{
    const struct option_spec *spec = &option_specs[id];
    struct option_label label;
    if (spec->name != NULL) {
        snprintf(label.text, sizeof label.text, "--%s", spec->name);
    } else {
        snprintf(label.text, sizeof label.text, "-%c", spec->letter);
    }
    return label;
}
