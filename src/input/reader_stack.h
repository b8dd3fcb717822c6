/* Telling what an input holds, and stacking the readers that turn it into text: a decompressor
 * and then a decoder, where they are needed. */
#ifndef INPUT_READER_STACK_H
#define INPUT_READER_STACK_H

#include "input/archive/archive.h"
#include "input/archive/program_reader.h"
#include "input/compress/compression.h"
#include "input/decode/encoding.h"

enum { MAX_ENCODINGS = 8 };

/* How to read a regular file. */
enum access_method { ACCESS_AUTO, ACCESS_MAP, ACCESS_READ };

/* How the bytes of a file become the text that is searched. */
struct input_settings {
    enum access_method access;
    bool raw; /* take no notice of byte-order marks */
    bool decompress;
    bool archives;      /* search their members */
    bool requires_text; /* fail on content that is still compressed, archived or encoded */
    struct libraries *libraries;
    struct encoding encodings[MAX_ENCODINGS]; /* to choose from for text with no byte-order mark */
    size_t encoding_count;
    bool low_latency; /* judge a pipe by what has arrived, and do not wait for a whole head */
};

/* Each kind is a bit, so that several can be asked about at once. */
enum content_kind {
    CONTENT_TEXT = 0, /* or any other bytes that can be searched as they are */
    CONTENT_ENCODED = 1,
    CONTENT_COMPRESSED = 2,
    CONTENT_ARCHIVE = 4,
};

/* A kind of content. Of the other fields, only the one for that kind is set. */
struct content {
    enum content_kind kind;
    const struct encoding *encoding; /* UTF-16 or UTF-32, by its byte-order mark or by a guess */
    const struct compression *compression;
    enum archive_format archive;
};

/* Identifies an input by its first bytes and its last. Decompressing, reading archives, redacting
 * and the hints all rely on this. `tail` may be empty. */
struct content content_identify(kmp_bytes head, kmp_bytes tail);

/* The head of an input is its first 96 KiB: the size of GNU grep's first read, so that both call
 * the same files binary. */
enum { HEAD_SIZE = 96 * 1024 };

/* Whether an input with this head and tail is searched as it is, with no decompressing, unpacking,
 * decoding or refusal. `tail` is needed only if input_needs_tail says so. */
bool input_is_plain(const struct input_settings *settings, kmp_bytes head, kmp_bytes tail);

static inline bool input_needs_tail(const struct input_settings *settings)
{
    return settings->requires_text || settings->archives;
}

/* A tail of this size holds the end record of a zip, unless the zip has a long comment. */
enum { SHORT_TAIL_SIZE = 64 };

/* A reader whose first bytes can be looked at before they are read. */
struct peek_reader {
    struct reader reader;
    struct reader *from; /* not owned */
    struct buffer head;
    size_t replayed;    /* how much of the head has been passed on */
    bool paused;        /* `from` paused after the head, and the pause has not been passed on */
    bool ended;         /* `from` has nothing more after the head */
    bool failed;        /* it has ended because of `reader.error` */
    bool refuses_wide;  /* fail if a short head turns out to begin UTF-16 or UTF-32 */
    bool seeks_archive; /* watch the bytes that pass, for reader_stack_hides_archive */
    bool has_zip;       /* the header of a zip's member has passed */
    uint8_t last[SHORT_TAIL_SIZE]; /* the latest bytes of `from`, after zeros if it had fewer */
};

/* The bytes that a stack of readers starts from. */
struct raw_input {
    struct reader *reader;
    int wait_fd;              /* the descriptor under it if reading that can block, or else -1 */
    bool is_large;            /* a file that is worth a decompressor's own threads */
    kmp_bytes tail;           /* its last bytes, if they are known and needed */
    struct embedded embedded; /* an archive behind other bytes, if it is a file */
};

/* The readers of one input. It points into itself, so it cannot be moved. */
struct reader_stack {
    struct raw_input raw;
    enum archive_format archive; /* if its members are to be searched; it is then not decoded */
    struct reader *decompressor;
    struct program_reader program; /* for a program in a stream, if archives are opened */
    struct reader *decoder;
    const struct encoding *encoding; /* of the decoder */
    /* One over each of `raw`, `decompressor`, `program` and `decoder` that is in use. */
    struct peek_reader readers[4];
    struct peek_reader *top;
};

/* Stacks the readers that the input needs and reads the head of the text, which is then in
 * top->head. A failure shows when top->reader is read. */
void reader_stack_open(struct reader_stack *stack, struct raw_input raw,
                       const struct input_settings *settings);
void reader_stack_close(struct reader_stack *stack);

/* Whether the text is the file's own bytes. */
static inline bool reader_stack_is_plain(const struct reader_stack *stack)
{
    return stack->top == &stack->readers[0];
}

/* After the text has been read to its end: NULL, or why more of it may be missing. */
const char *reader_stack_warning(const struct reader_stack *stack);

/* After the search, with `archives` set: whether the text has turned out to hold an archive. */
bool reader_stack_hides_archive(const struct reader_stack *stack);

/* Appends all the text to `text`, or until that is longer than `limit`. Returns NULL or the reason
 * for a failure, which lasts until reader_stack_close. */
const char *reader_stack_read_all(struct reader_stack *stack, struct buffer *text, size_t limit);

#endif
