#include "match/fold/accents.h"

#include <stdlib.h>
#include <wctype.h>

#include "base/bitmap.h"
#include "base/unicode/unicode.h"
#include "base/utf8.h"

/* No character that has an entry, and no part of its plain text, lies beyond the first plane. */
enum { CODE_LIMIT = 0x10000 };

/* The buckets of the filter. It tests nibbles, so characters that share a bucket let others pass
 * too. That does little harm, unless those others are the common letters of the text, which are
 * likely to have the same first bytes as the patterns' letters. So characters with such a first
 * byte are spread over the own buckets, by that byte and the high nibble of the second. The rest go
 * to the three shared buckets, by the high nibble of their first byte: c, d or e. */
enum { SHARED_BUCKETS = 3, OWN_BUCKETS = TRIPLE_BUCKETS - SHARED_BUCKETS, FIRST_LEAD_NIBBLE = 0xc };

/* The making of a filter. */
struct filter_builder {
    struct triple_filter *filter;
    bool is_own_lead[256];
    uint8_t own_bucket[256][4]; /* by first byte and high nibble of the second; 0 until assigned */
    size_t own_count;
};

static size_t choose_bucket(struct filter_builder *builder, const uint8_t *character)
{
    if (!builder->is_own_lead[character[0]]) {
        return (size_t)(character[0] / 16 - FIRST_LEAD_NIBBLE);
    }
    uint8_t *bucket = &builder->own_bucket[character[0]][character[1] / 16 % 4];
    if (*bucket == 0) {
        *bucket = (uint8_t)(SHARED_BUCKETS + builder->own_count++ % OWN_BUCKETS);
    }
    return *bucket;
}

static void allow_character(struct filter_builder *builder, uint32_t code)
{
    uint8_t character[UTF8_MAX];
    const size_t length = utf8_encode(code, character);
    const size_t bucket = choose_bucket(builder, character);
    for (size_t i = 0; i < length; i++) {
        triple_filter_allow(builder->filter, bucket, i, character[i], character[i]);
    }
}

static void build_filter(struct accent_fold *fold, struct filter_builder *builder)
{
    fold->filter = (struct triple_filter){0};
    builder->filter = &fold->filter;
    for (uint32_t code = FIRST_ACCENT; code <= LAST_ACCENT; code++) {
        allow_character(builder, code);
    }
    for (size_t i = 0; i < UNICODE_ACCENTED_COUNT; i++) {
        if (fold->entries[UNICODE_ACCENTED[i].code] != 0) {
            allow_character(builder, UNICODE_ACCENTED[i].code);
        }
    }
    /* Any third byte may follow a character of two bytes. Only the last shared bucket, for the
     * first bytes e0 to ef, cannot hold such a character. */
    for (size_t bucket = 0; bucket < TRIPLE_BUCKETS; bucket++) {
        if (bucket != SHARED_BUCKETS - 1) {
            triple_filter_allow(&fold->filter, bucket, 2, 0, UINT8_MAX);
        }
    }
}

bool accent_fold_init(struct accent_fold *fold, const struct text_kernels *kernels)
{
    *fold = (struct accent_fold){.kernels = kernels,
                                 .entries = calloc(CODE_LIMIT, sizeof *fold->entries)};
    if (fold->entries == NULL) {
        return false;
    }
    for (size_t i = 0; i < UNICODE_ACCENTED_COUNT; i++) {
        fold->entries[UNICODE_ACCENTED[i].code] = (uint16_t)(i + 1);
    }
    build_filter(fold, &(struct filter_builder){0});
    return true;
}

void accent_fold_free(struct accent_fold *fold)
{
    free(fold->entries);
}

/* Reads the character at text[*at] and moves past it. Returns a number below CODE_LIMIT that equal
 * characters share. */
static size_t take_key(kmp_bytes text, size_t *at, bool ignores_case)
{
    uint32_t code = 0;
    *at += max_size(utf8_decode((const uint8_t *)text.data + *at, text.length - *at, &code), 1);
    return (size_t)(ignores_case ? towupper((wint_t)code) : (wint_t)code) % CODE_LIMIT;
}

static bool has_wanted_character(const uint64_t *wanted, kmp_bytes text, bool ignores_case)
{
    for (size_t at = 0; at < text.length;) {
        if (bitmap_has(wanted, take_key(text, &at, ignores_case))) {
            return true;
        }
    }
    return false;
}

void accent_fold_narrow(struct accent_fold *fold, const kmp_bytes *patterns, size_t count,
                        bool ignores_case)
{
    uint64_t wanted[CODE_LIMIT / MASK_BITS] = {0};
    struct filter_builder builder = {0};
    for (size_t i = 0; i < count; i++) {
        for (size_t at = 0; at < patterns[i].length;) {
            builder.is_own_lead[((const uint8_t *)patterns[i].data)[at]] = true;
            bitmap_set(wanted, take_key(patterns[i], &at, ignores_case));
        }
    }
    for (size_t i = 0; i < UNICODE_ACCENTED_COUNT; i++) {
        const char *plain = UNICODE_ACCENTED[i].plain;
        if (!has_wanted_character(wanted, (kmp_bytes){plain, strlen(plain)}, ignores_case)) {
            fold->entries[UNICODE_ACCENTED[i].code] = 0;
        }
    }
    build_filter(fold, &builder);
}

static bool is_accent(uint32_t code)
{
    return code >= FIRST_ACCENT && code <= LAST_ACCENT;
}

/* Whether a mark at `at` belongs to a letter. The stroke in "=" U+0338, a decomposed "not equal",
 * is no accent. After another mark, the answer is the one that was given for that mark. */
static bool follows_letter(const struct fold_writer *writer, size_t at)
{
    if (at == 0) {
        return false;
    }
    const size_t start = utf8_start(writer->text, at, at - 1);
    uint32_t code = 0;
    if (utf8_decode(writer->text + start, at - start, &code) == 0) {
        return false;
    }
    const bool was_dropped = writer->at == at;
    return is_accent(code) ? was_dropped : unicode_takes_accents(code);
}

static inline size_t fold_character(void *context, struct fold_writer *writer, size_t at)
{
    const struct accent_fold *fold = context;
    uint32_t code = 0;
    const size_t end = at + utf8_decode(writer->text + at, writer->length - at, &code);
    if (end == at || code >= CODE_LIMIT) {
        return at + 1;
    }
    if (fold->entries[code] != 0) {
        const char *plain = UNICODE_ACCENTED[fold->entries[code] - 1].plain;
        fold_replace(writer, at, end, (const uint8_t *)plain, strlen(plain), false);
    } else if (is_accent(code) && follows_letter(writer, at)) {
        fold_replace(writer, at, end, (const uint8_t[4]){0}, 0, false);
    }
    return end;
}

bool accent_fold_text(const struct accent_fold *fold, const uint8_t *text, size_t length,
                      struct folded *out)
{
    struct fold_writer writer = fold_begin(out, text, length, KEEP_ALL);
    return fold_marked(&writer, fold->kernels, &fold->filter, fold_character, (void *)fold);
}
