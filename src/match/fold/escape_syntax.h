/* Reading one escape, in any of the schemes by which programs write a character as other ones.
 *
 *     \n \t \e \" \    \101 \x41 \x{41} \u0041 \u{41} \U00000041    %41 %u0041
 *     &#65; &#x41; &amp;    "" '' '\'' '"'"' '\!'
 *
 * A pair of surrogates is one escape. So is a run of escaped bytes that make up a character in
 * UTF-8; any other escaped byte stands for its character in Latin-1. What is malformed, or is cut
 * short by the end of the text, is no escape. */
#ifndef MATCH_FOLD_ESCAPE_SYNTAX_H
#define MATCH_FOLD_ESCAPE_SYNTAX_H

#include "base/utf8.h"

enum { ESC = 0x1b };

/* No escape or control sequence is longer than this. */
enum { LONGEST_ESCAPE = 128 };

/* A text in which escapes are read. */
struct escape_text {
    const uint8_t *bytes;
    size_t length;
    bool is_cut; /* a peek has gone past the end, so more text could change what was read */
};

/* The byte at `at`, or -1 past the end. */
static inline int escape_text_peek(struct escape_text *text, size_t at)
{
    if (at < text->length) {
        return text->bytes[at];
    }
    text->is_cut = true;
    return -1;
}

/* An escape, and the bytes that it stands for. */
struct escape {
    size_t length; /* of the escape in the text; 0 if there is none */
    size_t count;  /* of `bytes` */
    uint8_t bytes[UTF8_MAX];
};

/* Reads the escape that the backslash, percent sign, ampersand or quote at `at` may begin. */
struct escape escape_read(struct escape_text *text, size_t at);

/* The length of the control sequence that the ESC at `at` begins, or 0. That is a CSI, such as
 * ESC [ 3 1 m, or the ESC ( B with which `tput sgr0` begins. */
static inline size_t control_sequence_length(struct escape_text *text, size_t at)
{
    const int introducer = escape_text_peek(text, at + 1);
    if (introducer != '[') {
        return introducer == '(' && escape_text_peek(text, at + 2) == 'B' ? 3 : 0;
    }
    size_t length = 2;
    int byte = escape_text_peek(text, at + length);
    while (byte >= '0' && byte <= '?' && length + 1 < LONGEST_ESCAPE) { /* the parameters */
        byte = escape_text_peek(text, at + ++length);
    }
    if (byte >= ' ' && byte <= '/') { /* an intermediate byte */
        byte = escape_text_peek(text, at + ++length);
    }
    /* A backslash here is not the final byte, but begins an escape for it, as in ESC [ 3 1 \x6d. */
    const bool is_final = byte >= '@' && byte <= '~' && byte != '\\';
    return is_final && length < LONGEST_ESCAPE ? length + 1 : 0;
}

#endif
