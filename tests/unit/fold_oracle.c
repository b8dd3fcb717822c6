#include "fold_oracle.h"

#include <stdlib.h>
#include <wctype.h>

#include "base/utf8.h"
#include "require.h"

/* A stray byte is a character of its own, with this added to it. */
enum { STRAY = 0x200000 };

struct character {
    size_t length;
    wint_t upper;
    size_t folded_length;
    uint8_t folded[UTF8_MAX];
};

static wint_t upper_case(const uint8_t *text, size_t length)
{
    uint32_t code = 0;
    return utf8_decode(text, length, &code) > 0 ? towupper(code) : (wint_t)(STRAY + text[0]);
}

static struct character character_at(const struct case_fold *fold, kmp_bytes text, size_t at)
{
    const uint8_t *bytes = (const uint8_t *)text.data + at;
    struct character c = {.length = utf8_step(bytes, text.length - at)};
    c.upper = upper_case(bytes, c.length);
    c.folded_length = case_fold_text(fold, bytes, c.length, c.folded, NULL);
    REQUIRE(c.folded_length <= c.length && c.length <= c.folded_length * fold->shrinkage);
    REQUIRE(utf8_step(c.folded, c.folded_length) == c.folded_length);
    REQUIRE(upper_case(c.folded, c.folded_length) == c.upper);
    return c;
}

static void check_equality(const struct character *wanted, size_t count, struct character c)
{
    for (size_t i = 0; i < count; i++) {
        REQUIRE(wanted[i].upper != c.upper || memcmp(wanted[i].folded, c.folded, UTF8_MAX) == 0);
    }
}

void check_fold(const struct case_fold *fold, kmp_bytes pattern, kmp_bytes text, int place)
{
    struct character *wanted = calloc(pattern.length + 1, sizeof *wanted);
    struct fold_map map = {.blocks = calloc(masks_for(text.length) + 1, sizeof *map.blocks)};
    REQUIRE(wanted != NULL && map.blocks != NULL);
    size_t count = 0;
    for (size_t at = 0; at < pattern.length; at += wanted[count++].length) {
        wanted[count] = character_at(fold, pattern, at);
    }

    const struct fence in = fence_new(text.length);
    const struct fence out = fence_new(text.length);
    uint8_t *folded = fence_room(out, text.length, place);
    const size_t length = case_fold_text(fold, fence_copy(in, text.data, text.length, place),
                                         text.length, folded, &map);
    REQUIRE(map.count <= (fold->shrinkage > 1 ? masks_for(text.length) : 0));

    struct {
        size_t text, folded;
    } at = {0, 0};
    while (at.text < text.length) {
        const struct character c = character_at(fold, text, at.text);
        check_equality(wanted, count, c);
        REQUIRE(at.folded + c.folded_length <= length);
        REQUIRE(memcmp(folded + at.folded, c.folded, c.folded_length) == 0);
        REQUIRE(fold_map_to_text(&map, at.folded) == at.text);
        REQUIRE(fold_map_to_folded(&map, at.text) == at.folded);
        for (size_t inside = 1; inside < c.length; inside++) {
            REQUIRE(fold_map_to_folded(&map, at.text + inside) - at.folded < c.folded_length);
        }
        at.text += c.length;
        at.folded += c.folded_length;
    }
    REQUIRE(at.folded == length && fold_map_to_text(&map, length) == text.length);
    REQUIRE(fold_map_to_folded(&map, text.length) == length);
    fence_free(in);
    fence_free(out);
    free(map.blocks);
    free(wanted);
}
