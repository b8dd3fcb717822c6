/* Reading a program that may have an archive behind it, as a self-extractor has, from a stream. */
#ifndef INPUT_ARCHIVE_PROGRAM_READER_H
#define INPUT_ARCHIVE_PROGRAM_READER_H

#include "input/archive/embedded.h"

/* It gives the bytes of another reader, and ends where an embedded archive starts. */
struct program_reader {
    struct reader reader;
    struct read_buffer input;
    size_t cleared;  /* so many of the next bytes of `input` are known to be the program's */
    uint64_t length; /* of the program so far, with those bytes */
    enum archive_format next; /* of the archive that follows them, or NO_ARCHIVE */
};

/* `from` stays the caller's. A zeroed program_reader may be freed too. */
struct reader *program_reader_init(struct program_reader *self, struct reader *from);
void program_reader_free(struct program_reader *self);

/* Skips the rest of the program, and says whether an archive follows. If so, `self->reader` goes on
 * to give that archive and all that comes after it. */
bool program_reader_reach_archive(struct program_reader *self);

#endif
