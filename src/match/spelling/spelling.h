/* A spelling: one of the strings that are sought for a pattern, with what is needed to check a
 * match of it. spellings.h makes them. */
#ifndef MATCH_SPELLING_SPELLING_H
#define MATCH_SPELLING_SPELLING_H

#include "match/spelling/form.h"
#include "match/spelling/indicators.h"

/* A digit of base64 that has only some of its bits from the pattern, and the rest from the byte
 * beside it. The spelling has only whole digits, so this one lies just outside it. A digit fits if
 * (value & mask) == bits. */
struct partial_digit {
    uint8_t mask; /* 0 if there is no such digit */
    uint8_t bits;
};

/* One way of writing a pattern. */
struct spelling {
    kmp_bytes bytes;
    uint32_t pattern;
    enum form form;
    enum indicator indicator; /* the kind of its pattern */
    /* A match must be longer than this in the text. The pattern a%41 has the spelling aA, because a
     * pass decodes the pattern's own %41 too. But a plain aA in the text is no match. */
    uint32_t undecoded_length;
    /* The pattern ends in a backslash that the spelling lacks, because a pass takes that for an
     * escape of whatever follows the match. */
    bool lacks_backslash;
    union {
        struct {
            struct partial_digit before;
            struct partial_digit after;
        } base64;
        struct {
            bool is_big_endian;
            bool has_one_high_byte; /* so the other byte order differs only by a shift */
        } utf16;
    };
};

/* Whether a spelling is only the first octets of an address, such as "10.1.16.". */
static inline bool is_network_prefix(const struct spelling *spelling)
{
    return spelling->indicator == INDICATOR_IPV4 && spelling->form == FORM_PLAIN &&
           ((const uint8_t *)spelling->bytes.data)[spelling->bytes.length - 1] == '.';
}

#endif
