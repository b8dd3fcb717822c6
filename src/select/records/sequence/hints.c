#include "select/records/sequence/hints.h"

#include "base/ascii.h"
#include "select/records/sequence/sequence.h"

static bool is_among(const char *letters, uint8_t byte)
{
    return byte != 0 && strchr(letters, byte) != NULL;
}

#define BASES      "ACGTUacgtu"
#define DEGENERATE "RYKMBVDHSWNrykmbvdhswn"
#define GAPS       "-*."

/* Only this many terms are looked at, and this many bytes of each, so that a large set costs
 * little. */
enum { SAMPLE = 64 };

/* What some patterns, or the sequence lines of a head, are like. */
struct letters {
    bool has_lower;      /* a base in lower case */
    bool has_upper;      /* one in upper case */
    bool has_unknown;    /* an N */
    bool has_degenerate; /* any other code for several bases */
    bool has_other_letter;
    bool has_other_byte; /* neither a letter nor a gap */
};

static void add_letters(struct letters *letters, const uint8_t *text, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        const uint8_t byte = text[at];
        if (is_among(BASES, byte)) {
            letters->has_lower |= byte >= 'a';
            letters->has_upper |= byte < 'a';
        } else if (byte == 'N' || byte == 'n') {
            letters->has_unknown = true;
        } else if (is_among(DEGENERATE, byte)) {
            letters->has_degenerate = true;
        } else if (ascii_is_letter(byte)) {
            letters->has_other_letter = true;
        } else if (!is_among(GAPS, byte)) {
            letters->has_other_byte = true;
        }
    }
}

struct base_risks base_risks_of(const struct plan *plan)
{
    const struct record_settings *records = plan->selection.records;
    const unsigned fields =
        records != NULL && records->kind == &sequence_records ? fastx_chosen_fields(records) : 0;
    struct letters letters = {0};
    bool has_sign = false;
    for (size_t i = 0; i < min_size(plan->info.term_count, SAMPLE); i++) {
        const kmp_bytes term = matcher_term(plan->matcher, i);
        add_letters(&letters, term.data, min_size(term.length, SAMPLE));
        has_sign |= is_among(">@", *(const uint8_t *)term.data);
    }
    const bool are_bases = (letters.has_lower || letters.has_upper) && !letters.has_degenerate &&
                           !letters.has_other_letter && !letters.has_other_byte;
    const bool sees_case =
        are_bases && !plan->info.ignores_case && (records == NULL || (fields & FASTX_SEQ) != 0);
    const bool seeks_sequences = fields == FASTX_SEQ;
    return (struct base_risks){.wraps = are_bases && records == NULL,
                               .lower_case = sees_case && !letters.has_lower,
                               .upper_case = sees_case && !letters.has_upper,
                               .has_sign = has_sign && (fields & (FASTX_ID | FASTX_NAME)) != 0,
                               .is_no_sequence = seeks_sequences && letters.has_other_byte,
                               .is_protein = seeks_sequences && letters.has_other_letter,
                               .is_degenerate = seeks_sequences &&
                                                (letters.has_degenerate || letters.has_unknown)};
}

/* Adds the letters of the sequences in a head, and returns whether any sequence is wrapped. A head
 * that is neither FASTA nor FASTQ sets `has_other_byte`. */
static bool add_sequences(struct letters *letters, kmp_bytes head)
{
    const uint8_t *text = head.data;
    uint8_t sign = 0; /* the > or @ of the first title, once that has come */
    bool is_wrapped = false;
    size_t bases = 0;
    size_t qualities = 0; /* that are still to come */
    for (size_t at = 0, next = 0; at < head.length && !letters->has_other_byte; at = next) {
        next = past_newline(text, head.length, at);
        const size_t length = before_line_end(text, at, next) - at;
        if (sign == 0 && is_among(">@", text[at])) {
            sign = text[at];
        }
        if (qualities > 0) {
            qualities -= min_size(length, qualities);
        } else if (sign == 0) {
            letters->has_other_byte = length > 0 && !is_among(";#", text[at]);
        } else if (text[at] == sign || (sign == '@' && text[at] == '+')) {
            qualities = text[at] == '+' ? bases : 0;
            bases = 0;
        } else if (text[at] != FASTX_COMMENT) {
            add_letters(letters, text + at, length);
            is_wrapped |= bases > 0 && length > 0;
            bases += length;
        }
    }
    return is_wrapped;
}

/* A hint about how a pattern is written. Any match shows that the pattern was right, so the hint is
 * then not printed. */
#define PATTERN_HINT(problem, remedy) HINT(problem, remedy, IF_NO_MATCH_AND_TERMINAL)

const struct hint *hint_for_bases(struct base_risks risks, kmp_bytes head)
{
    static const struct hint WRAPPED =
        FILES_HINT("a search by lines misses what crosses the wraps of a sequence", "try --fastx");
    static const struct hint OTHER_CASE =
        FILES_HINT("some bases are not in the case of the pattern", "try -i");
    static const struct hint SIGN =
        PATTERN_HINT("the > or @ that begins a title is no part of its id or name", "leave it out");
    static const struct hint NO_SEQUENCE =
        PATTERN_HINT("a pattern is no sequence of this kind, and only sequences were searched",
                     "for titles, try --field=id or --field=name");
    static const struct hint DEGENERATE_BASES =
        PATTERN_HINT("a degenerate base such as N or R matches only itself",
                     "give each sequence that it stands for");
    if (risks.has_sign || risks.is_no_sequence) {
        return risks.has_sign ? &SIGN : &NO_SEQUENCE;
    }
    if (!(risks.wraps || risks.lower_case || risks.upper_case || risks.is_protein ||
          risks.is_degenerate)) {
        return NULL;
    }
    struct letters letters = {0};
    const bool is_wrapped = add_sequences(&letters, head);
    if (letters.has_other_byte) {
        return NULL;
    }
    if (risks.wraps && is_wrapped) {
        return &WRAPPED;
    }
    if ((risks.lower_case && letters.has_lower) || (risks.upper_case && letters.has_upper)) {
        return &OTHER_CASE;
    }
    if (letters.has_other_letter) { /* the input has proteins, where any letter is in order */
        return NULL;
    }
    if (risks.is_protein) {
        return &NO_SEQUENCE;
    }
    return risks.is_degenerate ? &DEGENERATE_BASES : NULL;
}
