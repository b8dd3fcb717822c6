/* Ignore rules: the first line of the input is a path, and the rest is a .gitignore. */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "fuzz.h"
#include "walk/git/ignore_rules.h"
#include "walk/git/wildmatch.h"

static enum ignore_verdict verdict_of(kmp_bytes text, const char *path, bool is_directory)
{
    struct ignore_rules *rules = ignore_rules_parse(text.data, text.length);
    REQUIRE(rules != NULL);
    const enum ignore_verdict verdict =
        ignore_rules_match(rules, (const uint8_t *)path, strlen(path), is_directory);
    ignore_rules_free(rules);
    return verdict;
}

static bool matches(const char *pattern, const char *path)
{
    return wildmatch((const uint8_t *)pattern, strlen(pattern), (const uint8_t *)path,
                     strlen(path));
}

/* Plain wildcards mean what they do to fnmatch, and a rule's short cuts change nothing. */
static void check_line(kmp_bytes line, const char *path, enum ignore_verdict verdict)
{
    char *pattern = string_of(line);
    const size_t length = strlen(pattern);
    const bool matched = matches(pattern, path);
    if (strstr(pattern, "**") == NULL && strpbrk(pattern, "[\\") == NULL) {
        REQUIRE(matched == (fnmatch(pattern, path, FNM_PATHNAME) == 0));
    }
    if (length > 0 && length == line.length && strchr("#!/\xef", pattern[0]) == NULL &&
        strchr(" \r/", pattern[length - 1]) == NULL) {
        const char *slash = strchr(pattern, '/') == NULL ? strrchr(path, '/') : NULL;
        const bool excludes = slash != NULL ? matches(pattern, slash + 1) : matched;
        REQUIRE(verdict == (excludes ? IGNORE_EXCLUDE : IGNORE_UNDECIDED));
    }
    free(pattern);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    kmp_bytes input = {data, size};
    char *path = string_of(take_until(&input, '\n'));
    const bool is_directory = size % 2 == 0;
    if (*path != '\0' && *path != '/' && path[strlen(path) - 1] != '/') {
        const enum ignore_verdict of_all = verdict_of(input, path, is_directory);
        enum ignore_verdict last = IGNORE_UNDECIDED;
        bool has_mark = false; /* which only the first line may lose */
        while (input.length > 0) {
            const kmp_bytes line = take_until(&input, '\n');
            const enum ignore_verdict verdict = verdict_of(line, path, is_directory);
            check_line(line, path, verdict);
            last = verdict != IGNORE_UNDECIDED ? verdict : last;
            has_mark |= utf8_bom_length(input.data, input.length) > 0;
        }
        REQUIRE(has_mark || of_all == last);
    }
    free(path);
    return 0;
}
