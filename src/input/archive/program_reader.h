/* Reading a program that may have a zip behind it, as a self-extractor has, from a stream. */
#ifndef INPUT_ARCHIVE_PROGRAM_READER_H
#define INPUT_ARCHIVE_PROGRAM_READER_H

#include "input/reader/reader.h"

/* It gives the bytes of another reader, and ends before the first header of a zip's member. */
struct program_reader {
    struct reader reader;
    struct read_buffer input;
    size_t cleared;  /* so many of the next bytes of `input` are known to come before any zip */
    uint64_t length; /* of the program so far, with those bytes */
    bool has_zip;    /* it follows those bytes */
};

/* `from` stays the caller's. A zeroed program_reader may be freed too. */
struct reader *program_reader_init(struct program_reader *self, struct reader *from);
void program_reader_free(struct program_reader *self);

/* Skips the rest of the program, and says whether a zip follows. If so, `self->reader` goes on to
 * give that zip and all that comes after it. */
bool program_reader_reach_zip(struct program_reader *self);

#endif
