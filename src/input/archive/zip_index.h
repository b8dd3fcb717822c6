/* Where the index of a zip lies, and which part of the input it covers. libarchive trusts the last
 * index that it sees, which may be that of another zip, and in a stream it stops at the first. */
#ifndef INPUT_ARCHIVE_ZIP_INDEX_H
#define INPUT_ARCHIVE_ZIP_INDEX_H

#include "input/archive/archive_bytes.h"

/* A zip that has a sound index. All but `count` are offsets in the input. */
struct indexed_zip {
    uint64_t origin;       /* from which the offsets in the index count */
    uint64_t first_member; /* the earliest that the index lists */
    uint64_t end;          /* of the end record, without its comment */
    uint64_t comment_end;
    uint64_t count; /* of the members that the index lists */
};

/* Finds the last zip of a file by the end record in the input's tail. Returns false if there is
 * none, or if its index is damaged. It moves `bytes`. */
bool zip_index_find(struct archive_bytes *bytes, struct indexed_zip *zip);

/* Moves past the next index, its end record and its comment, and stores how many members it lists.
 * Returns false, and stops there, where the index is damaged or cut short. */
bool zip_index_skip(struct archive_bytes *bytes, uint64_t *count);

#endif
