/* Finding a zip or a 7z that stands behind other bytes, as in a self-extractor. */
#ifndef INPUT_ARCHIVE_EMBEDDED_H
#define INPUT_ARCHIVE_EMBEDDED_H

#include "input/archive/archive.h"

/* So many bytes from its start are always enough to recognise such an archive. */
enum { EMBEDDED_PROBE_SIZE = 60 };

/* Where such an archive starts. Zeroed, it says that there is none. */
struct embedded {
    enum archive_format format;
    uint64_t offset;
};

/* Whether an input with this head and tail is worth searching for an archive: it is a program or a
 * script, or it has the end record of a zip near its end. `tail` may be empty. */
bool embedded_is_likely(kmp_bytes head, kmp_bytes tail);

/* The first archive in `bytes`. One that starts in the last EMBEDDED_PROBE_SIZE bytes may be
 * missed. */
struct embedded embedded_find(kmp_bytes bytes);

/* After embedded_find has found nothing: how many of the bytes are surely not part of an archive.
 * The rest, such as a final "PK", may turn out to start one when more bytes arrive. */
size_t embedded_clear_length(kmp_bytes bytes);

/* The first archive in a file, as far as the file can be read. */
struct embedded embedded_find_in_file(struct file_part file);

#endif
