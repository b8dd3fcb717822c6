#include "match/spelling/spellings.h"

#include <stdlib.h>
#include <wctype.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/unicode/unicode.h"
#include "match/fold/escapes.h"
#include "match/spelling/digits.h"
#include "match/spelling/encodings.h"
#include "match/spelling/strands.h"

/* Ordinary text could hold the base64 or the hex of a shorter pattern by chance. */
enum { LEAST_ENCODED_LENGTH = 6 };

/* The buffers in which spellings are drafted. Each step reads the draft of an earlier one. */
enum draft {
    DRAFT_NORMAL,
    DRAFT_LINE_ENDS,
    DRAFT_CASE,
    DRAFT_PUNCTUATION,
    DRAFT_LAST,
    DRAFT_COUNT
};

/* The making of all spellings, one pattern after another. */
struct speller {
    struct spellings *out;
    const struct spelling_settings *settings;
    uint32_t pattern;
    size_t first;        /* the index in `others` of that pattern's first spelling */
    size_t first_offset; /* and where its bytes are */
    struct buffer drafts[DRAFT_COUNT];
    struct folded passes[2]; /* each pass reads one and writes the other */
    bool has_failed;         /* memory ran out */
};

static bool wants(const struct speller *speller, enum form form)
{
    return forms_have(speller->settings->forms, form);
}

/* Empties a draft, and makes room in it. Returns NULL if memory runs out. */
static struct buffer *start_draft(struct speller *speller, enum draft draft, size_t room)
{
    struct buffer *buffer = &speller->drafts[draft];
    buffer->length = 0;
    speller->has_failed |= !buffer_reserve(buffer, room);
    return speller->has_failed ? NULL : buffer;
}

/* Whether the current pattern has a spelling already that makes this one needless. */
static bool is_known(const struct speller *speller, const struct spelling *spelling)
{
    const struct spellings *out = speller->out;
    const uint8_t *bytes = out->text.data;
    for (size_t i = speller->first, at = speller->first_offset; i < out->other_count; i++) {
        const struct spelling *known = &out->others[i];
        /* Equal base64 may still differ in its partial digits. */
        const bool has_same_rules = known->form == spelling->form && known->form != FORM_BASE64 &&
                                    known->lacks_backslash == spelling->lacks_backslash;
        if (has_same_rules &&
            bytes_equal((kmp_bytes){bytes + at, known->bytes.length}, spelling->bytes)) {
            return true;
        }
        at += known->bytes.length;
    }
    return bytes_equal(out->patterns[speller->pattern], spelling->bytes);
}

/* Adds a spelling, even a repeat, and copies its bytes to `out->text`. That buffer may yet move, so
 * spellings_make sets the pointers into it at the end. */
static void keep(struct speller *speller, struct spelling spelling)
{
    struct spellings *out = speller->out;
    spelling.pattern = speller->pattern;
    spelling.indicator = spellings_get(out, speller->pattern).indicator;
    if (speller->has_failed) {
        return;
    }
    if (!buffer_append(&out->text, spelling.bytes.data, spelling.bytes.length) ||
        !ARRAY_APPEND(out->others, out->other_count, out->other_capacity, spelling)) {
        speller->has_failed = true;
    }
}

/* As keep, unless the spelling is empty or known already. */
static void add(struct speller *speller, struct spelling spelling)
{
    if (!speller->has_failed && spelling.bytes.length > 0 && !is_known(speller, &spelling)) {
        keep(speller, spelling);
    }
}

/* A sequence such as ACGT is its own reverse complement. It lies on both strands, so the repeat is
 * kept. */
static void add_other_strand(struct speller *speller, kmp_bytes bases)
{
    const struct buffer *draft = start_draft(speller, DRAFT_LAST, 2 * bases.length);
    const size_t count = draft != NULL ? reverse_complements(bases, draft->data) : 0;
    for (size_t i = 0; i < count; i++) {
        keep(speller, (struct spelling){{draft->data + i * bases.length, bases.length},
                                        .form = FORM_REVERSE});
    }
}

static void add_base64(struct speller *speller, kmp_bytes pattern, size_t shared)
{
    const struct buffer *draft = start_draft(speller, DRAFT_LAST, 2 * pattern.length);
    if (draft == NULL) {
        return;
    }
    const struct spelling usual = spell_base64(pattern, shared, BASE64_DIGITS, draft->data);
    add(speller, usual);
    if (bytes_hold(usual.bytes, '+') || bytes_hold(usual.bytes, '/')) {
        add(speller, spell_base64(pattern, shared, BASE64_URL_DIGITS, draft->data));
    }
}

static void add_hex(struct speller *speller, kmp_bytes pattern, const char *digits)
{
    const struct buffer *draft = start_draft(speller, DRAFT_LAST, 2 * pattern.length);
    if (draft != NULL) {
        add(speller, spell_hex(pattern, digits, draft->data));
    }
}

static void add_encoded_bytes(struct speller *speller, kmp_bytes pattern)
{
    for (size_t shared = 0; wants(speller, FORM_BASE64) && shared < 6; shared += 2) {
        add_base64(speller, pattern, shared);
    }
    if (wants(speller, FORM_HEX)) {
        add_hex(speller, pattern, "0123456789abcdef");
        add_hex(speller, pattern, "0123456789ABCDEF");
    }
}

/* Adds a spelling, and if it ends in a backslash, also one without it: see `lacks_backslash`. */
static void add_pass_result(struct speller *speller, struct spelling spelling)
{
    const uint8_t *bytes = spelling.bytes.data;
    add(speller, spelling);
    if (wants(speller, FORM_ESCAPED) && spelling.bytes.length > 1 &&
        bytes[spelling.bytes.length - 1] == '\\') {
        spelling.bytes.length--;
        spelling.lacks_backslash = true;
        add(speller, spelling);
    }
}

/* Adds what `text` would become after each pass of the fold of escapes. */
static void add_decoded(struct speller *speller, kmp_bytes text, enum form form)
{
    struct spelling spelling = {text, .form = form, .undecoded_length = (uint32_t)text.length};
    add_pass_result(speller, spelling);
    for (size_t pass = 0; pass < MOST_PASSES && !speller->has_failed; pass++) {
        struct folded *out = &speller->passes[pass % 2];
        if (!escape_fold_text(speller->settings->escapes, spelling.bytes.data,
                              spelling.bytes.length, KEEP_ALL, out)) {
            return;
        }
        spelling.bytes = (kmp_bytes){out->text, out->length};
        add_pass_result(speller, spelling);
    }
}

/* Web forms write a space as a plus sign. */
static void add_with_plus_signs(struct speller *speller, kmp_bytes text, enum form form)
{
    struct buffer *draft = start_draft(speller, DRAFT_PUNCTUATION, text.length);
    size_t spaces = 0;
    for (size_t i = 0; draft != NULL && i < text.length; i++) {
        const uint8_t byte = ((const uint8_t *)text.data)[i];
        draft->data[draft->length++] = byte == ' ' ? '+' : byte;
        spaces += byte == ' ';
    }
    if (spaces > 0 && spaces < text.length) {
        const enum form named = form == FORM_PLAIN ? FORM_ESCAPED : form;
        add(speller, (struct spelling){buffer_bytes(draft), .form = named});
        add_decoded(speller, buffer_bytes(draft), named);
    }
}

static void add_with_shell_joints(struct speller *speller, kmp_bytes text, enum form form,
                                  bool high_bytes)
{
    struct buffer *draft = start_draft(speller, DRAFT_PUNCTUATION, 4 * text.length);
    if (draft == NULL) {
        return;
    }
    draft->length = add_shell_joints(text, high_bytes, draft->data);
    if (draft->length > text.length && draft->length <= LONGEST_RESPELLED) {
        const enum form named = form == FORM_PLAIN ? FORM_ESCAPED : form;
        add(speller, (struct spelling){buffer_bytes(draft), .form = named});
        add_decoded(speller, buffer_bytes(draft), named);
    }
}

/* Adds what a pass would make of `text` if all of it were written as \xHH. */
static void add_as_escaped_bytes(struct speller *speller, kmp_bytes text, enum form form)
{
    struct buffer *draft = start_draft(speller, DRAFT_LAST, 2 * text.length);
    if (draft != NULL) {
        draft->length = reread_as_bytes(text, draft->data);
        const uint32_t length = (uint32_t)max_size(text.length, draft->length);
        add(speller,
            (struct spelling){buffer_bytes(draft), .form = form, .undecoded_length = length});
    }
}

static void add_encoding(struct speller *speller, kmp_bytes text, enum target_encoding encoding)
{
    struct buffer *draft = start_draft(speller, DRAFT_LAST, 2 * text.length);
    if (draft == NULL) {
        return;
    }
    draft->length = encode_text(text, encoding, draft->data);
    struct spelling spelling = {buffer_bytes(draft), .form = FORM_WINDOWS_1252};
    if (encoding != IN_WINDOWS_1252) {
        spelling.form = FORM_UTF16;
        spelling.utf16.is_big_endian = encoding == IN_UTF16BE;
        spelling.utf16.has_one_high_byte = has_one_high_byte(spelling.bytes, encoding);
    }
    if (!is_likely_by_chance(spelling.bytes)) {
        add(speller, spelling);
    }
}

static void add_utf16(struct speller *speller, kmp_bytes text)
{
    add_encoding(speller, text, IN_UTF16LE);
    add_encoding(speller, text, IN_UTF16BE);
}

/* Case is ignored in UTF-16 only for ASCII letters. For others, the usual ways of writing a word
 * are spelled out: with its first `capitals` characters in upper case, and the rest in lower. */
static void add_utf16_in_case(struct speller *speller, kmp_bytes text, size_t capitals)
{
    struct buffer *draft = start_draft(speller, DRAFT_CASE, 2 * text.length);
    for (size_t at = 0, count = 0; draft != NULL && at < text.length; count++) {
        uint32_t code = 0;
        at += utf8_decode((const uint8_t *)text.data + at, text.length - at, &code);
        const wint_t changed = count < capitals ? towupper((wint_t)code) : towlower((wint_t)code);
        draft->length += utf8_encode((uint32_t)changed, draft->data + draft->length);
    }
    if (draft != NULL) {
        add_utf16(speller, buffer_bytes(draft));
    }
}

static void add_escaped(struct speller *speller, kmp_bytes text, enum form form)
{
    if (speller->settings->escapes != NULL) {
        add_decoded(speller, text, form);
    }
    if (wants(speller, FORM_ESCAPED) && bytes_hold(text, ' ')) {
        add_with_plus_signs(speller, text, form);
    }
    if (wants(speller, FORM_ESCAPED)) {
        add_with_shell_joints(speller, text, form, false);
    }
    if (wants(speller, FORM_ESCAPED) && ascii_prefix(text.data, text.length) < text.length) {
        add_with_shell_joints(speller, text, form, true);
        add_as_escaped_bytes(speller, text, form);
    }
}

/* Adds `text`, which is UTF-8, and the ways in which that may be escaped or encoded. */
static void add_text(struct speller *speller, kmp_bytes text, enum form form)
{
    const bool is_ascii = ascii_prefix(text.data, text.length) == text.length;
    add(speller, (struct spelling){text, .form = form});
    add_escaped(speller, text, form);
    if (wants(speller, FORM_WINDOWS_1252) && !is_ascii) {
        add_encoding(speller, text, IN_WINDOWS_1252);
    }
    if (wants(speller, FORM_UTF16)) {
        add_utf16(speller, text);
    }
    if (wants(speller, FORM_UTF16) && speller->settings->ignores_case && !is_ascii) {
        add_utf16_in_case(speller, text, 0);
        add_utf16_in_case(speller, text, 1);
        add_utf16_in_case(speller, text, SIZE_MAX);
    }
}

static void add_with_line_ends(struct speller *speller, kmp_bytes text, enum form form)
{
    static const char *const LINE_ENDS[] = {"\n", "\r\n", "\r"};
    add_text(speller, text, form);
    if (!wants(speller, FORM_LINE_ENDS) || !(bytes_hold(text, '\n') || bytes_hold(text, '\r'))) {
        return;
    }
    for (size_t i = 0; i < LENGTH_OF(LINE_ENDS); i++) {
        struct buffer *draft = start_draft(speller, DRAFT_LINE_ENDS, 2 * text.length);
        if (draft != NULL) {
            draft->length = replace_line_ends(text, LINE_ENDS[i], draft->data);
            add_text(speller, buffer_bytes(draft), FORM_LINE_ENDS);
        }
    }
}

static void add_normalized(struct speller *speller, kmp_bytes text, enum normal_form form)
{
    struct buffer *draft = &speller->drafts[DRAFT_NORMAL];
    draft->length = 0;
    speller->has_failed |= !unicode_normalize(text, form, draft);
    if (!speller->has_failed && !bytes_equal(buffer_bytes(draft), text)) {
        add_with_line_ends(speller, buffer_bytes(draft), FORM_UNICODE);
    }
}

static void add_characters(struct speller *speller, kmp_bytes text, enum form form)
{
    add_with_line_ends(speller, text, form);
    if (wants(speller, FORM_UNICODE) && ascii_prefix(text.data, text.length) < text.length) {
        add_normalized(speller, text, NORMAL_FORM_C);
        add_normalized(speller, text, NORMAL_FORM_D);
    }
}

/* A secret that is not UTF-8 is taken for Windows-1252. */
static void add_legacy_characters(struct speller *speller, kmp_bytes pattern)
{
    struct buffer text = {0};
    speller->has_failed |= !buffer_reserve(&text, UTF8_MAX * pattern.length);
    if (!speller->has_failed) {
        text.length = decode_windows_1252(pattern, text.data);
        add_characters(speller, buffer_bytes(&text), FORM_WINDOWS_1252);
    }
    buffer_free(&text);
}

/* Adds what each of the decodings would make of some bytes, unless that changes nothing. */
static void add_misreadings(struct speller *speller, struct spelling source)
{
    const struct spelling_settings *settings = speller->settings;
    const bool is_ascii =
        ascii_prefix(source.bytes.data, source.bytes.length) == source.bytes.length;
    for (size_t i = 0; i < settings->decoding_count && source.bytes.length > 0; i++) {
        const struct encoding *decoding = &settings->decodings[i];
        struct buffer *draft = start_draft(speller, DRAFT_LAST, 0);
        if (draft == NULL || decoding->unit > 1 || (is_ascii && decoding->keeps_ascii)) {
            continue;
        }
        speller->has_failed |= !misread(source.bytes, decoding, draft);
        if (!bytes_equal(buffer_bytes(draft), source.bytes)) {
            add(speller, (struct spelling){buffer_bytes(draft), .form = FORM_MISREAD,
                                           .lacks_backslash = source.lacks_backslash});
        }
    }
}

/* A log that several programs write to has several encodings, but is decoded from only one. So this
 * misreads the pattern, each of its spellings so far, and the pattern in each of the encodings. */
static void add_all_misreadings(struct speller *speller, kmp_bytes pattern)
{
    const struct spellings *out = speller->out;
    const size_t count = out->other_count;
    add_misreadings(speller, (struct spelling){.bytes = pattern});
    for (size_t i = speller->first, at = speller->first_offset; i < count; i++) {
        struct spelling source = out->others[i];
        const struct buffer *copy = start_draft(speller, DRAFT_NORMAL, source.bytes.length);
        if (copy == NULL) {
            return;
        }
        source.bytes.data = memcpy(copy->data, out->text.data + at, source.bytes.length);
        add_misreadings(speller, source);
        at += source.bytes.length;
    }
    const bool is_ascii = ascii_prefix(pattern.data, pattern.length) == pattern.length;
    for (size_t i = 0; !is_ascii && i < speller->settings->decoding_count; i++) {
        struct buffer *draft = start_draft(speller, DRAFT_NORMAL, 2 * pattern.length * UTF8_MAX);
        if (draft != NULL) {
            draft->length = encode_with_iconv(pattern, &speller->settings->decodings[i],
                                              draft->data, draft->capacity);
            add_misreadings(speller, (struct spelling){.bytes = buffer_bytes(draft)});
        }
    }
}

/* The spellings of an IPv6 address may repeat. The prefixes of an IPv4 network never do, and are
 * too many to compare with one another. */
static void add_address(struct speller *speller, kmp_bytes pattern, enum indicator kind)
{
    char text[LONGEST_ADDRESS + 1];
    struct spelling spelling = {.bytes.data = text};
    for (size_t i = 0; (spelling.bytes.length = indicator_spell(pattern, kind, i, text)) > 0; i++) {
        if (kind == INDICATOR_IPV4) {
            keep(speller, spelling);
        } else {
            add(speller, spelling);
        }
    }
}

static void add_pattern(struct speller *speller, kmp_bytes pattern)
{
    if (wants(speller, FORM_REVERSE)) {
        add_other_strand(speller, pattern);
    }
    if (pattern.length > LONGEST_RESPELLED || speller->settings->forms == 0) {
        return;
    }
    const bool is_text = !bytes_hold(pattern, 0);
    if (is_text && utf8_is_valid(pattern.data, pattern.length)) {
        add_characters(speller, pattern, FORM_PLAIN);
    } else {
        add_escaped(speller, pattern, FORM_PLAIN);
        if (is_text && wants(speller, FORM_WINDOWS_1252)) {
            add_legacy_characters(speller, pattern);
        }
    }
    if (pattern.length >= LEAST_ENCODED_LENGTH) {
        add_encoded_bytes(speller, pattern);
    }
    if (speller->settings->decoding_count > 0) {
        add_all_misreadings(speller, pattern);
    }
}

static void add_patterns(struct speller *speller)
{
    /* Windows-1252, decomposing and CRLF each make a text at most three times as long. */
    enum { LONGEST_DRAFT = 3 * 3 * 3 * LONGEST_RESPELLED };
    const struct spellings *out = speller->out;
    if (speller->settings->escapes != NULL) {
        speller->has_failed = !folded_init(&speller->passes[0], LONGEST_DRAFT) ||
                              !folded_init(&speller->passes[1], LONGEST_DRAFT);
    }
    for (size_t i = 0; i < out->pattern_count && !speller->has_failed; i++) {
        speller->pattern = (uint32_t)i;
        speller->first = out->other_count;
        speller->first_offset = out->text.length;
        if (out->indicators != NULL) {
            out->indicators[i] = (uint8_t)indicator_kind(out->patterns[i]);
        }
        if (out->patterns[i].length > 0) {
            add_pattern(speller, out->patterns[i]);
            add_address(speller, out->patterns[i], spellings_get(out, i).indicator);
        }
    }
}

bool spellings_make(struct spellings *spellings, const kmp_bytes *patterns, size_t count,
                    const struct spelling_settings *settings)
{
    *spellings = (struct spellings){.patterns = patterns, .pattern_count = count};
    if (settings->forms == 0 && !settings->has_indicators) {
        return true;
    }
    if (settings->has_indicators && (spellings->indicators = calloc_array(count, 1)) == NULL) {
        return false;
    }
    struct speller speller = {.out = spellings, .settings = settings};
    add_patterns(&speller);
    for (size_t i = 0, at = 0; i < spellings->other_count; i++) {
        spellings->others[i].bytes.data = spellings->text.data + at;
        at += spellings->others[i].bytes.length;
    }
    for (size_t i = 0; i < DRAFT_COUNT; i++) {
        buffer_free(&speller.drafts[i]);
    }
    folded_free(&speller.passes[0]);
    folded_free(&speller.passes[1]);
    return !speller.has_failed;
}

void spellings_free(struct spellings *spellings)
{
    free(spellings->indicators);
    free(spellings->others);
    buffer_free(&spellings->text);
}
