/* Dividing an input into parts. libarchive reads one archive and ignores what is around it. But
 * several may follow each other, with loose bytes before, between and after them. */
#ifndef INPUT_ARCHIVE_PARTS_H
#define INPUT_ARCHIVE_PARTS_H

#include "input/archive/zip_index.h"

enum part_kind {
    PART_ARCHIVE, /* of the input's format, for libarchive */
    PART_LOOSE,   /* other bytes, which are searched as one member */
    PART_NONE,
};

/* Where a run of loose bytes ends. */
enum loose_end {
    LOOSE_NONE,      /* the current part is not loose */
    LOOSE_PREFIX,    /* at the first archive */
    LOOSE_UNTIL_ZIP, /* at the next header of a zip's member */
    LOOSE_REST,      /* at the end of the input */
};

/* An input, and its current part. */
struct parts {
    struct reader loose_reader;
    enum loose_end loose;
    bool has_begun;
    bool has_ended;
    char name[sizeof "+18446744073709551615"]; /* +OFFSET, or empty if the part needs no name */
    /* libarchive is shown the bytes in [start, end), and may seek in them if `can_seek`. */
    uint64_t start;
    uint64_t end;
    bool can_seek;
    bool has_index;
    struct indexed_zip indexed;
    struct archive_bytes bytes;
};

void parts_init(struct parts *parts, const struct archive_input *input);

/* Moves to the next part. For PART_LOOSE it fills in `member`, which points into `parts`. */
enum part_kind parts_next(struct parts *parts, struct archive_member *member);

/* What libarchive has seen of an archive when it reports the end. Offsets count from `start`. */
struct archive_end {
    uint64_t last_header; /* where it looked for one more member */
    uint64_t used;        /* where it stopped reading */
    uint64_t members;
};

/* Moves past the end of the current archive, and checks that end. Returns MEMBER_END if it is
 * sound. Otherwise it returns MEMBER_DAMAGED or MEMBER_DOUBTFUL, and stores a constant string. */
enum member_status parts_end_archive(struct parts *parts, struct archive_end end,
                                     const char **reason);

#endif
