#include "search/bases.h"

#include "select/formats/record.h"

static bool is_among(const char *letters, uint8_t byte)
{
    return byte != 0 && strchr(letters, byte) != NULL;
}

/* A bit for each letter that is a base, at its place in the alphabet. */
#define LETTER(upper) (1U << ((upper)&0x1f))
#define BASES         (LETTER('A') | LETTER('C') | LETTER('G') | LETTER('T') | LETTER('U') | LETTER('N'))

/* So many terms, and so many letters of each, show what the patterns are. */
enum { SAMPLE = 64 };

struct blind_spots bases_blind_spots(const struct plan *plan)
{
    const struct record_settings *records = &plan->selection.records;
    bool has_upper = false;
    bool has_lower = false;
    for (size_t i = 0; i < min_size(plan->facts.term_count, SAMPLE); i++) {
        const kmp_bytes term = matcher_term(plan->matcher, i);
        for (size_t at = 0; at < min_size(term.length, SAMPLE); at++) {
            const uint8_t byte = ((const uint8_t *)term.data)[at];
            if ((byte & 0xc0) != 0x40 || (BASES >> (byte & 0x1f) & 1) == 0) {
                return (struct blind_spots){0};
            }
            *(byte & 0x20 ? &has_lower : &has_upper) = true;
        }
    }
    const bool sees_case = !plan->facts.ignores_case &&
                           (records->kind == RECORDS_NONE || records->fastx_fields & FASTX_SEQ);
    return (struct blind_spots){.wraps =
                                    records->kind == RECORDS_NONE && plan->facts.term_count > 0,
                                .lower_case = sees_case && has_upper && !has_lower,
                                .upper_case = sees_case && has_lower && !has_upper};
}

/* What the sequence lines of a head are like. */
struct look {
    bool is_wrapped;
    bool has_lower;
    bool has_upper;
};

/* Returns false if the line is no part of a sequence. */
static bool look_at_line(const uint8_t *line, size_t length, struct look *look)
{
    for (size_t at = 0; at < length; at++) {
        const uint8_t byte = line[at];
        if ((uint8_t)((byte | 0x20) - 'a') >= 26 && !is_among("-*.", byte)) {
            return false;
        }
        look->has_lower |= byte == 'a' || byte == 'c' || byte == 'g' || byte == 't';
        look->has_upper |= byte == 'A' || byte == 'C' || byte == 'G' || byte == 'T';
    }
    return true;
}

enum cause bases_diagnose(struct blind_spots spots, kmp_bytes head)
{
    enum { FASTQ_LINES = 4 };
    const uint8_t *text = head.data;
    if (!(spots.wraps || spots.lower_case || spots.upper_case) || !is_among(">@", text[0])) {
        return CAUSE_NONE;
    }
    struct look look = {0};
    bool follows_bases = false;
    for (size_t at = 0, next = 0, number = 0; at < head.length; at = next) {
        next = past_newline(text, head.length, at);
        const size_t length = before_line_end(text, at, next) - at;
        const bool has_bases = text[0] == '>' ? text[at] != '>' : number % FASTQ_LINES == 1;
        number += length > 0 || number % FASTQ_LINES != 0;
        if (has_bases && !look_at_line(text + at, length, &look)) {
            return CAUSE_NONE;
        }
        look.is_wrapped |= has_bases && follows_bases && length > 0;
        follows_bases = has_bases && (follows_bases || length > 0);
    }
    if (spots.wraps && look.is_wrapped) {
        return CAUSE_WRAPPED_FASTA;
    }
    return (spots.lower_case && look.has_lower) || (spots.upper_case && look.has_upper)
               ? CAUSE_BASE_CASE
               : CAUSE_NONE;
}
