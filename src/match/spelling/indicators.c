#include "match/spelling/indicators.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <sys/socket.h>

#include "base/ascii.h"
#include "base/unicode/unicode.h"
#include "base/utf8.h"

enum {
    OCTETS = 4,
    IPV4_BITS = 32,
    GROUPS = 8,
    GROUP_DIGITS = 4,
    SHORTEST_HASH = 8, /* a CRC-32 */
};

/* The byte at `at`, or -1 outside the text, as when `at` has wrapped around below 0. */
static int byte_at(kmp_bytes text, size_t at)
{
    return at < text.length ? ((const uint8_t *)text.data)[at] : -1;
}

/* Reads a number of up to three digits with no leading zero, and moves past it. Returns -1 if there
 * is none, or more digits follow. */
static int read_number(kmp_bytes text, size_t *at)
{
    const size_t start = *at;
    int number = 0;
    for (; ascii_is_digit(byte_at(text, *at)) && *at - start <= 3; ++*at) {
        number = number * 10 + byte_at(text, *at) - '0';
    }
    const size_t digits = *at - start;
    const bool has_leading_zero = digits > 1 && byte_at(text, start) == '0';
    return digits == 0 || digits > 3 || has_leading_zero ? -1 : number;
}

/* Reads an IPv4 address and moves past it, or returns false. */
static bool read_ipv4(kmp_bytes text, size_t *at, uint32_t *address)
{
    for (size_t i = 0; i < OCTETS; i++) {
        if (i > 0 && byte_at(text, (*at)++) != '.') {
            return false;
        }
        const int octet = read_number(text, at);
        if (octet < 0 || octet > UINT8_MAX) {
            return false;
        }
        *address = *address << 8 | (uint32_t)octet;
    }
    return true;
}

/* An IPv4 network. An address is one with all its bits. */
struct network {
    uint32_t address;
    int bits;
};

static bool parse_network(kmp_bytes pattern, struct network *network)
{
    size_t at = 0;
    *network = (struct network){0, IPV4_BITS};
    if (!read_ipv4(pattern, &at, &network->address)) {
        return false;
    }
    if (byte_at(pattern, at) == '/') {
        at++;
        network->bits = read_number(pattern, &at);
    }
    return at == pattern.length && network->bits >= 0 && network->bits <= IPV4_BITS;
}

static bool parse_ipv6(kmp_bytes pattern, uint8_t address[2 * GROUPS])
{
    char string[LONGEST_ADDRESS + 1] = "";
    if (pattern.length > LONGEST_ADDRESS || !bytes_hold(pattern, ':') || bytes_hold(pattern, 0)) {
        return false;
    }
    memcpy(string, pattern.data, pattern.length);
    return inet_pton(AF_INET6, string, address) == 1;
}

static bool is_name_byte(int byte)
{
    return ascii_is_alnum(byte) || byte == '-' || byte == '_';
}

/* A domain has two labels or more, and the last is no number. */
static bool is_domain(kmp_bytes pattern)
{
    bool has_dot = false;
    bool is_number = true; /* the label so far */
    for (size_t at = 0; at < pattern.length; at++) {
        const int byte = byte_at(pattern, at);
        const bool ends_label = byte == '.' && at > 0 && byte_at(pattern, at - 1) != '.';
        if (!ends_label && !is_name_byte(byte) && byte < 0x80) {
            return false;
        }
        has_dot |= ends_label;
        is_number = ends_label || (is_number && (ascii_is_digit(byte) || byte == '-'));
    }
    return has_dot && !is_number;
}

static bool is_hash(kmp_bytes pattern)
{
    size_t digits = 0;
    while (hex_digit_value(byte_at(pattern, digits)) >= 0) {
        digits++;
    }
    return digits == pattern.length && digits >= SHORTEST_HASH;
}

static bool is_endpoint(kmp_bytes pattern)
{
    size_t port = pattern.length;
    while (ascii_is_digit(byte_at(pattern, port - 1))) {
        port--;
    }
    if (port == pattern.length || byte_at(pattern, port - 1) != ':') {
        return false;
    }
    const kmp_bytes host = {pattern.data, port - 1};
    size_t end = 0;
    return is_domain(host) || (read_ipv4(host, &end, &(uint32_t){0}) && end == host.length);
}

enum indicator indicator_kind(kmp_bytes pattern)
{
    uint8_t address[2 * GROUPS];
    if (parse_network(pattern, &(struct network){0})) {
        return INDICATOR_IPV4;
    }
    if (is_domain(pattern)) {
        return INDICATOR_DOMAIN;
    }
    if (is_hash(pattern)) {
        return INDICATOR_HASH;
    }
    if (is_endpoint(pattern)) {
        return INDICATOR_ENDPOINT;
    }
    return parse_ipv6(pattern, address) ? INDICATOR_IPV6 : INDICATOR_NONE;
}

/* Writes prefix number `index` of a network, or returns 0 if there are not so many. A prefix has
 * each octet that the network decides, even in part: 10.1.16.0/20 has "10.1.16." to "10.1.31.". */
static size_t spell_network(struct network network, size_t index, char *out)
{
    const int octets = network.bits > 0 ? (network.bits + 7) / 8 : 1;
    const int free_bits = 8 * octets - network.bits;
    if (index >> free_bits != 0) {
        return 0;
    }
    const uint32_t prefix =
        network.address >> (IPV4_BITS - 8 * octets) >> free_bits << free_bits | (uint32_t)index;
    int length = 0;
    for (int i = octets - 1; i >= 0; i--) {
        length += snprintf(out + length, sizeof "255.", "%u.", (unsigned)(prefix >> 8 * i & 0xff));
    }
    return (size_t)(octets == OCTETS ? length - 1 : length); /* a whole address has no last dot */
}

/* Writes an address with or without the leading zeros of its groups. If a run of zero groups starts
 * at group `first`, it is written as "::". */
static size_t write_ipv6(const uint8_t address[2 * GROUPS], bool is_padded, size_t first, char *out)
{
    unsigned groups[GROUPS];
    for (size_t i = 0; i < GROUPS; i++) {
        groups[i] = (unsigned)address[2 * i] << 8 | address[2 * i + 1];
    }
    size_t last = first;
    while (last < GROUPS && groups[last] == 0) {
        last++;
    }
    int length = 0;
    for (size_t i = 0; i < GROUPS; i++) {
        const bool is_left_out = i >= first && i < last;
        if (!is_left_out) {
            length += snprintf(out + length, sizeof ":ffff", "%s%0*x", i > 0 ? ":" : "",
                               is_padded ? GROUP_DIGITS : 1, groups[i] & 0xffff);
        }
        if (is_left_out && i == first) {
            out[length++] = ':';
        }
    }
    if (last == GROUPS && first < last) {
        out[length++] = ':';
    }
    return (size_t)length;
}

static size_t spell_ipv6(const uint8_t address[2 * GROUPS], size_t index, char *out)
{
    /* The :: may start at any of the groups or be absent, with leading zeros or without. */
    enum { WRITTEN_HERE = 2 * (GROUPS + 1) };
    if (index < WRITTEN_HERE) {
        return write_ipv6(address, index % 2 != 0, index / 2, out);
    }
    /* The C library also knows ::ffff:10.0.0.1. */
    return index == WRITTEN_HERE && inet_ntop(AF_INET6, address, out, LONGEST_ADDRESS + 1) != NULL
               ? strlen(out)
               : 0;
}

size_t indicator_spell(kmp_bytes pattern, enum indicator kind, size_t index,
                       char out[LONGEST_ADDRESS + 1])
{
    struct network network;
    uint8_t address[2 * GROUPS];
    if (kind == INDICATOR_IPV4 && bytes_hold(pattern, '/') && parse_network(pattern, &network)) {
        return spell_network(network, index, out);
    }
    return kind == INDICATOR_IPV6 && parse_ipv6(pattern, address) ? spell_ipv6(address, index, out)
                                                                  : 0;
}

/* Whether a dot at `dot` joins a number to the digit at `digit`, as in a longer run of numbers. */
static bool joins_number(kmp_bytes text, size_t dot, size_t digit)
{
    return byte_at(text, dot) == '.' && ascii_is_digit(byte_at(text, digit));
}

static bool can_start_ipv4(kmp_bytes text, size_t start)
{
    return !ascii_is_alnum(byte_at(text, start - 1)) && !joins_number(text, start - 1, start - 2);
}

static bool fits_ipv4(kmp_bytes text, size_t start, size_t *end)
{
    size_t at = start;
    if (!can_start_ipv4(text, start) || !read_ipv4(text, &at, &(uint32_t){0})) {
        return false;
    }
    const bool is_prefix = byte_at(text, *end - 1) == '.';
    if (at != *end && !is_prefix) {
        return false;
    }
    *end = at;
    return !ascii_is_alnum(byte_at(text, at)) && !joins_number(text, at, at + 1);
}

/* Whether the colon at `colon` has a group of an address on one side of it, or another colon. The
 * "src" of "src:" is no group, though it ends in a hex digit. `step` is 1 or -1. */
static bool joins_group(kmp_bytes text, size_t colon, ptrdiff_t step)
{
    if (byte_at(text, colon) != ':') {
        return false;
    }
    size_t at = colon + (size_t)step;
    if (byte_at(text, at) == ':') {
        return true;
    }
    size_t digits = 0;
    for (; digits < GROUP_DIGITS && hex_digit_value(byte_at(text, at)) >= 0; digits++) {
        at += (size_t)step;
    }
    return digits > 0 && !ascii_is_alnum(byte_at(text, at));
}

static bool fits_ipv6(kmp_bytes text, size_t start, size_t end)
{
    return !ascii_is_alnum(byte_at(text, start - 1)) && !joins_group(text, start - 1, -1) &&
           !ascii_is_alnum(byte_at(text, end)) && !joins_group(text, end, 1) &&
           !joins_number(text, end, end + 1);
}

/* Whether the byte at `at` could be part of a label. Beyond ASCII, only Latin, Greek and Cyrillic
 * letters count, since those scripts put spaces between their words. */
static bool is_in_label(kmp_bytes text, size_t at)
{
    const int byte = byte_at(text, at);
    if (byte < 0x80) {
        return is_name_byte(byte);
    }
    const size_t start = utf8_start(text.data, text.length, at);
    uint32_t code = 0;
    return utf8_decode((const uint8_t *)text.data + start, text.length - start, &code) > 0 &&
           unicode_takes_accents(code);
}

/* An endpoint starts as its host does, and its port is a whole number. */
static bool fits_endpoint(kmp_bytes text, size_t start, size_t end)
{
    size_t at = start;
    const bool is_address = read_ipv4(text, &at, &(uint32_t){0}) && byte_at(text, at) == ':';
    const bool can_start = is_address ? can_start_ipv4(text, start) : !is_in_label(text, start - 1);
    return can_start && !ascii_is_digit(byte_at(text, end));
}

bool is_indicator_byte(uint8_t byte)
{
    return is_name_byte(byte) || byte == '.' || byte == ':' || byte >= 0x80;
}

bool indicator_fits(enum indicator kind, kmp_bytes text, size_t start, size_t *end)
{
    switch (kind) {
    case INDICATOR_IPV4:
        return fits_ipv4(text, start, end);
    case INDICATOR_IPV6:
        return fits_ipv6(text, start, *end);
    case INDICATOR_DOMAIN:
        return !is_in_label(text, start - 1) && !is_in_label(text, *end) &&
               !(byte_at(text, *end) == '.' && is_in_label(text, *end + 1));
    case INDICATOR_HASH:
        return hex_digit_value(byte_at(text, start - 1)) < 0 &&
               hex_digit_value(byte_at(text, *end)) < 0;
    case INDICATOR_ENDPOINT:
        return fits_endpoint(text, start, *end);
    default:
        return true;
    }
}
