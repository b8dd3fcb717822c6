/* Writing a pattern in another encoding, or with other line ends. Only what --encoding names goes
 * through iconv, so that no other spelling depends on iconv's modules. Each function that has an
 * `out` returns how many bytes it has written there, and needs room for twice as many as `text`
 * has, unless it says otherwise. */
#ifndef MATCH_SPELLING_ENCODINGS_H
#define MATCH_SPELLING_ENCODINGS_H

#include "base/buffer.h"
#include "input/decode/encoding.h"

enum target_encoding { IN_UTF16LE, IN_UTF16BE, IN_WINDOWS_1252 };

/* `text` is UTF-8. Returns 0 if the encoding lacks one of its characters. */
size_t encode_text(kmp_bytes text, enum target_encoding encoding, uint8_t *out);

/* As encode_text, for any encoding. `out` has room for `capacity` bytes. */
size_t encode_with_iconv(kmp_bytes text, const struct encoding *encoding, uint8_t *out,
                         size_t capacity);

/* Decodes `bytes` from `encoding`, which may be the wrong one, into the empty `out`. That stays
 * empty if too little is legible to tell it from other text. Returns false if memory runs out. */
bool misread(kmp_bytes bytes, const struct encoding *encoding, struct buffer *out);

/* Writes UTF-8, in up to three bytes for each of `text`. */
size_t decode_windows_1252(kmp_bytes text, uint8_t *out);

/* Writes `line_end` for each LF, CRLF and CR. */
size_t replace_line_ends(kmp_bytes text, const char *line_end, uint8_t *out);

/* Writes what a pass would make of `text` if each of its Latin-1 characters, or each of its bytes
 * if it is not UTF-8, were escaped as one byte. That is mostly `text` again. But U+00C3 U+00A9 is
 * escaped as \xc3\xa9, and decodes to U+00E9; and so does the stray byte e9. */
size_t reread_as_bytes(kmp_bytes text, uint8_t *out);

/* Writes `text` as GNU's tools quote it for a shell, less its escapes and its outer quotes. Those
 * tools leave the single quotes for each run of control characters, and in the C locale for
 * `high_bytes` too: a TAB b is 'a'$'\t''b'. `out` has room for four bytes for each of `text`. */
size_t add_shell_joints(kmp_bytes text, bool high_bytes, uint8_t *out);

/* Whether all the units of some UTF-16 have the same high byte, as those of ASCII have. */
bool has_one_high_byte(kmp_bytes units, enum target_encoding encoding);

/* Whether ordinary text could hold an encoded pattern by chance. U+4E2D in UTF-16LE is "-N". */
bool is_likely_by_chance(kmp_bytes encoded);

#endif
