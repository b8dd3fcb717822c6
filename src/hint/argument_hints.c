#include "hint/argument_hints.h"

#include <ctype.h>
#include <string.h>

#include "base/utf8.h"
#include "hint/input_hints.h"
#include "input/reader_stack.h"

static const struct hint PADDED = HINT("a pattern has blanks, quotes or separators around it",
                                       "try --trim", IF_NO_MATCH_OR_TERMINAL);

const struct hint DETACHED_VALUE_HINT = HINT("the word after this option was taken for an operand",
                                             "an optional value needs its =, as here", AT_ONCE);

const struct hint UTF16_LINE_END_HINT =
    HINT("a pattern has the byte of a line end when it is in UTF-16, so no line holds that form",
         "try --starts", IF_NO_MATCH_OR_TERMINAL);

const struct hint *hint_for_list_text(const struct list_use *use, kmp_bytes text)
{
    static const struct hint FASTA =
        HINT("the patterns look like FASTA, but each line is one pattern",
             "give each sequence on one line, with no title", AT_ONCE);
    static const struct hint COMPRESSED =
        HINT("the patterns are compressed", "pipe them to -f -", AT_ONCE);
    static const struct hint ARCHIVE =
        HINT("the patterns are an archive, as a spreadsheet's own format is", "save them as text",
             AT_ONCE);
    static const struct hint WIDE =
        HINT("the patterns look like UTF-16 or UTF-32 with no byte-order mark",
             "iconv can convert them", AT_ONCE);
    static const struct hint NOT_UTF8 =
        HINT("the patterns are not UTF-8", "iconv can convert them", AT_ONCE);
    static const struct hint CR_LINES =
        HINT("the lines end in CR alone, so they are one pattern", "try tr '\\r' '\\n'", AT_ONCE);
    if (use->seeks_sequences && text.length > 0 && *(const uint8_t *)text.data == '>') {
        return &FASTA;
    }
    const enum content_kind kind = content_identify(text, NO_BYTES).kind;
    if (kind == CONTENT_COMPRESSED) {
        return &COMPRESSED;
    }
    if (kind == CONTENT_ARCHIVE && use->is_rewriting) {
        return &ARCHIVE;
    }
    if (kind == CONTENT_ENCODED || (use->is_rewriting && bytes_hold(text, 0))) {
        return &WIDE;
    }
    if ((use->wants_utf8 || use->is_rewriting) && !utf8_is_valid(text.data, text.length)) {
        return &NOT_UTF8;
    }
    return has_only_cr_line_ends(text) ? &CR_LINES : NULL;
}

/* How many patterns hold `separator` before their last byte. */
static size_t count_divided(const kmp_bytes *patterns, size_t count, uint8_t separator)
{
    size_t divided = 0;
    for (size_t i = 0; i < count; i++) {
        divided += patterns[i].length > 1 &&
                   memchr(patterns[i].data, separator, patterns[i].length - 1) != NULL;
    }
    return divided;
}

/* Whether `separator` seems to divide a list into columns. Usually all of two or more patterns must
 * hold it. A list of secrets may be one row, or have a title above its columns, so there a third of
 * the patterns is enough, or one for a tab. */
static bool has_columns(const struct list_use *use, const kmp_bytes *patterns, size_t count,
                        uint8_t separator)
{
    if (use->is_rewriting) {
        const size_t enough = separator == '\t' ? 1 : (count + 2) / 3;
        return count_divided(patterns, count, separator) >= enough;
    }
    /* Testing the first pattern alone spares most long lists a pass. */
    return count > 1 && count_divided(patterns, 1, separator) == 1 &&
           count_divided(patterns, count, separator) == count;
}

const struct hint *hint_for_list_patterns(const struct list_use *use, const kmp_bytes *patterns,
                                          size_t count)
{
    static const struct hint EMPTY =
        HINT("this list is empty, so nothing can match it",
             "-f takes a pattern a line, and --trim drops blank ones", IF_NO_MATCH_OR_TERMINAL);
    static const struct hint COLUMNS =
        HINT("the list seems to have columns, but each line is one pattern",
             "pick a column with cut", IF_NO_MATCH);
    for (const char *separator = ",;\t"; count > 0 && *separator != '\0'; separator++) {
        if (has_columns(use, patterns, count, (uint8_t)*separator)) {
            return &COLUMNS;
        }
    }
    return count == 0 ? &EMPTY : NULL;
}

const struct hint FEED_HINT =
    HINT("the list looks like a feed, but each line is sought as it is, comments and remarks too",
         "try --indicators", IF_NO_MATCH_OR_TERMINAL);

const struct hint LATER_COLUMN_HINT =
    HINT("an indicator stands in a later column, but only the first is sought",
         "pick that column with cut", AT_ONCE);

const struct hint UNSOUGHT_HINT =
    HINT("IPv6 networks, ranges, wildcards, rules for browsers and bad addresses cannot be sought",
         "they were left out", AT_ONCE);

const struct hint *hint_for_list_line(const struct list_use *use, kmp_bytes line, kmp_bytes trimmed)
{
    static const struct hint BLANK =
        HINT("a blank line among the patterns matches every line", "try --trim", AT_ONCE);
    if (line.length == 0) {
        return use->blank_matches ? &BLANK : NULL;
    }
    /* A quoted cell that spans lines has only its opening quote on this line, and trimming would
     * leave that. */
    const bool opens_quote = use->is_rewriting && *(const uint8_t *)line.data == '"';
    return trimmed.length < line.length || opens_quote ? &PADDED : NULL;
}

/* A field that is nothing but blanks or separators is taken to be meant, and gets no hint. Two
 * quotes do get one, since they were probably meant as an empty field. */
const struct hint *hint_for_map_field(kmp_bytes field, kmp_bytes trimmed)
{
    static const struct hint COLUMNS =
        HINT("the map has a third column, which becomes part of the replacement", "try cut -f1,2",
             IF_NO_MATCH_OR_TERMINAL);
    if (bytes_hold(field, '\t')) {
        return &COLUMNS;
    }
    const bool is_meant = trimmed.length == 0 && !bytes_equal(field, (kmp_bytes){"\"\"", 2});
    return trimmed.length < field.length && !is_meant ? &PADDED : NULL;
}

const struct hint *hint_for_secret(kmp_bytes secret, size_t longest)
{
    static const struct hint HAS_NUL =
        HINT("a secret holds a NUL, so it is sought only as it is",
             "iconv can convert UTF-16, and -U says that these bytes are meant",
             IF_NO_MATCH_OR_TERMINAL);
    static const struct hint LONG =
        HINT("a secret is too long to be sought in base64, or with other line ends or encodings",
             "its lines are still sought, and -U seeks these bytes alone", IF_NO_MATCH_OR_TERMINAL);
    static const struct hint NOT_UTF8 =
        HINT("a secret is not UTF-8, and was taken for Windows-1252",
             "iconv can convert it, or -U seeks these bytes alone", IF_NO_MATCH_OR_TERMINAL);
    if (secret.length > longest) {
        return &LONG;
    }
    if (bytes_hold(secret, 0)) {
        return &HAS_NUL;
    }
    return utf8_is_valid(secret.data, secret.length) ? NULL : &NOT_UTF8;
}

const struct hint NO_VARIABLE_HINT = HINT("no environment variable has such a name",
                                          "check --env, and that it is exported", AT_ONCE);

const struct hint *hint_for_short_variable(bool is_empty)
{
    static const struct hint EMPTY =
        HINT("this variable is empty, so it was left out", "check that it was set", AT_ONCE);
    static const struct hint SHORT =
        HINT("this variable has under 6 bytes, so it was left out",
             "--env takes it if it is named with no wildcard", AT_ONCE);
    return is_empty ? &EMPTY : &SHORT;
}

const struct hint EMPTY_FOLDER_HINT = HINT("this folder has no files to take as patterns",
                                           "names that begin with a dot are skipped", AT_ONCE);

const struct hint SKIPPED_NEEDLE_HINT =
    HINT("this is empty or no regular file, so it was left out",
         "a folder inside needs a --needle of its own", AT_ONCE);

static bool holds_any(const char *text, const char *const *parts, size_t count)
{
    while (count > 0 && strstr(text, parts[count - 1]) == NULL) {
        count--;
    }
    return count > 0;
}

static bool looks_like_regex(const char *text)
{
    static const char *const PARTS[] = {"|",   ".*",  ".+",  "\\.",  "\\d",  "\\w",
                                        "\\s", "\\b", "\\<", "\\(",  "]*",   "]+",
                                        "]{",  "[^",  "[[:", "0-9]", "a-z]", "A-Z]"};
    return text[0] == '^' || (text[0] != '\0' && text[strlen(text) - 1] == '$') ||
           holds_any(text, PARTS, LENGTH_OF(PARTS));
}

static bool holds_escape(const char *text)
{
    for (; (text = strchr(text, '\\')) != NULL; text++) {
        if ((text[1] == 'x' && isxdigit((unsigned char)text[2])) || text[1] == 't' ||
            text[1] == 'n') {
            return true;
        }
    }
    return false;
}

const struct hint *hint_for_pattern(const char *text, bool has_escapes)
{
    static const struct hint ESCAPE = HINT("a backslash in a pattern stands for itself",
                                           "try --escapes", IF_NO_MATCH_AND_TERMINAL);
    static const struct hint REGEX =
        HINT("patterns are fixed strings, not regular expressions",
             "try -e a -e b for a|b, or -x for ^a$", IF_NO_MATCH_AND_TERMINAL);
    if (!has_escapes && holds_escape(text)) {
        return &ESCAPE;
    }
    return looks_like_regex(text) ? &REGEX : NULL;
}

const struct hint *hint_for_exclusion(const char *text, bool has_empty)
{
    static const struct hint EMPTY =
        HINT("an empty pattern of --not drops every line", "leave out blank lines", AT_ONCE);
    static const struct hint REGEX = HINT("--not takes fixed strings, not regular expressions",
                                          "try --not=a --not=b for a|b", IF_NO_MATCH_OR_TERMINAL);
    if (has_empty) {
        return &EMPTY;
    }
    return looks_like_regex(text) ? &REGEX : NULL;
}

const struct hint *hint_for_file_as_pattern(bool redacts, bool lacks_input)
{
    static const struct hint SECRETS =
        HINT("the pattern is the name of a file", "-f reads the secrets in one", AT_ONCE);
    static const struct hint EXCLUDING =
        HINT("the only operand is a file, but was taken for the pattern",
             "--not needs one, and -e '' matches every line", AT_ONCE);
    if (redacts) {
        return &SECRETS;
    }
    return lacks_input ? &EXCLUDING : NULL;
}

const struct hint *hint_for_option(const char *word)
{
    static const struct hint NO_IGNORE =
        HINT("--no-ignore is short for --no-ignore-case, as in GNU grep",
             "no file is ignored without --gitignore", AT_ONCE);
    return word != NULL && strcmp(word, "--no-ignore") == 0 ? &NO_IGNORE : NULL;
}

const struct hint *hint_for_locale(bool is_set, bool is_rewriting)
{
    static const struct hint UNSET = HINT("no locale is set, so -i and -w know only ASCII",
                                          "try LC_ALL=C.UTF-8", IF_NO_MATCH_OR_TERMINAL);
    static const struct hint OTHER =
        HINT("the locale is not UTF-8, so -i and -w take each byte for a character",
             "try LC_ALL=C.UTF-8", IF_NO_MATCH_OR_TERMINAL);
    if (!is_set) {
        return &UNSET;
    }
    return is_rewriting ? &OTHER : NULL;
}

const struct hint *hint_for_glob(kmp_bytes glob, bool recurses)
{
    static const struct hint BRACES =
        HINT("this option takes {a,b} literally", "-g understands them", IF_NO_MATCH_OR_TERMINAL);
    static const struct hint SLASH = HINT("in a directory, this option sees only the base name",
                                          "-g sees the whole path", IF_NO_MATCH_OR_TERMINAL);
    const char *wanted = "{,}"; /* these three in order, as in *.{c,h} */
    for (size_t at = 0; at < glob.length && *wanted != '\0'; at++) {
        if (((const char *)glob.data)[at] == *wanted) {
            wanted++;
        }
    }
    if (*wanted == '\0') {
        return &BRACES;
    }
    return recurses && bytes_hold(glob, '/') ? &SLASH : NULL;
}

const struct hint *hint_for_excluded(struct walk_counts counts, uint64_t searched,
                                     uint64_t excluded)
{
    static const struct hint NONE_LEFT =
        HINT("no file was left to search", "check -g, -t, --include, --exclude and --exclude-dir",
             IF_NO_MATCH_OR_TERMINAL);
    return (counts.returned == 0 && counts.excluded_by_globs > 0) || (searched == 0 && excluded > 0)
               ? &NONE_LEFT
               : NULL;
}

const struct hint *hint_for_ignored(struct walk_counts counts)
{
    static const struct hint NONE_LEFT = HINT("git's ignore rules left no file to search",
                                              "try without --gitignore", IF_NO_MATCH_OR_TERMINAL);
    return counts.returned == 0 && counts.ignored > 0 ? &NONE_LEFT : NULL;
}
