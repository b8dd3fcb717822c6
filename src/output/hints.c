#include "output/hints.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* When a hint is given. A script whose search succeeds sees only those of the first kind. */
enum occasion { AT_ONCE, NO_MATCH_OR_TERMINAL, NO_MATCH, NO_MATCH_AND_TERMINAL };

struct hint {
    const char *problem;
    const char *remedy;
    enum occasion occasion;
    bool counts_files;
};

#define OF_FILES(problem, remedy)                                                                  \
    {                                                                                              \
        problem, remedy, NO_MATCH_OR_TERMINAL, true                                                \
    }
#define OF_RUN(problem, remedy)                                                                    \
    {                                                                                              \
        problem, remedy, NO_MATCH_OR_TERMINAL, false                                               \
    }
#define URGENT(problem, remedy)                                                                    \
    {                                                                                              \
        problem, remedy, AT_ONCE, false                                                            \
    }

/* clang-format off */
static const struct hint HINTS[CAUSE_COUNT] = {
    [CAUSE_COMPRESSED] = URGENT("no match, but it is compressed", "try --decompress"),
    [CAUSE_COMPRESSED_TWICE] = URGENT("no match, but it is compressed twice",
        "--decompress removes one layer"),
    [CAUSE_UTF16] = URGENT("no match, but it looks like UTF-16 with no byte-order mark",
        "try --encoding=UTF-16LE or UTF-16BE"),
    [CAUSE_UTF32] = URGENT("no match, but it looks like UTF-32 with no byte-order mark",
        "try --encoding=UTF-32LE or UTF-32BE"),
    [CAUSE_NOT_UTF8] = URGENT("no match, but it is not UTF-8",
        "try --encoding=NAME, such as windows-1252 or GBK"),
    [CAUSE_CR_LINES] = URGENT("its lines end in CR alone, so it is one line", "try tr '\\r' '\\n'"),
    [CAUSE_DECODED] = URGENT("no match, but it was decoded to UTF-8",
        "give patterns in UTF-8, or try -U for its bytes"),

    [CAUSE_SOME_COMPRESSED] = OF_FILES("compressed data was not looked into", "try --decompress"),
    [CAUSE_SOME_COMPRESSED_TWICE] = OF_FILES("some data is compressed twice",
        "--decompress removes one layer"),
    [CAUSE_SOME_ARCHIVES] = OF_FILES("archives were not looked into", "try --archives"),
    [CAUSE_SOME_ENCODED] = OF_FILES("some text is not UTF-8",
        "try --encoding with a list, such as UTF-8,GBK or UTF-8,windows-1252"),
    [CAUSE_BYTES_MATCH] = OF_FILES("the decoded text has no match, but its bytes have",
        "try -U, with no --encoding"),
    [CAUSE_REALLY_UTF8] = OF_FILES("text that was decoded is valid UTF-8 as it is",
        "put UTF-8 first, as in --encoding=UTF-8,GBK"),
    [CAUSE_REALLY_UTF16LE] = OF_FILES("another encoding fits better", "try --encoding=UTF-16LE"),
    [CAUSE_REALLY_UTF16BE] = OF_FILES("another encoding fits better", "try --encoding=UTF-16BE"),
    [CAUSE_REALLY_UTF32LE] = OF_FILES("another encoding fits better", "try --encoding=UTF-32LE"),
    [CAUSE_REALLY_UTF32BE] = OF_FILES("another encoding fits better", "try --encoding=UTF-32BE"),
    [CAUSE_UNDECODABLE] = OF_FILES("some bytes could not be decoded", "try another --encoding"),
    [CAUSE_WITHHELD] = OF_FILES("lines were withheld for not being UTF-8",
        "try --encoding=NAME, or -a to print them as they are"),
    [CAUSE_TEXT_DECOMPOSED] = {"the text has decomposed accents, and a pattern composed ones",
        "give the pattern decomposed (NFD) too", NO_MATCH, true},
    [CAUSE_TEXT_COMPOSED] = {"the text has composed accents, and a pattern decomposed ones",
        "give the pattern composed (NFC) too", NO_MATCH, true},
    [CAUSE_NO_COLUMN] = OF_FILES("a number in --field is past the last column of the first rows",
        "numbers are positions, never names, and --delimiter says where columns end"),
    [CAUSE_ONE_COLUMN] = OF_FILES("the first row has no tab, comma, semicolon, | or blank",
        "try --delimiter"),
    [CAUSE_LATE_HEADER] = OF_FILES("full rows were skipped above the one with the names",
        "check the names in --field, or give numbers"),
    [CAUSE_WIDE_ROWS] = OF_FILES("rows have more fields than the header has names",
        "--field takes numbers too, such as 11,12,13"),
    [CAUSE_TAB_QUOTES] = OF_FILES("between tabs, quotes do not hide a tab or a line end",
        "save the table with commas"),
    [CAUSE_WRAPPED_FASTA] = OF_FILES("a search by lines misses what crosses the wraps of FASTA",
        "try --fastx"),
    [CAUSE_BASE_CASE] = OF_FILES("some bases are not in the case of the pattern", "try -i"),

    [CAUSE_ALL_EXCLUDED] = OF_RUN("no file was left to search",
        "check -g, -t, --include, --exclude and --exclude-dir"),
    [CAUSE_ALL_IGNORED] = OF_RUN("git's ignore rules left no file to search",
        "try without --gitignore"),
    [CAUSE_GLOB_BRACES] = OF_RUN("this option takes {a,b} literally", "-g understands them"),
    [CAUSE_GLOB_SLASH] = OF_RUN("in a directory, this option sees only the base name",
        "-g sees the whole path"),

    [CAUSE_LIST_COMPRESSED] = URGENT("the patterns are compressed", "pipe them to -f -"),
    [CAUSE_LIST_WIDE] = URGENT("the patterns look like UTF-16 or UTF-32 with no byte-order mark",
        "iconv can convert them"),
    [CAUSE_LIST_NOT_UTF8] = URGENT("the patterns are not UTF-8", "iconv can convert them"),
    [CAUSE_LIST_CR_LINES] = URGENT("the lines end in CR alone, so they are one pattern",
        "try tr '\\r' '\\n'"),
    [CAUSE_LIST_BLANK_LINE] = URGENT("a blank line among the patterns matches every line",
        "try --trim"),
    [CAUSE_LIST_EMPTY] = OF_RUN("this list is empty, so nothing can match it",
        "-f takes a pattern a line, and --trim drops blank ones"),
    [CAUSE_LIST_PADDED] = OF_RUN("a pattern has blanks, quotes or separators around it",
        "try --trim"),
    [CAUSE_LIST_COLUMNS] = {"the list seems to have columns, but each line is one pattern",
        "pick a column with cut", NO_MATCH, false},
    [CAUSE_LIST_FASTA] = URGENT("the patterns look like FASTA, but each line is one pattern",
        "give each sequence on one line, with no title"),

    [CAUSE_NO_LOCALE] = OF_RUN("no locale is set, so -i and -w know only ASCII",
        "try LC_ALL=C.UTF-8"),
    [CAUSE_REGEX] = {"patterns are fixed strings, not regular expressions",
        "try -e a -e b for a|b, or -x for ^a$", NO_MATCH_AND_TERMINAL, false},
    [CAUSE_ESCAPE] = {"a backslash in a pattern stands for itself", "try --escapes",
        NO_MATCH_AND_TERMINAL, false},
};
/* clang-format on */

bool hints_note(struct hints *hints, enum cause cause, const char *place)
{
    if (HINTS[cause].occasion == AT_ONCE) {
        return true;
    }
    struct sighting *sighting = &hints->sightings[cause];
    if (sighting->count++ == 0 && place != NULL) {
        sighting->place = strdup(place);
    }
    return false;
}

void hints_print_one(const char *program, enum cause cause, const char *place)
{
    fprintf(stderr, "%s: %s%shint: %s; %s\n", program, place != NULL ? place : "",
            place != NULL ? ": " : "", HINTS[cause].problem, HINTS[cause].remedy);
}

static bool is_called_for(enum occasion occasion, bool matched, bool on_terminal)
{
    return matched ? occasion == NO_MATCH_OR_TERMINAL && on_terminal
                   : occasion != NO_MATCH_AND_TERMINAL || on_terminal;
}

void hints_print_kept(const struct hints *hints, const char *program, bool matched,
                      bool on_terminal)
{
    for (enum cause cause = CAUSE_NONE; cause < CAUSE_COUNT; cause++) {
        const struct sighting *seen = &hints->sightings[cause];
        const struct hint *hint = &HINTS[cause];
        if (seen->count == 0 || !is_called_for(hint->occasion, matched, on_terminal)) {
            continue;
        }
        if (hint->counts_files && seen->place != NULL) {
            fprintf(stderr, "%s: hint: %s (%" PRIu64 " %s %s); %s\n", program, hint->problem,
                    seen->count, seen->count == 1 ? "file," : "files, such as", seen->place,
                    hint->remedy);
        } else {
            hints_print_one(program, cause, seen->place);
        }
    }
}

void hints_free(struct hints *hints)
{
    for (enum cause cause = CAUSE_NONE; cause < CAUSE_COUNT; cause++) {
        free(hints->sightings[cause].place);
    }
}
