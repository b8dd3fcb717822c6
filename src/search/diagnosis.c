#include "search/diagnosis.h"

#include "base/utf8.h"
#include "input/transform/compression.h"
#include "input/transform/layers.h"

enum {
    /* A tree has many files, so less of each is examined for these. */
    FOUND_WIDE_SAMPLE = 256,
    FOUND_ACCENT_SAMPLE = 1024,
};

void doctor_init(struct doctor *doctor, const struct search_request *request)
{
    const struct plan *plan = request->plan;
    *doctor = (struct doctor){plan, request->settings->diagnoses,
                              .decompresses = request->input->decompress};
    if (doctor->is_wanted) {
        doctor->blind_spots = bases_blind_spots(plan);
    }
    for (size_t i = 0; doctor->is_wanted && !plan->facts.is_ascii && i < plan->facts.term_count;
         i++) {
        const kmp_bytes term = matcher_term(plan->matcher, i);
        accents_add(&doctor->accents, term.data, term.length);
    }
}

static kmp_bytes beginning(kmp_bytes text, size_t length)
{
    return (kmp_bytes){text.data, min_size(text.length, length)};
}

static bool has_nul(kmp_bytes text)
{
    return memchr(text.data, 0, text.length) != NULL;
}

static bool is_ascii(kmp_bytes text)
{
    return ascii_prefix(text.data, text.length) == text.length;
}

/* The beginning of a longer text may end inside a character. */
static bool is_utf8(const struct matcher_facts *facts, kmp_bytes head)
{
    const size_t length =
        head.length < HEAD_SIZE ? head.length : utf8_complete_prefix(head.data, HEAD_SIZE);
    return facts->kernels->is_utf8(head.data, length);
}

static bool has_only_cr_line_ends(kmp_bytes head)
{
    return memchr(head.data, '\n', head.length) == NULL &&
           memchr(head.data, '\r', head.length - 1) != NULL && !has_nul(head);
}

/* Whether decoded text looks as if it had been no text at all: it has a NUL, or no ASCII. */
static bool is_gibberish(kmp_bytes head)
{
    const uint8_t *text = head.data;
    size_t at = 0;
    while (at < head.length && text[at] >= 0x80) {
        at++;
    }
    return at == head.length || has_nul(head);
}

static bool has_match(const struct plan *plan, struct finder *finder, kmp_bytes text)
{
    const struct chunk all = chunk_whole(text.data, text.length, 0);
    for (size_t at = 0; at < text.length; at += plan->cut.size) {
        const struct chunk part = chunk_part(&all, at, min_size(at + plan->cut.size, text.length),
                                             plan->cut.behind, plan->cut.ahead);
        finder_start(finder, &part);
        if (finder_next(finder, &(struct span){0})) {
            return true;
        }
    }
    return false;
}

/* The byte order that fits, if that is not how the text was decoded. */
static enum cause diagnose_order(const struct symptoms *symptoms)
{
    const kmp_bytes bytes = symptoms->undecoded;
    const struct encoding *guess = encoding_guess_wide(bytes.data, bytes.length);
    const bool reads_well = !is_gibberish(symptoms->head) && !symptoms->has_undecodable;
    if (guess == NULL || reads_well || encoding_from_bom(bytes.data, bytes.length) != NULL) {
        return CAUSE_NONE;
    }
    const bool little = strstr(guess->name, "LE") != NULL;
    if (guess->unit == 2) {
        return little ? CAUSE_REALLY_UTF16LE : CAUSE_REALLY_UTF16BE;
    }
    return little ? CAUSE_REALLY_UTF32LE : CAUSE_REALLY_UTF32BE;
}

static enum cause diagnose_decoding(const struct doctor *doctor, struct finder *finder,
                                    const struct symptoms *symptoms)
{
    const struct matcher_facts *facts = &doctor->plan->facts;
    const kmp_bytes bytes = symptoms->undecoded;
    if (bytes_equal(beginning(bytes, symptoms->head.length),
                    beginning(symptoms->head, bytes.length))) {
        return symptoms->has_undecodable && !facts->is_ascii ? CAUSE_UNDECODABLE : CAUSE_NONE;
    }
    const bool bytes_match = has_match(doctor->plan, finder, bytes);
    const bool may_matter = bytes_match || !facts->is_ascii || symptoms->encoding->unit > 1;
    if (may_matter && is_utf8(facts, bytes) && !has_nul(bytes) &&
        (!is_ascii(bytes) || symptoms->encoding->unit > 1)) {
        return CAUSE_REALLY_UTF8;
    }
    const enum cause order = diagnose_order(symptoms);
    if (order != CAUSE_NONE || bytes_match) {
        return order != CAUSE_NONE ? order : CAUSE_BYTES_MATCH;
    }
    if (symptoms->named && is_gibberish(symptoms->head)) {
        return CAUSE_DECODED;
    }
    return symptoms->has_undecodable && !facts->is_ascii ? CAUSE_UNDECODABLE : CAUSE_NONE;
}

static enum cause diagnose_packing(const struct doctor *doctor, kmp_bytes head, bool named)
{
    if (compression_detect(head.data, head.length) == NULL) {
        return archive_detect(head.data, head.length) != NO_ARCHIVE ? CAUSE_SOME_ARCHIVES
                                                                    : CAUSE_NONE;
    }
    if (doctor->decompresses) {
        return named ? CAUSE_COMPRESSED_TWICE : CAUSE_SOME_COMPRESSED_TWICE;
    }
    return named ? CAUSE_COMPRESSED : CAUSE_SOME_COMPRESSED;
}

static enum cause diagnose_encoding(const struct matcher_facts *facts, kmp_bytes head, bool named)
{
    const bool expects_nuls = facts->ends.usual == '\0';
    const struct encoding *wide =
        !expects_nuls && (named || has_nul(beginning(head, FOUND_WIDE_SAMPLE)))
            ? encoding_guess_wide(head.data, head.length)
            : NULL;
    if (wide != NULL) {
        return !named ? CAUSE_SOME_ENCODED : wide->unit == 2 ? CAUSE_UTF16 : CAUSE_UTF32;
    }
    if (facts->is_ascii || !facts->is_utf8 || is_utf8(facts, head)) {
        return CAUSE_NONE;
    }
    return named ? CAUSE_NOT_UTF8 : has_nul(head) ? CAUSE_NONE : CAUSE_SOME_ENCODED;
}

static enum cause diagnose_accents(struct accents patterns, kmp_bytes head, bool named)
{
    if ((patterns.composed | patterns.decomposed) == 0) {
        return CAUSE_NONE;
    }
    struct accents text = {0};
    accents_add(&text, head.data, named ? head.length : min_size(head.length, FOUND_ACCENT_SAMPLE));
    return patterns.composed & text.decomposed   ? CAUSE_TEXT_DECOMPOSED
           : patterns.decomposed & text.composed ? CAUSE_TEXT_COMPOSED
                                                 : CAUSE_NONE;
}

/* Lines that run together spoil what is printed or counted, even when something matches. */
static enum cause diagnose_line_ends(const struct plan *plan, kmp_bytes head,
                                     const struct symptoms *symptoms)
{
    const bool spoils = plan->selection.unit == UNIT_LINES && plan->selection.detail != DETAIL_ANY;
    return symptoms->named && (spoils || !symptoms->matched) && plan->facts.ends.usual != '\0' &&
                   has_only_cr_line_ends(head)
               ? CAUSE_CR_LINES
               : CAUSE_NONE;
}

static enum cause diagnose_miss(const struct doctor *doctor, struct finder *finder, kmp_bytes head,
                                const struct symptoms *symptoms)
{
    const struct matcher_facts *facts = &doctor->plan->facts;
    if (symptoms->encoding == NULL) {
        const enum cause packing = diagnose_packing(doctor, head, symptoms->named);
        return packing != CAUSE_NONE ? packing : diagnose_encoding(facts, head, symptoms->named);
    }
    const enum cause packing = diagnose_packing(doctor, symptoms->undecoded, symptoms->named);
    if (packing != CAUSE_NONE || (symptoms->named && !facts->is_utf8)) {
        return packing != CAUSE_NONE ? packing : CAUSE_DECODED;
    }
    return diagnose_decoding(doctor, finder, symptoms);
}

enum cause diagnose(const struct doctor *doctor, struct finder *finder,
                    const struct symptoms *symptoms)
{
    const kmp_bytes head = beginning(symptoms->head, HEAD_SIZE);
    if (!doctor->is_wanted || head.length == 0) {
        return CAUSE_NONE;
    }
    enum cause cause =
        symptoms->matched ? CAUSE_NONE : diagnose_miss(doctor, finder, head, symptoms);
    if (cause == CAUSE_NONE) {
        cause = diagnose_line_ends(doctor->plan, head, symptoms);
    }
    if (cause == CAUSE_NONE) {
        cause = bases_diagnose(doctor->blind_spots, head);
    }
    return cause != CAUSE_NONE || symptoms->matched
               ? cause
               : diagnose_accents(doctor->accents, head, symptoms->named);
}

enum cause diagnose_list(kmp_bytes text, bool wants_utf8)
{
    if (text.length == 0) {
        return CAUSE_NONE;
    }
    if (compression_detect(text.data, text.length) != NULL) {
        return CAUSE_LIST_COMPRESSED;
    }
    if (encoding_guess_wide(text.data, text.length) != NULL) {
        return CAUSE_LIST_WIDE;
    }
    if (wants_utf8 && !utf8_is_valid(text.data, text.length)) {
        return CAUSE_LIST_NOT_UTF8;
    }
    return has_only_cr_line_ends(text) ? CAUSE_LIST_CR_LINES : CAUSE_NONE;
}
