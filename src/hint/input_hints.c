#include "hint/input_hints.h"

#include <string.h>

#include "base/utf8.h"
#include "input/reader_stack.h"

/* How many bytes are examined of a file that was found in a directory. A tree has many files, so
 * each gets less than an operand does. */
enum { FOUND_FILE_SAMPLE = 1024 };

static const struct hint SOME_NOT_UTF8 =
    FILES_HINT("some text is not UTF-8",
               "try --encoding with a list, such as UTF-8,GBK or UTF-8,windows-1252");

static const struct hint UNOPENED =
    UNSEARCHED_HINT("some archives cannot be opened by --archives", "unpack them first");

void hint_context_init(struct hint_context *context, const struct hint_settings *settings,
                       const struct plan *plan)
{
    *context = (struct hint_context){settings, plan,
                                     .seeks_utf8 = plan->info.is_utf8 ||
                                                   forms_have(settings->forms, FORM_WINDOWS_1252)};
    if (settings->examines_inputs) {
        context->base_risks = base_risks_of(plan);
    }
}

static kmp_bytes beginning(kmp_bytes text, size_t length)
{
    return (kmp_bytes){text.data, min_size(text.length, length)};
}

static kmp_bytes ending(kmp_bytes text, size_t length)
{
    return text.length > length
               ? (kmp_bytes){(const uint8_t *)text.data + text.length - length, length}
               : text;
}

/* Whether a head is valid UTF-8. One that was cut from a longer text may end inside a character. */
static bool is_utf8(const struct hint_context *context, kmp_bytes head)
{
    const size_t length =
        head.length < HEAD_SIZE ? head.length : utf8_complete_prefix(head.data, HEAD_SIZE);
    return context->plan->info.kernels->is_utf8(head.data, length);
}

/* Whether some pattern would be missed in text that is in a legacy encoding. */
static bool needs_utf8(const struct hint_context *context)
{
    return !context->plan->info.is_ascii && context->seeks_utf8;
}

/* An operand with no match gets a hint of its own, at once. Other inputs share one. */
static bool is_singled_out(const struct searched_input *input)
{
    return input->named && !input->matched;
}

static const struct hint *test_packing(const struct hint_context *context,
                                       const struct searched_input *input, struct content content)
{
    static const struct hint COMPRESSED =
        HINT("no match, but it is compressed", "try --decompress", AT_ONCE);
    static const struct hint TWICE =
        HINT("no match, but it is compressed twice", "--decompress removes one layer", AT_ONCE);
    static const struct hint SOME_COMPRESSED =
        FILES_HINT("compressed data was not looked into", "try --decompress");
    static const struct hint SOME_TWICE =
        UNSEARCHED_HINT("some data is compressed twice", "--decompress removes one layer");
    static const struct hint ARCHIVES =
        FILES_HINT("archives were not looked into", "try --archives");
    static const struct hint UNSUPPORTED =
        FILES_HINT("some archives cannot be opened by --archives", "unpack them first");
    if (content.kind == CONTENT_ARCHIVE && context->settings->opens_archives) {
        return &UNOPENED;
    }
    if (content.kind == CONTENT_ARCHIVE) {
        return archive_is_supported(content.archive) ? &ARCHIVES : &UNSUPPORTED;
    }
    if (context->settings->decompresses) {
        return is_singled_out(input) ? &TWICE : &SOME_TWICE;
    }
    return is_singled_out(input) ? &COMPRESSED : &SOME_COMPRESSED;
}

/* For text that was not decoded. `wide` is the encoding that it looks like, or NULL. */
static const struct hint *test_encoding(const struct hint_context *context,
                                        const struct searched_input *input,
                                        const struct encoding *wide)
{
    static const struct hint UTF16 =
        HINT("no match, but it looks like UTF-16 with no byte-order mark",
             "try --encoding=UTF-16LE or UTF-16BE, or --forms=utf16", AT_ONCE);
    static const struct hint UTF32 =
        HINT("no match, but it looks like UTF-32 with no byte-order mark",
             "try --encoding=UTF-32LE or UTF-32BE", AT_ONCE);
    static const struct hint NOT_UTF8 =
        HINT("no match, but it is not UTF-8", "try --encoding=NAME, such as windows-1252 or GBK",
             AT_ONCE);
    if (wide != NULL && wide->unit == 2 && forms_have(context->settings->forms, FORM_UTF16)) {
        return NULL;
    }
    if (wide != NULL && context->plan->ends.terminator != '\0') {
        if (!is_singled_out(input)) {
            return &SOME_NOT_UTF8;
        }
        return wide->unit == 2 ? &UTF16 : &UTF32;
    }
    /* Where all of the text is examined, test_traits names a likelier cause of a NUL. */
    if (!needs_utf8(context) || input->traits.has_nul || is_utf8(context, input->head)) {
        return NULL;
    }
    if (is_singled_out(input)) {
        return &NOT_UTF8;
    }
    return bytes_hold(input->head, 0) ? NULL : &SOME_NOT_UTF8;
}

/* Whether decoded text looks as if it had been no text at all: it has a NUL, or no ASCII. */
static bool is_gibberish(kmp_bytes head)
{
    const uint8_t *text = head.data;
    size_t at = 0;
    while (at < head.length && text[at] >= 0x80) {
        at++;
    }
    return at == head.length || bytes_hold(head, 0);
}

/* `wide` is the encoding that the undecoded bytes look like, or NULL. */
static const struct hint *test_byte_order(const struct searched_input *input,
                                          const struct encoding *wide)
{
    static const struct hint FITS[2][2] = {
        {FILES_HINT("another encoding fits better", "try --encoding=UTF-16LE"),
         FILES_HINT("another encoding fits better", "try --encoding=UTF-16BE")},
        {FILES_HINT("another encoding fits better", "try --encoding=UTF-32LE"),
         FILES_HINT("another encoding fits better", "try --encoding=UTF-32BE")},
    };
    const bool reads_well = !is_gibberish(input->head) && !input->has_undecodable;
    if (wide == NULL || wide == input->encoding || reads_well) {
        return NULL;
    }
    const bool is_utf32 = wide->unit != 2;
    const bool is_big_endian = strstr(wide->name, "BE") != NULL;
    return &FITS[is_utf32][is_big_endian];
}

static bool has_match(struct finder *finder, kmp_bytes text)
{
    const struct chunk all = chunk_whole(text.data, text.length, 0);
    finder_start(finder, &all);
    return finder_next(finder, &(struct span){0});
}

/* Whether the bytes were UTF-8 before they were decoded, and decoding changed their meaning. */
static bool was_utf8(const struct hint_context *context, const struct searched_input *input)
{
    const kmp_bytes bytes = input->undecoded;
    return is_utf8(context, bytes) && !bytes_hold(bytes, 0) &&
           (ascii_prefix(bytes.data, bytes.length) < bytes.length || input->encoding->unit > 1);
}

/* For text that was decoded, perhaps wrongly. */
static const struct hint *test_decoding(const struct hint_context *context, struct finder *finder,
                                        const struct searched_input *input,
                                        const struct encoding *wide)
{
    static const struct hint DECODED =
        HINT("no match, but it was decoded to UTF-8",
             "give patterns in UTF-8, or try -U for its bytes", AT_ONCE);
    static const struct hint WAS_UTF8 = FILES_HINT("text that was decoded is valid UTF-8 as it is",
                                                   "put UTF-8 first, as in --encoding=UTF-8,GBK");
    static const struct hint BYTES_MATCH = FILES_HINT(
        "the decoded text has no match, but its bytes have", "try -U, with no --encoding");
    static const struct hint UNDECODABLE =
        FILES_HINT("some bytes could not be decoded", "try another --encoding");
    const bool is_ascii = context->plan->info.is_ascii;
    const struct hint *damage = input->has_undecodable && !is_ascii ? &UNDECODABLE : NULL;
    const kmp_bytes bytes = input->undecoded;
    if (is_singled_out(input) && !context->seeks_utf8) {
        return &DECODED;
    }
    /* If decoding left the head as it was, the head shows nothing wrong with the encoding. */
    if (bytes_equal(beginning(bytes, input->head.length), beginning(input->head, bytes.length))) {
        return damage;
    }
    const bool bytes_match = !input->matched && has_match(finder, bytes);
    if ((bytes_match || !is_ascii || input->encoding->unit > 1) && was_utf8(context, input)) {
        return &WAS_UTF8;
    }
    const struct hint *order = test_byte_order(input, wide);
    if (order != NULL) {
        return order;
    }
    if (bytes_match) {
        return &BYTES_MATCH;
    }
    return is_singled_out(input) && is_gibberish(input->head) ? &DECODED : damage;
}

static const struct hint *test_content(const struct hint_context *context, struct finder *finder,
                                       const struct searched_input *input)
{
    const kmp_bytes bytes = input->encoding != NULL ? input->undecoded : input->head;
    const kmp_bytes tail = input->named ? input->tail : ending(input->tail, SHORT_TAIL_SIZE);
    const struct content content =
        content_identify(input->named ? bytes : beginning(bytes, FOUND_FILE_SAMPLE), tail);
    if (content.kind == CONTENT_COMPRESSED || content.kind == CONTENT_ARCHIVE) {
        return test_packing(context, input, content);
    }
    return input->encoding != NULL ? test_decoding(context, finder, input, content.encoding)
                                   : test_encoding(context, input, content.encoding);
}

bool has_only_cr_line_ends(kmp_bytes text)
{
    return text.length > 0 && !bytes_hold(text, '\n') &&
           bytes_hold(beginning(text, text.length - 1), '\r') && !bytes_hold(text, 0);
}

/* Lines that run together spoil what is printed or counted, even when something matches. */
static const struct hint *test_line_ends(const struct plan *plan,
                                         const struct searched_input *input, bool may_have_missed)
{
    static const struct hint CR_LINES =
        HINT("its lines end in CR alone, so it is one line", "try tr '\\r' '\\n'", AT_ONCE);
    if (plan->selection.records != NULL) { /* records can be read with CR as their line end */
        return NULL;
    }
    const bool spoils = plan->selection.unit == UNIT_LINES && plan->selection.detail != DETAIL_ANY;
    return input->named && (spoils || may_have_missed) && plan->ends.terminator != '\0' &&
                   has_only_cr_line_ends(input->head)
               ? &CR_LINES
               : NULL;
}

/* Whether a sample of a few bytes that starts at a NUL looks like UTF-16 or UTF-32. `at` is the
 * offset of the first NUL. Samples do not overlap. */
static bool has_wide_text(const struct text_kernels *kernels, const uint8_t *text, size_t length,
                          size_t at)
{
    enum { SAMPLE = 12 };
    for (; at + SAMPLE <= length;
         at += SAMPLE + kernels->find_nul(text + at + SAMPLE, length - at - SAMPLE)) {
        if (encoding_guess_wide(text + at, SAMPLE) != NULL) {
            return true;
        }
    }
    return false;
}

/* Adds what some text holds to `traits`. The text may end inside a character, and unless `is_start`
 * it may begin inside one too. */
static void examine(struct text_traits *traits, const struct hint_context *context,
                    struct form_probe *probe, const uint8_t *text, size_t length, bool is_start)
{
    const struct matcher_info *info = &context->plan->info;
    const size_t nul =
        context->plan->ends.terminator != '\0' ? info->kernels->find_nul(text, length) : length;
    traits->has_nul |= nul < length;
    traits->has_wide_text =
        traits->has_wide_text || has_wide_text(info->kernels, text, length, nul);
    if (!traits->has_invalid_utf8 && (traits->has_nul || needs_utf8(context))) {
        size_t from = 0;
        while (!is_start && from < min_size(length, UTF8_MAX - 1) &&
               utf8_is_continuation(text[from])) {
            from++;
        }
        traits->has_invalid_utf8 =
            !info->kernels->is_utf8(text + from, utf8_complete_prefix(text + from, length - from));
    }
    if (traits->other_form == NULL) {
        traits->other_form =
            form_probe_search(probe, &context->settings->probe, (kmp_bytes){text, length});
    }
}

void text_traits_add(struct text_traits *traits, const struct hint_context *context,
                     struct form_probe *probe, kmp_bytes piece)
{
    const uint8_t *text = piece.data;
    const size_t kept = sizeof traits->last;
    const size_t edge = min_size(piece.length, kept);
    const size_t length = traits->last_length + edge;
    /* The seam with the last piece is examined first, for whatever crosses it. */
    uint8_t joined[2 * sizeof traits->last];
    memcpy(joined, traits->last, traits->last_length);
    memcpy(joined + traits->last_length, text, edge);
    examine(traits, context, probe, joined, length, traits->last_length < kept);
    traits->last_length = min_size(length, kept);
    if (piece.length > kept) {
        examine(traits, context, probe, text, piece.length, false);
        memcpy(traits->last, text + piece.length - kept, kept);
    } else {
        memcpy(traits->last, joined + length - traits->last_length, traits->last_length);
    }
}

/* For what the head does not show, as in a log that several programs have appended to. */
static const struct hint *test_traits(const struct hint_context *context,
                                      const struct text_traits *traits)
{
    static const struct hint BINARY =
        FILES_HINT("some data is not text, and may hold a pattern compressed or encoded",
                   "give each part by itself, with --decompress, --archives or --encoding");
    static const struct hint WIDE =
        FILES_HINT("part of the text looks like UTF-16 or UTF-32", "iconv can convert that part");
    if (traits->has_nul && traits->has_invalid_utf8) {
        return &BINARY;
    }
    if (traits->has_wide_text) {
        return &WIDE;
    }
    return traits->has_invalid_utf8 && needs_utf8(context) ? &SOME_NOT_UTF8 : NULL;
}

static const struct hint *test_inverted(const struct hint_context *context,
                                        const struct searched_input *input)
{
    static const struct hint COMPRESSED = HINT(
        "it is compressed, so -v selects lines that mean nothing", "try --decompress", AT_ONCE);
    static const struct hint ARCHIVE =
        HINT("it is an archive, so -v selects lines that mean nothing", "try --archives", AT_ONCE);
    const struct content content =
        content_identify(input->named ? input->head : NO_BYTES, NO_BYTES);
    if (content.kind == CONTENT_COMPRESSED && !context->settings->decompresses) {
        return &COMPRESSED;
    }
    return archive_is_supported(content.archive) ? &ARCHIVE : NULL;
}

/* For data that is still packed, although the search was to unpack it. It may have matched. */
static const struct hint *test_still_packed(const struct hint_context *context,
                                            const struct searched_input *input)
{
    if (!context->settings->decompresses) {
        return NULL;
    }
    const kmp_bytes bytes = input->encoding != NULL ? input->undecoded : input->head;
    const struct content content = content_identify(bytes, NO_BYTES);
    if (content.kind == CONTENT_COMPRESSED) {
        return test_packing(context, input, content);
    }
    const bool has_archive = content.kind == CONTENT_ARCHIVE || input->hides_archive;
    return has_archive && context->settings->opens_archives ? &UNOPENED : NULL;
}

const struct hint *hint_for_input(const struct hint_context *context, struct finder *finder,
                                  const struct searched_input *whole)
{
    if (!context->settings->examines_inputs || whole->head.length == 0) {
        return NULL;
    }
    struct searched_input input = *whole;
    input.head = beginning(input.head, HEAD_SIZE);
    const struct hint *packed = test_still_packed(context, &input);
    if (packed != NULL) {
        return packed;
    }
    if (context->settings->is_inverted) {
        return test_inverted(context, &input);
    }
    const bool may_have_missed = !input.matched || context->settings->is_strict;
    const struct hint *hint = may_have_missed ? test_content(context, finder, &input) : NULL;
    hint = hint != NULL ? hint : test_traits(context, &input.traits);
    hint = hint != NULL ? hint : test_line_ends(context->plan, &input, may_have_missed);
    return hint != NULL ? hint : hint_for_bases(context->base_risks, input.head);
}

const struct hint *hint_for_forms(const struct hint_context *context, struct form_probe *probe,
                                  const struct searched_input *input)
{
    /* The whole head of each file in a tree is probed until the thread has probed this much, which
     * takes about a millisecond. Later files get only FOUND_FILE_SAMPLE bytes. */
    enum { GENEROUS_BYTES = 1 << 20 };
    const struct hint_settings *settings = context->settings;
    if (!settings->examines_inputs || settings->is_inverted || input->head.length == 0 ||
        (input->matched && !settings->is_strict)) {
        return NULL;
    }
    if (settings->examines_all) {
        return input->traits.other_form;
    }
    const bool takes_head = input->named || probe->searched < GENEROUS_BYTES;
    return form_probe_search(probe, &settings->probe,
                             beginning(input->head, takes_head ? HEAD_SIZE : FOUND_FILE_SAMPLE));
}

const struct hint *hint_for_skipped(const struct hint_context *context, kmp_bytes head)
{
    return test_still_packed(context, &(struct searched_input){.head = head});
}

const struct hint *hint_for_archive(enum archive_format format, kmp_bytes head)
{
    static const struct hint UDF = HINT("its UDF side was not searched, and may hold other files",
                                        "mount it, or unpack it with 7z", AT_ONCE);
    return format == ARCHIVE_IS_ISO && archive_has_udf(head.data, head.length) ? &UDF : NULL;
}

const struct hint *hint_for_hard_link(bool has_data, bool is_wanted, bool is_other_wanted)
{
    static const struct hint LINK = HINT("a member is a hard link to one that was not searched",
                                         "let the globs include that too", AT_THE_END);
    const bool misses_data =
        has_data ? is_other_wanted && !is_wanted : is_wanted && !is_other_wanted;
    return misses_data ? &LINK : NULL;
}

const struct hint *hint_for_results(const struct input_result *result)
{
    static const struct hint WITHHELD =
        FILES_HINT("lines were withheld for not being UTF-8",
                   "try --encoding=NAME, or -a to print them as they are");
    static const struct hint IN_HEADER =
        HINT("a secret is in the header, which is printed as it is",
             "leave out --header, and give --field numbers, not names", AT_ONCE);
    if (result->exposes_secret) {
        return &IN_HEADER;
    }
    return result->totals.counts.withheld > 0 ? &WITHHELD : NULL;
}
