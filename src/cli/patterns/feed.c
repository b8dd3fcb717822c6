#include "cli/patterns/feed.h"

#include <strings.h>

#include "base/ascii.h"
#include "base/bitmap.h"
#include "base/utf8.h"
#include "cli/patterns/list.h"
#include "match/matcher.h"

static uint8_t byte_of(kmp_bytes text, size_t at)
{
    return ((const uint8_t *)text.data)[at];
}

static kmp_bytes part_of(kmp_bytes text, size_t from, size_t to)
{
    return (kmp_bytes){(const uint8_t *)text.data + from, to - from};
}

static kmp_bytes rest_of(kmp_bytes text, size_t from)
{
    return part_of(text, from, text.length);
}

/* Letters match in either case. */
static bool starts_with(kmp_bytes text, const char *start)
{
    /* Comparing the first bytes saves the call of strncasecmp for nearly all entries. */
    return text.length >= strlen(start) && (byte_of(text, 0) | 0x20) == (start[0] | 0x20) &&
           strncasecmp(text.data, start, strlen(start)) == 0;
}

/* The offset of the first byte of `text` that is one of `bytes`, or the length of the text. */
static size_t find_any(kmp_bytes text, const char *bytes)
{
    uint64_t set[256 / MASK_BITS] = {0};
    for (; *bytes != '\0'; bytes++) {
        bitmap_set(set, (uint8_t)*bytes);
    }
    size_t at = 0;
    while (at < text.length && !bitmap_has(set, byte_of(text, at))) {
        at++;
    }
    return at;
}

static bool is_comment(kmp_bytes line)
{
    return starts_with(line, "#") || starts_with(line, ";") || starts_with(line, "!") ||
           starts_with(line, "// ") || starts_with(line, "[Adblock");
}

/* The first column of a line: what lies within its opening quotes, or else what comes before a
 * semicolon, a comma, a tab or " #". */
static kmp_bytes without_remark(kmp_bytes line)
{
    if (starts_with(line, "\"") && bytes_hold(rest_of(line, 1), '"')) {
        return part_of(line, 1, 1 + find_any(rest_of(line, 1), "\""));
    }
    const size_t end = find_any(line, ";,\t");
    for (size_t at = 1; at < end; at++) {
        if (byte_of(line, at) == '#' && byte_of(line, at - 1) == ' ') {
            return part_of(line, 0, at);
        }
    }
    return part_of(line, 0, end);
}

/* Whether a hosts file sends names to this address in order to block them, or has it by default. */
static bool is_sinkhole(kmp_bytes address)
{
    return list_holds("0 0.0.0.0 255.255.255.255 :: ::0 ::1 fe80::1%lo0 fe00::0 ff00::0 ff02::1 "
                      "ff02::2 ff02::3",
                      ' ', address.data, address.length) ||
           (starts_with(address, "127.") && indicator_kind(address) == INDICATOR_IPV4);
}

/* Whether an entry is two addresses with a dash between, as in 10.0.0.1 - 10.0.0.9. */
static bool is_range(kmp_bytes entry)
{
    const size_t dash = find_any(entry, "-");
    return dash < entry.length &&
           indicator_kind(trim_blanks(part_of(entry, 0, dash))) == INDICATOR_IPV4 &&
           indicator_kind(trim_blanks(rest_of(entry, dash + 1))) == INDICATOR_IPV4;
}

/* Leaves out the start of *.ex.com or .ex.com. */
static kmp_bytes without_wildcard(kmp_bytes entry)
{
    const bool has_wildcard = starts_with(entry, "*.") || starts_with(entry, ".");
    return has_wildcard ? rest_of(entry, find_any(entry, ".") + 1) : entry;
}

/* Whether what follows an indicator at the start of a line is a remark. An address or a hash has no
 * blank, bar or # in it. But a domain may begin a plain string, such as "cmd.exe /c", so it ends
 * only at a bar, or at the CNAME of a response policy zone. */
static bool is_remark_after(kmp_bytes word, kmp_bytes rest)
{
    const enum indicator kind = indicator_kind(word);
    if (kind == INDICATOR_DOMAIN) {
        return starts_with(rest, "|") || starts_with(trim_blanks(rest), "CNAME ");
    }
    return kind != INDICATOR_NONE;
}

/* The names in a line for dnsmasq, such as address=/ex.com/ex.org/0.0.0.0, with their slashes. For
 * any other line the result is empty. */
static kmp_bytes dnsmasq_names(kmp_bytes line)
{
    if (!starts_with(line, "address=/") && !starts_with(line, "server=/") &&
        !starts_with(line, "local=/")) {
        return part_of(line, 0, 0);
    }
    kmp_bytes names = part_of(line, find_any(line, "/"), find_any(line, " \t"));
    while (byte_of(names, names.length - 1) != '/') {
        names.length--;
    }
    return names;
}

struct feed_line feed_line_start(kmp_bytes line)
{
    line = trim_blanks(line);
    if (is_comment(line)) {
        return (struct feed_line){part_of(line, 0, 0), NULL};
    }
    const kmp_bytes slashed_names = dnsmasq_names(line);
    if (slashed_names.length > 0) {
        return (struct feed_line){slashed_names, "/"};
    }
    const kmp_bytes first = part_of(line, 0, find_any(line, " \t"));
    const kmp_bytes rest = trim_blanks(rest_of(line, first.length));
    const kmp_bytes names = part_of(rest, 0, find_any(rest, "#;,"));
    if (names.length > 0 && is_sinkhole(first)) {
        return (struct feed_line){trim_blanks(names), " \t"};
    }
    const kmp_bytes entry = trim_blanks(without_remark(line));
    const kmp_bytes word = part_of(line, 0, find_any(line, " \t|#"));
    const bool is_word = word.length != entry.length &&
                         is_remark_after(without_wildcard(word), rest_of(line, word.length)) &&
                         !is_range(entry);
    return (struct feed_line){is_word ? word : entry, NULL};
}

/* Copies an entry without the changes that keep it from being clicked: hxxp://ex[.]com becomes
 * http://ex.com. Returns its length. */
static size_t refang(kmp_bytes entry, uint8_t *out)
{
    static const char PAIRS[][2][6] = {
        {"[.]", "."}, {"(.)", "."}, {"{.}", "."},     {"[dot]", "."}, {"(dot)", "."},
        {"[:]", ":"}, {"[/]", "/"}, {"[://]", "://"}, {"[@]", "@"},   {"[at]", "@"},
    };
    size_t length = 0;
    for (size_t at = 0; at < entry.length;) {
        const uint8_t byte = byte_of(entry, at);
        size_t pair = byte == '[' || byte == '(' || byte == '{' ? 0 : LENGTH_OF(PAIRS);
        while (pair < LENGTH_OF(PAIRS) && !starts_with(rest_of(entry, at), PAIRS[pair][0])) {
            pair++;
        }
        if (pair == LENGTH_OF(PAIRS)) {
            out[length++] = byte;
            at++;
            continue;
        }
        for (const char *meant = PAIRS[pair][1]; *meant != '\0'; meant++) {
            out[length++] = (uint8_t)*meant;
        }
        at += strlen(PAIRS[pair][0]);
    }
    const kmp_bytes copy = {out, length};
    if (starts_with(copy, "hxxp:") || starts_with(copy, "hxxps:")) {
        out[1] = out[2] = 't';
        ascii_to_lower(out, find_any(copy, ":"));
    }
    return length;
}

/* Leaves out what lists write around a domain or an address, as in ||ex.com^, *.ex.com, ex.com.,
 * [::1] and ::1/128. */
static kmp_bytes bare_entry(kmp_bytes entry)
{
    if (starts_with(entry, "||")) {
        entry = part_of(entry, 2, find_any(entry, "^$"));
    }
    kmp_bytes bare = without_wildcard(entry);
    if (starts_with(bare, "[") && byte_of(bare, bare.length - 1) == ']') {
        bare = part_of(bare, 1, bare.length - 1);
    }
    const size_t slash = find_any(bare, "/");
    if (bytes_equal(rest_of(bare, slash), (kmp_bytes){"/128", 4}) && bytes_hold(bare, ':')) {
        bare = part_of(bare, 0, slash);
    } else if (bare.length > 0 && byte_of(bare, bare.length - 1) == '.') {
        bare.length--;
    }
    return bare.length < entry.length && indicator_kind(bare) != INDICATOR_NONE ? bare : entry;
}

/* Whether an entry has only the bytes of addresses and masks, and three dots at least. */
static bool is_numeric(kmp_bytes entry)
{
    size_t dots = 0;
    for (size_t at = 0; at < entry.length; at++) {
        const uint8_t byte = byte_of(entry, at);
        if (!ascii_is_digit(byte) && (byte == 0 || strchr("./-* ", byte) == NULL)) {
            return false;
        }
        dots += byte == '.';
    }
    return dots >= 3;
}

/* Whether an entry that is no indicator is not meant as a plain string either, such as
 * 2001:db8::/32, 10.0.0.1-10.0.0.9, ex.com##.ad or ad*.ex.com. */
static bool is_unsought(kmp_bytes entry)
{
    const size_t mark = find_any(entry, "/-");
    const bool is_ipv6_range = indicator_kind(part_of(entry, 0, mark)) == INDICATOR_IPV6;
    const size_t hash = find_any(entry, "#");
    const bool is_browser_rule =
        starts_with(entry, "@@") || starts_with(rest_of(entry, hash), "##");
    const bool has_wildcard = bytes_hold(entry, '*') && bytes_hold(entry, '.');
    return is_ipv6_range || is_numeric(entry) || is_browser_rule || has_wildcard;
}

/* Takes the next name from a line that lists hosts, passing over local ones such as localhost. The
 * result is empty at the end of the line. */
static kmp_bytes next_host(struct feed_line *line)
{
    while (line->rest.length > 0) {
        const kmp_bytes name = part_of(line->rest, 0, find_any(line->rest, line->separators));
        line->rest = rest_of(line->rest, min_size(name.length + 1, line->rest.length));
        const bool is_local = !bytes_hold(name, '.') || is_sinkhole(name) ||
                              list_holds("localhost.localdomain", ' ', name.data, name.length);
        if (!is_local) {
            return name;
        }
    }
    return line->rest;
}

enum feed_entry feed_line_next(struct feed_line *line, uint8_t *out, size_t *length)
{
    kmp_bytes written = line->rest;
    if (line->separators != NULL) {
        written = next_host(line);
    } else {
        line->rest.length = 0;
    }
    const kmp_bytes entry = bare_entry((kmp_bytes){out, refang(written, out)});
    if (entry.length == 0) {
        return written.length == 0 ? FEED_END : FEED_UNSOUGHT;
    }
    const bool is_sought = indicator_kind(entry) != INDICATOR_NONE || !is_unsought(entry);
    *length = entry.length;
    memmove(out, entry.data, entry.length);
    return is_sought ? FEED_ENTRY : FEED_UNSOUGHT;
}

bool is_column_name(kmp_bytes entry)
{
    static const char NAMES[] =
        "address cidr domain hash host hostname indicator ioc ip ip_address "
        "md5 network sha1 sha256 url value";
    uint8_t name[sizeof "ip_address"];
    if (entry.length > sizeof name) {
        return false;
    }
    memcpy(name, entry.data, entry.length);
    ascii_to_lower(name, entry.length);
    return list_holds(NAMES, ' ', (const char *)name, entry.length);
}

static bool is_indicator_or_url(kmp_bytes text)
{
    return indicator_kind(text) != INDICATOR_NONE ||
           starts_with(rest_of(text, find_any(text, ":")), "://");
}

bool has_indicator_in_remark(kmp_bytes line, kmp_bytes entry)
{
    if (is_indicator_or_url(entry)) {
        return false;
    }
    for (size_t end = 0; (end = find_any(line, ";,\t")) < line.length;) {
        line = rest_of(line, end + 1);
        if (is_indicator_or_url(trim_item(part_of(line, 0, find_any(line, ";,\t"))))) {
            return true;
        }
    }
    return false;
}

bool looks_like_feed(const struct buffer *list)
{
    enum { SAMPLE_LINES = 100, LONGEST_LINE = 512 };
    size_t indicators = 0;
    size_t others = 0;
    bool needs_reading = false; /* some line would be misread without --indicators */
    struct line_reader lines = lines_of(list, false);
    kmp_bytes text;
    for (size_t i = 0; i < SAMPLE_LINES && others <= indicators + 2 && next_line(&lines, &text);
         i++) {
        uint8_t entry[LONGEST_LINE];
        size_t length = 0;
        text.length = min_size(text.length, sizeof entry);
        struct feed_line line = feed_line_start(text);
        if (feed_line_next(&line, entry, &length) == FEED_END) {
            needs_reading |= text.length > 0;
        } else if (indicator_kind((kmp_bytes){entry, length}) == INDICATOR_NONE) {
            others++;
        } else {
            indicators++;
            needs_reading |= length != trim_item(text).length || memchr(entry, '/', length) != NULL;
        }
    }
    return needs_reading && indicators > others;
}
