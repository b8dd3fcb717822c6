#include "input/reader/read_buffer.h"

#include <errno.h>

#include "base/bits.h"

ssize_t intake_read(struct intake *intake, size_t size)
{
    struct buffer *bytes = &intake->bytes;
    buffer_drop(bytes, intake->used);
    intake->used = 0;
    if (intake->error == NULL && !buffer_reserve(bytes, size)) {
        intake->error = strerror(ENOMEM);
    }
    if (intake->error != NULL || intake->ended) {
        return intake->error != NULL ? READ_FAILED : 0;
    }
    const ssize_t count = intake->from->read(intake->from, bytes->data + bytes->length, size);
    bytes->length += count > 0 ? (size_t)count : 0;
    intake->ended = count == 0;
    intake->error = count == READ_FAILED ? intake->from->error : NULL;
    return count;
}

size_t intake_gather(struct intake *intake, size_t length)
{
    while (intake_left(intake) < length && intake_read(intake, length - intake_left(intake)) > 0) {
    }
    return min_size(intake_left(intake), length);
}

bool intake_hand_over(struct intake *intake, size_t length, struct buffer *raw)
{
    /* The buffers change places if that leaves less to copy. */
    const size_t rest = intake_left(intake) - length;
    const bool swaps = intake->used == 0 && rest < length;
    raw->length = 0;
    if (!buffer_append(raw, intake_next(intake) + (swaps ? length : 0), swaps ? rest : length)) {
        return false;
    }
    if (swaps) {
        const struct buffer full = intake->bytes;
        intake->bytes = *raw;
        *raw = full;
        raw->length = length;
    } else {
        intake->used += length;
    }
    return true;
}
