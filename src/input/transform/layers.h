/* The stack of readers that turns a file into text: decompressing, then decoding, where needed. */
#ifndef INPUT_TRANSFORM_LAYERS_H
#define INPUT_TRANSFORM_LAYERS_H

#include "base/buffer.h"
#include "input/transform/descriptor.h"
#include "input/transform/settings.h"

/* The head of an input is its first 96 KiB: the size of GNU grep's first read, so that both call
 * the same files binary. */
enum { HEAD_SIZE = 96 * 1024 };

/* Whether an input with this head is searched as it is, with no decompressing or decoding. */
bool head_is_plain(const struct input_settings *settings, const uint8_t *text, size_t length);

/* A reader whose first bytes can be looked at before they are read. */
struct peeker {
    struct reader reader;
    struct reader *from;
    struct buffer head;
    size_t replayed;
    bool paused; /* after the head, and the pause has not been passed on */
    bool ended;  /* `from` has nothing more after the head */
    bool failed; /* and that is because of `reader.error` */
};

/* It points into itself, so it cannot be moved. */
struct layers {
    struct descriptor_reader file;
    struct reader *decompressor;
    struct reader *decoder;
    const struct encoding *encoding; /* of the decoder */
    struct peeker peekers[3];        /* one over each of the readers above that is in use */
    struct peeker *top;
};

/* Stacks the readers that `fd` calls for and reads the head of the text, which is then in
 * top->head. A failure shows when top->reader is read. `may_wait` says that reading `fd` can
 * block. */
void layers_open(struct layers *layers, int fd, bool may_wait,
                 const struct input_settings *settings);
void layers_close(struct layers *layers);

/* Whether the text is the file's own bytes. */
static inline bool layers_are_plain(const struct layers *layers)
{
    return layers->top == &layers->peekers[0];
}

/* Appends all the text to `text`, or until that is longer than `limit`. Returns NULL or the reason
 * for a failure, which lasts until layers_close. */
const char *layers_read_all(struct layers *layers, struct buffer *text, size_t limit);

#endif
