/* Reading a line of a block list or a threat feed. Each of these has the entry ex.com:
 *
 *     ex[.]com ; a remark        0.0.0.0 ex.com        ||ex.com^        *.ex.com
 */
#ifndef CLI_PATTERNS_FEED_H
#define CLI_PATTERNS_FEED_H

#include "base/buffer.h"

/* An iterator over the entries of one line, into which it points. Only a line of a hosts file, or
 * one for dnsmasq, has several. */
struct feed_line {
    kmp_bytes rest;
    const char *separators; /* the bytes between the names of hosts, or NULL if it has one entry */
};

struct feed_line feed_line_start(kmp_bytes line);

enum feed_entry {
    FEED_END,
    FEED_ENTRY,
    FEED_UNSOUGHT, /* something that no fixed strings can stand for, such as an IPv6 network */
};

/* Writes the next entry to `out`, as a pattern, and stores its length. The entries of a line are
 * together no longer than the line. */
enum feed_entry feed_line_next(struct feed_line *line, uint8_t *out, size_t *length);

/* Whether an entry is a word with which a table of indicators heads its first column. */
bool is_column_name(kmp_bytes entry);

/* Whether the entry of a line is neither an indicator nor a URL, but a later column is one. */
bool has_indicator_in_remark(kmp_bytes line, kmp_bytes entry);

/* Whether the first lines of a list are mostly indicators, and some are written in a way that only
 * --indicators reads. */
bool looks_like_feed(const struct buffer *list);

#endif
