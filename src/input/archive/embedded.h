/* Finding a zip or a 7z that stands behind other bytes, as in a self-extractor. */
#ifndef INPUT_ARCHIVE_EMBEDDED_H
#define INPUT_ARCHIVE_EMBEDDED_H

#include "input/archive/archive.h"

/* So many bytes from its start are always enough to recognise such an archive. */
enum { EMBEDDED_PROBE_SIZE = 60 };

/* Where one starts. Zeroed, it says that there is none. */
struct embedded {
    enum archive_format format;
    uint64_t offset;
};

/* Whether an input that begins and ends so is worth searching for one: it is a program or a script,
 * or it has the end record of a zip near its end. `tail` may be empty. */
bool embedded_is_likely(kmp_bytes head, kmp_bytes tail);

/* The first in `bytes`. One that starts in the last EMBEDDED_PROBE_SIZE of them may be missed. */
struct embedded embedded_find(kmp_bytes bytes);

/* If embedded_find has found none: how many of the bytes come before any that more could show. */
size_t embedded_clear_length(kmp_bytes bytes);

/* The first in a file, as far as that can be read. */
struct embedded embedded_find_in_file(struct file_part file);

#endif
