/* Telling what an input holds. Decompressing, unpacking, redacting and the hints all ask here. */
#ifndef INPUT_CONTENT_H
#define INPUT_CONTENT_H

#include "input/archive/magic.h"
#include "input/compress/compression.h"
#include "input/decode/encoding.h"

/* Each kind is a bit, so that several can be asked about at once. */
enum content_kind {
    CONTENT_TEXT = 0, /* or any other bytes that can be searched as they are */
    CONTENT_ENCODED = 1,
    CONTENT_COMPRESSED = 2,
    CONTENT_ARCHIVE = 4,
};

/* A kind of content, with the member that says more of that kind. */
struct content {
    enum content_kind kind;
    const struct encoding *encoding; /* UTF-16 or UTF-32, by its byte-order mark or by a guess */
    const struct compression *compression;
    enum archive_format archive;
};

/* Judges an input by its first bytes, and by its last. `tail` may be empty. */
struct content content_identify(kmp_bytes head, kmp_bytes tail);

/* Whether `head` may still be the start of one of these kinds, so that more bytes must decide. */
bool content_is_undecided(kmp_bytes head, unsigned kinds);

#endif
