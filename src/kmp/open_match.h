/* For the program alone: this is not exported from the shared library. */
#ifndef KMP_OPEN_MATCH_H
#define KMP_OPEN_MATCH_H

#include <kmpgrep/stream.h>

/* For a stream that has no match left in a piece that is not its last: how many bytes at the end
 * may be the start of a match. */
size_t kmp_stream_open_length(kmp_stream *stream);

#endif
