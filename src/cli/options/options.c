#include "cli/options/options.h"

#include <stdio.h>

#include "base/bits.h"

#define TEXT(name)            .kind = VALUE_TEXT, .value = (name)
#define NUMBER                .kind = VALUE_NUMBER, .value = "NUM"
#define PATH                  .kind = VALUE_FILE, .value = "FILE"
#define CHOICE(name, words)   .kind = VALUE_CHOICE, .value = (name), .choices = (words)
#define GREP(l, n, text)      .letter = (l), .name = (n), .help = (text)
#define SINCE_1_0(l, n, text) GREP(l, n, text), .version = VERSION_1_0
#define SINCE_1_1(l, n, text) GREP(l, n, text), .version = VERSION_1_1
#define SINCE_1_2(l, n, text) GREP(l, n, text), .version = VERSION_1_2

/* Where a choice has an enum, they are in the same order. Help has no brackets, colons or quotes,
 * so that each shell's completions can hold it as it is. */
/* clang-format off */
const struct option_spec option_specs[OPTION_COUNT] = {
    [OPT_IGNORE_CASE] = {GREP('i', "ignore-case", "ignore case"), .heading = "Common options",
        .traits = USES_LOCALE},
    [OPT_RECURSIVE] = {GREP('r', "recursive", "search directories"), .traits = RECURSES},
    [OPT_LINE_NUMBER] = {GREP('n', "line-number", "print line numbers")},
    [OPT_INVERT] = {GREP('v', "invert-match", "select the lines that do not match")},
    [OPT_NOT] = {SINCE_1_2(0, "not", "drop the lines that hold one of these"), TEXT("PATTERNS")},
    [OPT_WORD] = {GREP('w', "word-regexp", "match whole words only"),
        .traits = USES_LOCALE},
    [OPT_COUNT] = {GREP('c', "count", "print only a count for each file"), .traits = SUMMARISES},
    [OPT_WITH_MATCHES] = {GREP('l', "files-with-matches", "print only the names of files that match"),
        .traits = SUMMARISES | LISTS_NAMES},
    [OPT_ONLY_MATCHING] = {GREP('o', "only-matching", "print the matches, not their lines"),
        .traits = SHOWS_ONLY_MATCHES},
    [OPT_CONTEXT] = {GREP('C', "context", "print NUM lines around each, as -NUM does"), NUMBER,
        .traits = SHOWS_CONTEXT},
    [OPT_REGEXP] = {GREP('e', "regexp", "search for these strings, one a line"), TEXT("PATTERNS"),
        .traits = GIVES_PATTERNS},
    [OPT_FILE] = {GREP('f', "file", "search for each line of FILE"), PATH,
        .traits = GIVES_PATTERNS},
    [OPT_GLOB] = {SINCE_1_1('g', "glob", "search the files that match GLOB, or skip !GLOB"), TEXT("GLOB"),
        .traits = RECURSES},
    [OPT_TYPE] = {SINCE_1_1('t', "type", "search the files of a type, such as c or py"), TEXT("TYPE"),
        .traits = RECURSES},
    [OPT_ENDS] = {SINCE_1_0('p', "ends", "list the 1-based end of every occurrence"),
        .traits = LISTS_POSITIONS},
    [OPT_STARTS] = {SINCE_1_0(0, "starts", "list the start of every occurrence, from 0 or 1"),
        CHOICE("BASE", "0 1"), .optional = true, .traits = LISTS_POSITIONS},

    [OPT_LINE] = {GREP('x', "line-regexp", "match whole lines only"), .heading = "Matching"},
    [OPT_SMART_CASE] = {SINCE_1_1('S', "smart-case", "ignore case unless a pattern has a capital"),
        .traits = USES_LOCALE},
    [OPT_NO_IGNORE_CASE] = {GREP(0, "no-ignore-case", "undo -i and -S")},
    [OPT_ALL] = {SINCE_1_0(0, "all", "a line, or with -l a file, needs every pattern")},
    [OPT_HEX] = {SINCE_1_0(0, "hex", "patterns are bytes in hex, such as 7f454c46")},
    [OPT_ESCAPES] = {SINCE_1_0(0, "escapes", "patterns may hold backslash escapes")},
    [OPT_NEEDLE] = {SINCE_1_0(0, "needle", "all of FILE is one pattern"), PATH,
        .traits = GIVES_PATTERNS},
    [OPT_TRIM] = {SINCE_1_1(0, "trim", "drop blanks, quotes and commas around patterns")},
    [OPT_NO_OVERLAP] = {SINCE_1_0(0, "no-overlap", "list only leftmost-longest occurrences")},
    [OPT_MAX_COUNT] = {GREP('m', "max-count", "stop each file after NUM results"), NUMBER},
    [OPT_RANGE] = {SINCE_1_0(0, "range", "only what starts in these bytes counts"), TEXT("FROM:TO")},
    [OPT_FIXED] = {GREP('F', "fixed-strings", "patterns are fixed strings, as they always are")},

    [OPT_BYTE_OFFSET] = {GREP('b', "byte-offset", "print byte offsets"), .heading = "Output"},
    [OPT_COLUMN] = {SINCE_1_0(0, "column", "print line and column of the first match"),
        .traits = SHOWS_COLUMNS},
    [OPT_CHARS] = {SINCE_1_0(0, "chars", "positions and KMP tables go by characters")},
    [OPT_EXCERPT] = {SINCE_1_0(0, "excerpt", "print each match with NUM characters each side"), NUMBER,
        .traits = SHOWS_ONLY_MATCHES},
    [OPT_TALLY] = {SINCE_1_0(0, "tally", "print how often each pattern occurs"),
        .traits = LISTS_POSITIONS},
    [OPT_JSON] = {SINCE_1_0(0, "json", "print JSON Lines")},
    [OPT_WITHOUT_MATCH] = {GREP('L', "files-without-match", "print only the names of files that do not match"),
        .traits = SUMMARISES | LISTS_NAMES},
    [OPT_QUIET] = {GREP('q', "quiet", "print nothing, and stop at the first match"),
        .traits = SUMMARISES},
    [OPT_NO_MESSAGES] = {GREP('s', "no-messages", "leave out file errors and hints")},
    [OPT_WITH_FILENAME] = {GREP('H', "with-filename", "always print file names")},
    [OPT_NO_FILENAME] = {GREP('h', "no-filename", "never print file names")},
    [OPT_LABEL] = {GREP(0, "label", "call standard input LABEL"), TEXT("LABEL")},
    [OPT_NULL] = {GREP('Z', "null", "end each file name with a NUL")},
    [OPT_INITIAL_TAB] = {GREP('T', "initial-tab", "line the text up with a tab")},
    [OPT_COLOR] = {GREP(0, "color", "highlight matches"),
        CHOICE("WHEN", "auto always never"), .optional = true},
    [OPT_HEADING] = {SINCE_1_1(0, "heading", "print each file name once, above its lines")},
    [OPT_NO_HEADING] = {SINCE_1_1(0, "no-heading", "undo --heading")},
    [OPT_PRETTY] = {SINCE_1_1(0, "pretty", "colour, headings and line numbers")},
    [OPT_VIMGREP] = {SINCE_1_1(0, "vimgrep", "print file, line and column for every match"),
        .traits = SHOWS_COLUMNS},
    [OPT_LINE_BUFFERED] = {GREP(0, "line-buffered", "write each line at once")},

    [OPT_AFTER] = {GREP('A', "after-context", "print NUM lines after each"),
        NUMBER, .heading = "Context", .traits = SHOWS_CONTEXT},
    [OPT_BEFORE] = {GREP('B', "before-context", "print NUM lines before each"), NUMBER,
        .traits = SHOWS_CONTEXT},
    [OPT_GROUP_SEPARATOR] = {GREP(0, "group-separator", "print SEP between groups, not --"), TEXT("SEP")},
    [OPT_NO_GROUP_SEPARATOR] = {GREP(0, "no-group-separator", "print nothing between groups")},

    [OPT_REPLACE] = {SINCE_1_1(0, "replace", "print TEXT in place of each match"),
        TEXT("TEXT"), .heading = "Rewriting, to standard output"},
    [OPT_PASSTHRU] = {SINCE_1_1(0, "passthru", "print every line, matching or not"),
        .traits = PASSES_THROUGH},
    [OPT_MAP] = {SINCE_1_1(0, "map", "replace by lines of pattern, tab, replacement"), PATH,
        .traits = GIVES_PATTERNS | PASSES_THROUGH | REWRITES_ALL},
    [OPT_REDACT] = {SINCE_1_1(0, "redact", "print all the text, but no part of any match"),
        TEXT("TEXT"), .optional = true, .traits = PASSES_THROUGH | REWRITES_ALL},

    [OPT_FIELD] = {SINCE_1_1(0, "field", "search these columns, by name, number or range"),
        TEXT("LIST"), .heading = "Tables and sequences", .traits = USES_LOCALE | READS_RECORDS},
    [OPT_DELIMITER] = {SINCE_1_1(0, "delimiter", "columns end at C, a character, tab or blank"), TEXT("C")},
    [OPT_QUOTING] = {SINCE_1_2(0, "quoting", "how fields are quoted, if the rows mislead"),
        CHOICE("STYLE", "double single none double-backslash single-backslash backslash")},
    [OPT_HEADER] = {SINCE_1_1(0, "header", "print the first line, and do not search it")},
    [OPT_FASTX] = {SINCE_1_1(0, "fastx", "search the sequences of FASTA or FASTQ"),
        .traits = READS_RECORDS | READS_SEQUENCES},
    [OPT_BOTH_STRANDS] = {SINCE_1_1(0, "both-strands", "find reverse complements too")},
    [OPT_BED] = {SINCE_1_1(0, "bed", "list the occurrences in sequences as BED"),
        .traits = LISTS_POSITIONS | READS_RECORDS | READS_SEQUENCES},

    [OPT_GITIGNORE] = {SINCE_1_0(0, "gitignore", "as -r, but skip .git and what git ignores"),
        .heading = "Choosing files", .traits = RECURSES},
    [OPT_TYPE_NOT] = {SINCE_1_1(0, "type-not", "skip the files of a type"), TEXT("TYPE"),
        .traits = RECURSES},
    [OPT_MAX_DEPTH] = {SINCE_1_1(0, "max-depth", "go at most NUM levels down"), NUMBER,
        .traits = RECURSES},
    [OPT_DEREFERENCE] = {GREP('R', "dereference-recursive", "as -r, and follow all symbolic links"),
        .traits = RECURSES},
    [OPT_DIRECTORIES] = {GREP('d', "directories", "what to do with a directory"),
        CHOICE("ACTION", "read recurse skip")},
    [OPT_DEVICES] = {GREP('D', "devices", "what to do with a device, FIFO or socket"),
        CHOICE("ACTION", "read skip")},
    [OPT_INCLUDE] = {GREP(0, "include", "search only files that match GLOB"), TEXT("GLOB"),
        .traits = USES_LOCALE},
    [OPT_EXCLUDE] = {GREP(0, "exclude", "skip files that match GLOB"), TEXT("GLOB"),
        .traits = USES_LOCALE},
    [OPT_EXCLUDE_FROM] = {GREP(0, "exclude-from", "skip files that match a glob in FILE"), PATH,
        .traits = USES_LOCALE},
    [OPT_EXCLUDE_DIR] = {GREP(0, "exclude-dir", "skip directories that match GLOB"), TEXT("GLOB"),
        .traits = USES_LOCALE},

    [OPT_TEXT] = {GREP('a', "text", "treat binary files as text"), .heading = "Reading files"},
    [OPT_SKIP_BINARY] = {GREP('I', NULL, "skip binary files")},
    [OPT_BINARY_FILES] = {GREP(0, "binary-files", "how to treat binary files"),
        CHOICE("TYPE", "binary without-match text")},
    [OPT_NULL_DATA] = {GREP('z', "null-data", "lines end in NUL, not newline")},
    [OPT_ENCODING] = {SINCE_1_0(0, "encoding", "decode from NAME, or a list like UTF-8,GBK"), TEXT("NAME"),
        .traits = USES_LOCALE},
    [OPT_DECOMPRESS] = {SINCE_1_0(0, "decompress", "look inside gzip, zstd, xz, bzip2 and lz4"),
        .traits = DECOMPRESSES},
    [OPT_ARCHIVES] = {SINCE_1_1(0, "archives", "look inside tar, zip, 7z, deb, iso and more too"),
        .traits = DECOMPRESSES},
    [OPT_RAW] = {GREP('U', "binary", "take bytes as they are, with no BOM or CR rules")},

    [OPT_THREADS] = {SINCE_1_0('j', "threads", "use up to NUM threads"), NUMBER, .heading = "Running"},
    [OPT_MMAP] = {SINCE_1_0(0, "mmap", "map every file that can be mapped")},
    [OPT_NO_MMAP] = {SINCE_1_0(0, "no-mmap", "read every file")},
    [OPT_PROGRESS] = {SINCE_1_0(0, "progress", "show progress on standard error"),
        CHOICE("WHEN", "always auto never"), .optional = true},
    [OPT_STATS] = {SINCE_1_0(0, "stats", "print figures on standard error")},

    [OPT_FILES] = {SINCE_1_1(0, "files", "list the files that would be searched"), .heading = "Other modes",
        .traits = RECURSES},
    [OPT_TYPE_LIST] = {SINCE_1_1(0, "type-list", "list the types that -t knows")},
    [OPT_EXPLAIN] = {SINCE_1_0(0, "explain", "print the KMP tables of a pattern"),
        .traits = USES_LOCALE | EXPLAINS},
    [OPT_TRACE] = {SINCE_1_0(0, "trace", "draw a KMP search of a short text"),
        CHOICE("TABLE", "next_knuth next nextval f"), .optional = true, .traits = USES_LOCALE | EXPLAINS},
    [OPT_COMPLETIONS] = {SINCE_1_0(0, "completions", "print completions for a shell"),
        CHOICE("SHELL", "bash zsh fish")},
    [OPT_VERSION] = {GREP('V', "version", "print the version")},
    [OPT_HELP] = {GREP(0, "help", "print this help")},

    [OPT_UNIX_OFFSETS] = {GREP('u', "unix-byte-offsets", NULL)},
    [OPT_EXTENDED] = {GREP('E', "extended-regexp", NULL)},
    [OPT_BASIC] = {GREP('G', "basic-regexp", NULL)},
    [OPT_PERL] = {GREP('P', "perl-regexp", NULL)},
};
/* clang-format on */

const struct option_alias option_aliases[] = {
    {"silent", OPT_QUIET, 0, true},
    {"colour", OPT_COLOR, 0, true},
    {NULL, OPT_IGNORE_CASE, 'y', false},
    {"fixed-regexp", OPT_FIXED, 0, false},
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

/* Counts through the options' own names, and then through the aliases. The name may be NULL. */
static struct option_alias spelling_at(size_t index)
{
    if (index >= OPTION_COUNT) {
        return option_aliases[index - OPTION_COUNT];
    }
    return (struct option_alias){.name = option_specs[index].name,
                                 .id = (enum option_id)index,
                                 .offered = option_specs[index].help != NULL};
}

enum option_id option_find(const char *typed, size_t length)
{
    enum option_id oldest = OPTION_COUNT;
    bool is_alone = false;
    for (size_t i = 0; i < OPTION_COUNT + option_alias_count; i++) {
        const struct option_alias spelling = spelling_at(i);
        if (spelling.name == NULL || strncmp(spelling.name, typed, length) != 0) {
            continue;
        }
        if (spelling.name[length] == '\0') {
            return spelling.id;
        }
        const enum option_version version = option_specs[spelling.id].version;
        if (oldest == OPTION_COUNT || version < option_specs[oldest].version) {
            oldest = spelling.id;
            is_alone = true;
        } else if (version == option_specs[oldest].version && spelling.id != oldest) {
            is_alone = false;
        }
    }
    return is_alone ? oldest : OPTION_COUNT;
}

/* The Levenshtein distance. `name` is shorter than OPTION_NAME_SIZE. */
static size_t edit_distance(const char *typed, size_t length, const char *name)
{
    const size_t name_length = strlen(name);
    size_t row[OPTION_NAME_SIZE];
    for (size_t j = 0; j <= name_length; j++) {
        row[j] = j;
    }
    for (size_t i = 0; i < length; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= name_length; j++) {
            const size_t changed = diagonal + (typed[i] != name[j - 1]);
            diagonal = row[j];
            row[j] = min_size(changed, min_size(row[j], row[j - 1]) + 1);
        }
    }
    return row[name_length];
}

const char *option_nearest(const char *typed, size_t length)
{
    const char *nearest = NULL;
    size_t least = length < 4 ? 2 : length < 9 ? 3 : 4; /* one more than is close */
    for (size_t i = 0; length < OPTION_NAME_SIZE && i < OPTION_COUNT + option_alias_count; i++) {
        const struct option_alias spelling = spelling_at(i);
        const size_t distance = spelling.name != NULL && spelling.offered
                                    ? edit_distance(typed, length, spelling.name)
                                    : least;
        if (distance < least) {
            nearest = spelling.name;
            least = distance;
        }
    }
    return nearest;
}
