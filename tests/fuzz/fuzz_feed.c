/* The reader of feeds stays within its line, and each entry is found in a text that is that entry,
 * or for a network its own address. */
#include <stdlib.h>

#include "cli/patterns/feed.h"
#include "fuzz.h"
#include "match/matcher.h"

static void check_entry(kmp_bytes entry, kmp_bytes other_text)
{
    const struct matcher_settings settings = {.indicators = true, .ends = {'\n', '\n'}};
    struct matcher *matcher = NULL;
    REQUIRE(matcher_new(&entry, 1, &settings, &matcher) == KMP_OK);
    struct finder *finder = finder_new(matcher, BY_END, 1);
    REQUIRE(finder != NULL);
    struct chunk text = chunk_whole(entry.data, entry.length, 0);
    struct span span;
    finder_start(finder, &text);
    REQUIRE(finder_next(finder, &span) && span.start == 0);
    REQUIRE(span.end == entry.length || text.text[span.end] == '/');
    text = chunk_whole(other_text.data, other_text.length, 0);
    for (finder_start(finder, &text); finder_next(finder, &span);) {
        REQUIRE(span.start < span.end && span.end <= text.length);
    }
    finder_free(finder);
    matcher_free(matcher);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    kmp_bytes input = {data, size};
    const kmp_bytes text = take_until(&input, '\n');
    uint8_t *entries = malloc(text.length + 1);
    REQUIRE(entries != NULL);
    struct feed_line line = feed_line_start(text);
    size_t used = 0;
    size_t length = 0;
    for (enum feed_entry next;
         (next = feed_line_next(&line, entries + used, &length)) != FEED_END;) {
        if (next == FEED_ENTRY) {
            REQUIRE(length > 0 && used + length <= text.length);
            check_entry((kmp_bytes){entries + used, length}, input);
            used += length;
        }
    }
    free(entries);
    return 0;
}
