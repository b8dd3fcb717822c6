/* Recognising the records of a zip among other bytes. */
#ifndef INPUT_ARCHIVE_ZIP_H
#define INPUT_ARCHIVE_ZIP_H

#include "base/buffer.h"

/* The first four bytes of a member's header, of an entry of the index, and of the end record, which
 * follows the index. */
#define ZIP_MEMBER "PK\3\4"
#define ZIP_ENTRY  "PK\1\2"
#define ZIP_END    "PK\5\6"

enum {
    ZIP_MAGIC_SIZE = 4,
    ZIP_ENTRY_SIZE = 46,
    ZIP_END_SIZE = 22,
    /* The end record and the longest comment that can follow it. */
    ZIP_TAIL_SIZE = ZIP_END_SIZE + UINT16_MAX,
    /* So many bytes are always enough to recognise a member's header. */
    ZIP_PROBE_SIZE = 60,
};

/* The numbers of a zip are little-endian, and of at most 8 bytes. */
static inline uint64_t zip_number(const uint8_t *bytes, size_t size)
{
    uint64_t number = 0;
    for (size_t i = size; i > 0; i--) {
        number = number << 8 | bytes[i - 1];
    }
    return number;
}

/* The offset of the first likely header of a member, or `length` if there is none. One that starts
 * in the last ZIP_PROBE_SIZE bytes may be missed. */
size_t zip_find_member(const uint8_t *bytes, size_t length);

/* The name in the member's header that `bytes` ends with. It points into `bytes`, and is empty if
 * there is no such header. */
kmp_bytes zip_name_at_end(kmp_bytes bytes);

/* The length of the script that stands before a zip in `head`, or 0 if there is no such script. */
size_t zip_script_length(const uint8_t *head, size_t length);

/* Whether an input that ends with `tail` ends with a zip, or with one and zeros. */
bool zip_ends_input(kmp_bytes tail);

/* The last likely end record in `tail`, whatever follows it; or NULL. */
const uint8_t *zip_find_end(kmp_bytes tail);

#endif
