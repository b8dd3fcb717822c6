#include "cli/patterns/patterns.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <wctype.h>

#include "base/bits.h"
#include "base/utf8.h"
#include "cli/options/implied.h"
#include "cli/patterns/list.h"
#include "cli/patterns/notation.h"
#include "cli/patterns/slurp.h"
#include "cli/patterns/strands.h"
#include "hint/argument_hints.h"
#include "input/decode/decoder.h"
#include "input/reader_stack.h"

struct loader {
    struct patterns *patterns;
    const struct arguments *arguments;
    struct console *console;
    struct list_use list_use;
};

static bool append(kmp_bytes **items, size_t *capacity, size_t count, kmp_bytes item)
{
    kmp_bytes *grown = array_reserve(*items, capacity, count, sizeof item);
    if (grown != NULL) {
        grown[count] = item;
        *items = grown;
    }
    return grown != NULL;
}

static bool add_pattern(const struct loader *loader, kmp_bytes pattern, kmp_bytes label)
{
    struct patterns *patterns = loader->patterns;
    if (!append(&patterns->items, &patterns->capacity, patterns->count, pattern) ||
        ((given(loader->arguments, OPT_TALLY) || given(loader->arguments, OPT_BED)) &&
         !append(&patterns->labels, &patterns->label_capacity, patterns->count, label))) {
        return console_error(loader->console, "%s", strerror(ENOMEM));
    }
    patterns->count++;
    return true;
}

/* Adds the `core` of a secret as the pattern, and as spellings its others and all of `secret`. */
static bool add_secret(const struct loader *loader, kmp_bytes secret, kmp_bytes core)
{
    struct spellings *spellings = &loader->patterns->spellings;
    core = core.length == 0 || bytes_hold(core, 0) ? secret : core;
    console_hint(loader->console, hint_for_secret(core, LONGEST_RESPELLED), NULL);
    if (!spellings_add_others(spellings, core) ||
        (!bytes_equal(core, secret) && !spellings_add(spellings, secret))) {
        return console_error(loader->console, "%s", strerror(ENOMEM));
    }
    return add_pattern(loader, core, core);
}

static kmp_bytes without_final_cr(kmp_bytes text)
{
    text.length -= text.length > 0 && ((const uint8_t *)text.data)[text.length - 1] == '\r';
    return text;
}

/* Reports a pattern that is wrong, and quotes it unless it is a secret. Returns false. */
static bool refuse_pattern(const struct loader *loader, enum option_id id, kmp_bytes pattern,
                           const char *reason)
{
    if (given(loader->arguments, OPT_REDACT)) {
        return console_error(loader->console, "%s: bad pattern number %zu: %s",
                             option_label(id).text, loader->patterns->count + 1, reason);
    }
    return console_error(loader->console, "%s: bad pattern '%.*s': %s", option_label(id).text,
                         (int)min_size(pattern.length, QUOTED_LENGTH), (const char *)pattern.data,
                         reason);
}

/* Adds a line as a pattern. If it is in a notation, its bytes go to the end of `decoded`. */
static bool add_line(const struct loader *loader, kmp_bytes line, struct origin origin,
                     struct buffer *decoded)
{
    const bool hex = given(loader->arguments, OPT_HEX);
    kmp_bytes pattern = line;
    if (hex || given(loader->arguments, OPT_ESCAPES)) {
        notation *parse = hex ? parse_hex : parse_escapes;
        pattern.data = decoded->data + decoded->length;
        const char *error =
            parse(line.data, line.length, decoded->data + decoded->length, &pattern.length);
        if (error != NULL) {
            return refuse_pattern(loader, hex ? OPT_HEX : OPT_ESCAPES, line, error);
        }
        decoded->length += pattern.length;
    }
    if (pattern.length == 0 && loader->patterns->empty.line == 0) {
        loader->patterns->empty = origin;
    }
    if (pattern.length > 0 && seeks_spellings(loader->arguments)) {
        return add_secret(loader, pattern,
                          origin.file != NULL ? trim_blanks(pattern) : without_final_cr(pattern));
    }
    return add_pattern(loader, pattern, line);
}

/* Gives a hint about a line of a file, unless an earlier line has had it. `shown` has room for the
 * two that a file's lines can draw. */
static void hint_at_line(const struct loader *loader, const struct hint *hint, struct origin origin,
                         const struct hint *shown[2])
{
    if (hint != NULL && hint != shown[0] && hint != shown[1]) {
        char place[FILENAME_MAX];
        snprintf(place, sizeof place, "%s:%zu", origin.file, origin.line);
        console_hint(loader->console, hint, place);
        shown[shown[0] != NULL] = hint;
    }
}

/* `line` lies in `text`, where it may be changed. */
static kmp_bytes trim_line(struct buffer *text, kmp_bytes line)
{
    bool quoted = false;
    line = trim_item(line, &quoted);
    if (quoted) {
        line.length =
            undouble_quotes(text->data + ((const uint8_t *)line.data - text->data), line.length);
    }
    return line;
}

static bool reserve_decoded(const struct loader *loader, struct pattern_text *text)
{
    const bool decodes = given(loader->arguments, OPT_HEX) || given(loader->arguments, OPT_ESCAPES);
    return !decodes || buffer_reserve(&text->decoded, text->written.length) ||
           console_error(loader->console, "%s", strerror(ENOMEM));
}

/* `file` is the name of the file that the lines come from, or NULL. */
static bool add_lines(const struct loader *loader, struct pattern_text *text, const char *file)
{
    const struct arguments *arguments = loader->arguments;
    const bool trims = given(arguments, OPT_TRIM);
    const bool has_secrets = file != NULL && seeks_spellings(arguments);
    const struct hint *shown[2] = {NULL};
    struct line_reader reader = lines_of(&text->written, file == NULL || given(arguments, OPT_RAW));
    struct origin origin = {file, 1};
    for (kmp_bytes line; next_line(&reader, &line); origin.line++) {
        line = trims ? trim_line(&text->written, line) : line;
        const kmp_bytes core = has_secrets ? trim_blanks(line) : line;
        if (core.length == 0 && (trims || has_secrets)) {
            continue;
        }
        if (file != NULL && !trims) {
            hint_at_line(
                loader,
                hint_for_list_line(&loader->list_use, core, trim_item(core, &(bool){false})),
                origin, shown);
        }
        if (!add_line(loader, line, origin, &text->decoded)) {
            return false;
        }
    }
    return true;
}

static kmp_bytes take_map_field(const struct loader *loader, struct pattern_text *text,
                                kmp_bytes field, struct origin origin, const struct hint *shown[2])
{
    const bool trims = given(loader->arguments, OPT_TRIM);
    field = trims ? trim_line(&text->written, field) : field;
    hint_at_line(loader,
                 hint_for_map_field(field, trims ? field : trim_item(field, &(bool){false})),
                 origin, shown);
    return field;
}

/* A spreadsheet saves an empty row as its tabs. */
static bool is_empty_row(kmp_bytes line, bool trims)
{
    size_t tabs = 0;
    while (tabs < line.length && ((const uint8_t *)line.data)[tabs] == '\t') {
        tabs++;
    }
    return tabs == line.length ||
           ((trims || !bytes_hold(line, '\t')) && trim_blanks(line).length == 0);
}

static bool add_map(const struct loader *loader, struct pattern_text *text, const char *file)
{
    struct patterns *patterns = loader->patterns;
    const struct hint *shown[2] = {NULL};
    struct line_reader reader = lines_of(&text->written, given(loader->arguments, OPT_RAW));
    struct origin origin = {file, 1};
    for (kmp_bytes line; next_line(&reader, &line); origin.line++) {
        if (is_empty_row(line, given(loader->arguments, OPT_TRIM))) {
            continue;
        }
        const uint8_t *tab = memchr(line.data, '\t', line.length);
        if (tab == NULL) {
            return console_error(loader->console,
                                 "%s:%zu: no tab between a pattern and its replacement", file,
                                 origin.line);
        }
        const size_t split = (size_t)(tab - (const uint8_t *)line.data);
        const kmp_bytes pattern =
            take_map_field(loader, text, (kmp_bytes){line.data, split}, origin, shown);
        const kmp_bytes replacement = take_map_field(
            loader, text, (kmp_bytes){tab + 1, line.length - split - 1}, origin, shown);
        if (!append(&patterns->replacements, &patterns->replacement_capacity, patterns->count,
                    replacement)) {
            return console_error(loader->console, "%s", strerror(ENOMEM));
        }
        if (!add_line(loader, pattern, origin, &text->decoded)) {
            return false;
        }
    }
    return true;
}

/* One stray NUL can make text look like UTF-16, and decoding that would hide every pattern. */
static bool is_surely_wide(kmp_bytes bytes)
{
    const struct text_kernels *kernels = VEC_PICK(text_kernels, KMP_SIMD_SCALAR);
    return encoding_from_bom(bytes.data, bytes.length) != NULL ||
           kernels->count_ends(bytes.data, bytes.length, (struct line_ends){0, 0}) >
               bytes.length / 3;
}

/* If `bytes` are UTF-16 or UTF-32, this decodes them into `text`; otherwise that stays empty. */
static bool decode_if_wide(const struct loader *loader, kmp_bytes bytes, struct buffer *text,
                           const char *file)
{
    const struct encoding *encoding = content_identify(bytes, NO_BYTES).encoding;
    const char *error = encoding == NULL || !is_surely_wide(bytes)
                            ? NULL
                            : convert_to_utf8(encoding, VEC_PICK(text_kernels, KMP_SIMD_SCALAR),
                                              bytes, text, &(bool){false});
    return error == NULL || console_error(loader->console, "%s: %s", file, error);
}

/* Reads secrets or a map as they were meant, where a plain search would only give a hint. */
static bool mend_list(const struct loader *loader, struct buffer *text, const char *file)
{
    struct buffer decoded = {0};
    if (!decode_if_wide(loader, buffer_bytes(text), &decoded, file)) {
        buffer_free(&decoded);
        return false;
    }
    if (decoded.data != NULL) {
        buffer_free(text);
        *text = decoded;
    }
    /* Among LFs, a CR in a map is meant: it may be the very thing to replace. */
    mend_line_ends(text,
                   given(loader->arguments, OPT_REDACT) || !bytes_hold(buffer_bytes(text), '\n'));
    return true;
}

static bool load_list(const struct loader *loader, struct pattern_text *text, const char *file,
                      bool is_map)
{
    const struct arguments *arguments = loader->arguments;
    const struct patterns *patterns = loader->patterns;
    if (!slurp_list(file, given(arguments, OPT_RAW), KMP_MAX_BYTES, &text->written,
                    loader->console) ||
        (rewrites_all(arguments) && !is_raw(arguments) &&
         !mend_list(loader, &text->written, file)) ||
        !reserve_decoded(loader, text)) {
        return false;
    }
    console_hint(loader->console,
                 hint_for_list_text(&loader->list_use, buffer_bytes(&text->written)), file);
    const size_t before = patterns->count;
    if (is_map ? !add_map(loader, text, file) : !add_lines(loader, text, file)) {
        return false;
    }
    const size_t count = patterns->count - before;
    if (strcmp(file, "/dev/null") != 0 && (!is_map || count == 0)) {
        console_hint(loader->console,
                     hint_for_list_patterns(&loader->list_use,
                                            count > 0 ? patterns->items + before : NULL, count),
                     file);
    }
    return true;
}

static bool load_needle(const struct loader *loader, struct pattern_text *text, const char *file)
{
    if (!slurp_list(file, true, KMP_MAX_BYTES, &text->written, loader->console)) {
        return false;
    }
    const kmp_bytes needle = buffer_bytes(&text->written);
    if (needle.length == 0) {
        return console_error(loader->console, "%s: the needle is empty", file);
    }
    if (!seeks_spellings(loader->arguments)) {
        return add_pattern(loader, needle, (kmp_bytes){file, strlen(file)});
    }
    return decode_if_wide(loader, needle, &text->decoded, file) &&
           add_secret(
               loader, needle,
               trim_blanks(text->decoded.length > 0 ? buffer_bytes(&text->decoded) : needle));
}

static bool load_typed(const struct loader *loader, struct pattern_text *text, const char *typed)
{
    if (!buffer_append(&text->written, typed, strlen(typed)) ||
        !buffer_append(&text->written, "\n", 1)) {
        return console_error(loader->console, "%s", strerror(ENOMEM));
    }
    if (!given(loader->arguments, OPT_FIXED)) {
        console_hint(loader->console,
                     hint_for_pattern(typed, given(loader->arguments, OPT_ESCAPES)), NULL);
    }
    return reserve_decoded(loader, text) && add_lines(loader, text, NULL);
}

static bool load(const struct loader *loader, enum option_id id, const char *value)
{
    struct pattern_text *text = &loader->patterns->texts[loader->patterns->text_count++];
    return id == OPT_REGEXP   ? load_typed(loader, text, value)
           : id == OPT_NEEDLE ? load_needle(loader, text, value)
                              : load_list(loader, text, value, id == OPT_MAP);
}

static uint64_t hash(uint64_t seed, kmp_bytes pattern)
{
    for (size_t i = 0; i < pattern.length; i++) {
        seed = hash_mix(seed, ((const uint8_t *)pattern.data)[i]);
    }
    return seed;
}

/* Keeps the first of each set of equal patterns, so that a tally lists it once. */
static bool drop_repeats(struct patterns *patterns)
{
    const size_t slot_count = 2 * patterns->count + 1;
    size_t *slots = calloc(slot_count, sizeof *slots); /* one more than an index, or 0 */
    if (slots == NULL) {
        return false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < patterns->count; i++) {
        size_t slot = (size_t)(hash((uintptr_t)slots, patterns->items[i]) % slot_count);
        while (slots[slot] != 0 &&
               !bytes_equal(patterns->items[slots[slot] - 1], patterns->items[i])) {
            slot = (slot + 1) % slot_count;
        }
        if (slots[slot] == 0) {
            patterns->items[kept] = patterns->items[i];
            patterns->labels[kept] = patterns->labels[i];
            slots[slot] = ++kept;
        }
    }
    patterns->count = patterns->label_count = kept;
    free(slots);
    return true;
}

static bool add_reverse_complements(const struct loader *loader)
{
    struct patterns *patterns = loader->patterns;
    struct console *console = loader->console;
    struct buffer *text = &patterns->texts[patterns->text_count++].decoded;
    const size_t count = patterns->count;
    size_t total = 1;
    for (size_t i = 0; i < count; i++) {
        total += patterns->items[i].length;
    }
    bool has_room = buffer_reserve(text, total);
    for (size_t i = 0; i < count && has_room; i++) {
        const kmp_bytes bases = patterns->items[i];
        uint8_t *out = text->data + text->length;
        if (!reverse_complement(bases, out)) {
            return given(loader->arguments, OPT_REDACT)
                       ? console_error(
                             console,
                             "--both-strands: pattern number %zu is not a sequence of bases", i + 1)
                       : console_error(console, "--both-strands: '%.*s' is not a sequence of bases",
                                       (int)min_size(bases.length, QUOTED_LENGTH),
                                       (const char *)bases.data);
        }
        text->length += bases.length;
        has_room = append(&patterns->items, &patterns->capacity, patterns->count,
                          (kmp_bytes){out, bases.length});
        patterns->count += has_room;
    }
    return has_room || console_error(console, "%s", strerror(ENOMEM));
}

static bool append_spellings(struct patterns *patterns)
{
    patterns->given_count = patterns->count;
    kmp_bytes spelling;
    for (size_t at = 0; spellings_next(&patterns->spellings, &at, &spelling); patterns->count++) {
        if (!append(&patterns->items, &patterns->capacity, patterns->count, spelling)) {
            return false;
        }
    }
    return true;
}

bool patterns_load(struct patterns *patterns, const struct arguments *arguments, bool utf8,
                   struct console *console)
{
    *patterns =
        (struct patterns){.texts = calloc(arguments->use_count + 1, sizeof *patterns->texts),
                          .files = arguments->operands,
                          .file_count = arguments->operand_count};
    if (patterns->texts == NULL) {
        return console_error(console, "%s", strerror(ENOMEM));
    }
    const struct loader loader = {
        patterns,
        arguments,
        console,
        {.wants_utf8 = utf8,
         .seeks_sequences = reads_sequences(arguments),
         .is_rewriting = rewrites_all(arguments),
         .blank_matches = !given(arguments, OPT_LINE) && !asks_for_occurrences(arguments)}};
    for (size_t i = 0; i < arguments->use_count; i++) {
        const struct option_use *use = &arguments->uses[i];
        const bool has_patterns = use->id == OPT_REGEXP || use->id == OPT_FILE ||
                                  use->id == OPT_NEEDLE || use->id == OPT_MAP;
        if (has_patterns && !load(&loader, use->id, use->text)) {
            return false;
        }
    }
    if (patterns->text_count == 0) {
        if (arguments->operand_count == 0) {
            if (arguments->use_count > 0) {
                console_error(console,
                              "no pattern was given; put -e before one that begins with -");
            }
            return arguments_remind(console);
        }
        patterns->file_count--;
        if (!load(&loader, OPT_REGEXP, *patterns->files++)) {
            return false;
        }
    }
    if (patterns->labels != NULL && !drop_repeats(patterns)) {
        return console_error(console, "%s", strerror(ENOMEM));
    }
    console->hints.has_one_pattern = patterns->count == 1;
    return (!given(arguments, OPT_BOTH_STRANDS) || add_reverse_complements(&loader)) &&
           (append_spellings(patterns) || console_error(console, "%s", strerror(ENOMEM)));
}

void patterns_free(struct patterns *patterns)
{
    for (size_t i = 0; i < patterns->text_count; i++) {
        buffer_free(&patterns->texts[i].written);
        buffer_free(&patterns->texts[i].decoded);
    }
    buffer_free(&patterns->spellings.bytes);
    free(patterns->texts);
    free(patterns->items);
    free(patterns->labels);
    free(patterns->replacements);
}

bool patterns_have_capital(const struct patterns *patterns, bool utf8)
{
    for (size_t i = 0; i < patterns->given_count; i++) {
        const uint8_t *bytes = patterns->items[i].data;
        const size_t length = patterns->items[i].length;
        for (size_t at = 0; at < length; at++) {
            uint32_t code = 0;
            if (utf8 ? utf8_decode(bytes + at, length - at, &code) > 0 && iswupper((wint_t)code)
                     : isupper(bytes[at])) {
                return true;
            }
        }
    }
    return false;
}

bool patterns_hold(const struct patterns *patterns, uint8_t byte)
{
    for (size_t i = 0; i < patterns->given_count; i++) {
        if (bytes_hold(patterns->items[i], byte)) {
            return true;
        }
    }
    return false;
}
