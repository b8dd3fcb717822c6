/* Indicators: the addresses, networks, domains and hashes that block lists and threat feeds name.
 * Each kind has spellings and a boundary of its own, and all go into one automaton. A network is a
 * few literal prefixes, such as "10.1.16.", and a rule that reads the rest of the address. */
#ifndef MATCH_SPELLING_INDICATORS_H
#define MATCH_SPELLING_INDICATORS_H

#include "base/buffer.h"

enum indicator {
    INDICATOR_NONE, /* a plain string, such as a URL */
    INDICATOR_IPV4, /* an address or a network */
    INDICATOR_IPV6, /* an address */
    INDICATOR_DOMAIN,
    INDICATOR_HASH,
    INDICATOR_ENDPOINT, /* an IPv4 address or a domain, and a port */
};

enum indicator indicator_kind(kmp_bytes pattern);

/* No spelling of an address is longer than this. */
enum { LONGEST_ADDRESS = 45 };

/* Writes spelling number `index`, from 0, of an address or a network, and returns its length; or 0
 * if there are not so many. Several may be equal. */
size_t indicator_spell(kmp_bytes pattern, enum indicator kind, size_t index,
                       char out[LONGEST_ADDRESS + 1]);

/* Whether an indicator could go on through this byte, so that later text may still decide on it. */
bool is_indicator_byte(uint8_t byte);

/* Whether a spelling at the bytes [start, *end) of a text is a whole indicator of its kind. For the
 * prefix of a network, this moves `*end` to the end of the address. */
bool indicator_fits(enum indicator kind, kmp_bytes text, size_t start, size_t *end);

#endif
