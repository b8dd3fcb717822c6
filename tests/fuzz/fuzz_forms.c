/* The decoder of escapes and its map; and a matcher with forms, whose short cuts and windows must
 * change nothing. */
#include <locale.h>
#include <stdlib.h>

#include "fuzz.h"
#include "match/fold/escapes.h"
#include "match/matcher.h"

enum { MOST_SPANS = 4096 };

struct spans {
    struct span items[MOST_SPANS];
    size_t count;
};

/* Each byte of the result comes from its own part of the text, and those parts are in order. */
static void check_map(const struct folded *folded, kmp_bytes text)
{
    const uint8_t *bytes = text.data;
    size_t last_end = 0;
    for (size_t at = 0; at < folded->length; at++) {
        const size_t start = fold_map_to_text(&folded->map, at);
        const size_t end = fold_map_end_to_text(&folded->map, at + 1);
        REQUIRE(last_end <= start && start < end && end <= text.length);
        REQUIRE(fold_map_to_folded(&folded->map, start) == at);
        REQUIRE(fold_map_to_folded(&folded->map, end - 1) == at);
        REQUIRE(folded->text[at] == bytes[start] || end - start > 1 || folded->text[at] >= 0x80);
        last_end = end;
    }
}

/* Whether the pattern is in the text after one pass that takes no short cuts. */
static bool is_there_decoded(const struct text_kernels *kernels, kmp_bytes pattern, kmp_bytes text)
{
    struct escape_fold fold;
    struct folded folded;
    escape_fold_init(&fold, (struct escape_kinds){true, true, false}, kernels);
    REQUIRE(folded_init(&folded, text.length));
    REQUIRE(escape_fold_complete_length(&fold, text.data, text.length) <= text.length);
    if (escape_fold_text(&fold, text.data, text.length, LEAST_REACH, &folded)) {
        check_map(&folded, text);
    }
    bool is_there = false;
    if (escape_fold_text(&fold, text.data, text.length, KEEP_ALL, &folded)) {
        check_map(&folded, text);
        const uint8_t *found = memmem(folded.text, folded.length, pattern.data, pattern.length);
        const size_t at = found != NULL ? (size_t)(found - folded.text) : 0;
        is_there = found != NULL && fold_map_end_to_text(&folded.map, at + pattern.length) -
                                            fold_map_to_text(&folded.map, at) <=
                                        4096;
    }
    folded_free(&folded);
    return is_there;
}

/* Adds the matches that the bytes [begin, end) of the text own. */
static void add_matches(struct finder *finder, kmp_bytes text, size_t begin, size_t end,
                        struct spans *spans)
{
    finder_start(finder, &(struct chunk){text.data, text.length, begin, end, 0, false});
    for (struct span span; spans->count < MOST_SPANS && finder_next(finder, &span);) {
        REQUIRE(span.start < span.end && span.end <= text.length);
        spans->items[spans->count++] = span;
    }
}

/* Returns whether there is a match. */
static bool check_cut(const struct matcher *matcher, enum order order, kmp_bytes text, size_t cut)
{
    static struct spans whole;
    static struct spans parts;
    struct finder *finder = finder_new(matcher, order, 1);
    REQUIRE(finder != NULL);
    whole.count = parts.count = 0;
    add_matches(finder, text, 0, text.length, &whole);
    add_matches(finder, text, 0, cut, &parts);
    add_matches(finder, text, cut, text.length, &parts);
    size_t next = 0;
    for (size_t i = 0; i < parts.count && next < whole.count; i++) {
        const struct span part = parts.items[i];
        const struct span expected = whole.items[next];
        const bool is_same = part.start == expected.start && part.end == expected.end;
        /* By start, a chunk repeats base64 that the last began with its last byte. */
        REQUIRE(is_same || (order == BY_START && part.start == cut));
        next += is_same || (part.start == expected.start);
    }
    REQUIRE(parts.count == MOST_SPANS || next == whole.count);
    const struct chunk open = chunk_whole(text.data, cut, 0);
    REQUIRE(finder_settled(finder, &open) <= cut);
    finder_free(finder);
    return whole.count > 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct scene scene;
    static bool has_locale;
    has_locale = has_locale || setlocale(LC_CTYPE, "C.UTF-8") != NULL;
    REQUIRE(has_locale);
    kmp_bytes input = {data, size};
    const kmp_simd simd = take_simd(&input);
    const unsigned choices = take_byte(&input);
    const size_t cut = take_byte(&input);
    take_scene(&input, 1 + choices % 2, &scene);
    if (scene.count == 0) {
        return 0;
    }
    const kmp_bytes text = {scene.text, scene.length};
    const bool has_rules = (choices & 0x0e) != 0;
    const unsigned secret_forms =
        FORM_BIT(FORM_LINE_ENDS) | FORM_BIT(FORM_WINDOWS_1252) | FORM_BIT(FORM_WRAPPED);
    const struct matcher_settings settings = {
        .ignore_case = (choices & 0x02) != 0,
        .ignore_accents = (choices & 0x04) != 0,
        .extent = (choices & 0x08) == 0 ? EXTENT_ANY
                  : choices & 0x10      ? EXTENT_WORD
                                        : EXTENT_LINE,
        .utf8 = true,
        .ends = {'\n', '\n'},
        .by_start = true,
        .forms = NAMED_FORMS | (choices & 0x20 ? secret_forms : 0),
        .counts_each_pattern = (choices & 0x40) != 0,
    };
    struct matcher *matcher = NULL;
    REQUIRE(matcher_new(scene.patterns, scene.count, &settings, &matcher) == KMP_OK);
    const bool is_there = is_there_decoded(VEC_PICK(text_kernels, simd), scene.patterns[0], text);
    for (enum order order = BY_END; order <= BY_START; order++) {
        const bool is_found = check_cut(matcher, order, text, text.length * cut / UINT8_MAX);
        REQUIRE(is_found || !is_there || has_rules || (choices & 0x20) != 0);
    }
    matcher_free(matcher);
    return 0;
}
