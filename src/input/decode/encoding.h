/* Encodings: their names, what decoding must know of each, and telling which one a text is in. */
#ifndef INPUT_DECODE_ENCODING_H
#define INPUT_DECODE_ENCODING_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ENCODING_NAME_SIZE = 48, NO_NEWLINE = -1 };

/* Where text can be split into blocks that are decoded independently. */
enum split_points { SPLIT_NOWHERE, SPLIT_AFTER_NEWLINES, SPLIT_BETWEEN_CHARACTERS };

enum byte_order { ORDER_NONE, ORDER_LITTLE, ORDER_BIG };

/* An encoding with no shift state has a cache entry for each byte and each pair of bytes. */
enum { ENCODING_CACHE_SIZE = 1 << 16 };

/* An encoding, and the properties of it that decoding depends on. */
struct encoding {
    char name[ENCODING_NAME_SIZE]; /* for iconv */
    size_t unit;                   /* bytes in a code unit */
    int newline;                   /* the byte that ends a line in a legacy encoding */
    uint8_t next_line;             /* EBCDIC's NL, which ends one too; or 0 */
    bool is_legacy;     /* a byte does not show whether it starts a character or continues one */
    bool delays_output; /* iconv keeps a letter until it has seen whether an accent follows */
    bool is_wide;       /* can spell values past U+10FFFF, which glibc lets through */
    bool is_base64;     /* UTF-7: an error ends the run of base64 that it is in */
    bool lacks_order;   /* leaves the byte order to a mark; without one, C libraries guess */
    bool keeps_ascii;   /* each ASCII byte that starts a character stands for itself */
    enum split_points split_points;
    enum byte_order utf16;   /* ORDER_NONE for any other encoding */
    _Atomic uint32_t *cache; /* or NULL; converter.c fills it, and encoding_free frees it */
};

/* Looks up the first `length` bytes of `name`. Returns false and sets errno on failure: EINVAL if
 * the encoding is unknown. */
bool encoding_find(struct encoding *encoding, const char *name, size_t length);
void encoding_free(struct encoding *encoding);

/* UTF-16 or UTF-32 in either order, if `head` starts with its mark; else NULL. */
const struct encoding *encoding_from_bom(const uint8_t *head, size_t length);

/* Whether more bytes could change what encoding_from_bom says, or complete a UTF-8 mark. */
bool bom_is_undecided(const uint8_t *head, size_t length);

/* The first of `count` encodings in which `head` is valid, or else the one in which it is valid for
 * longest. `head` may end inside a character. */
const struct encoding *encoding_choose(const struct encoding *list, size_t count,
                                       const uint8_t *head, size_t length);

/* UTF-16 or UTF-32 in the order that `head`, which has no mark, is probably in; or NULL. The guess
 * is good enough to give a hint or to refuse to redact, but the search never decodes by it. */
const struct encoding *encoding_guess_wide(const uint8_t *head, size_t length);

#endif
