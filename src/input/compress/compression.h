/* Compressed input. Its format is recognised by its first bytes. It is read through a codec,
 * which wraps one of the system's libraries, or else through the format's own program. */
#ifndef INPUT_COMPRESS_COMPRESSION_H
#define INPUT_COMPRESS_COMPRESSION_H

#include "input/reader/libraries.h"
#include "input/reader/reader.h"

enum codec_status {
    CODEC_INSIDE,  /* in the middle of a member, so the input must go on */
    CODEC_BETWEEN, /* at the end of a member, so the input may end here */
    CODEC_FAILED,
};

/* A decompressor for bytes in memory. Each kind has a larger struct that begins with this one. */
struct codec {
    /* Goes as far as it can, but stops at the end of a member. If it moves neither `in` nor `out`,
     * it needs more input. `last` says that there is none. */
    enum codec_status (*run)(struct codec *self, struct transfer *transfer, bool last);
    void (*close)(struct codec *self);
    enum codec_status status; /* the caller stores here what `run` returned */
    const char *error;
};

/* Each returns NULL if its library is not there, or memory runs out. `may_thread` lets it start
 * threads of its own. */
typedef struct codec *codec_opener(struct libraries *libraries, bool may_thread);

codec_opener gzip_codec_open;
codec_opener zstd_codec_open;
codec_opener xz_codec_open;

enum { BGZF_HEADER_SIZE = 18 };

/* If `data` starts with a block of BGZF, this returns the length that its header states, and
 * otherwise 0. */
size_t bgzf_block_length(const uint8_t *data, size_t length);

/* Whether more bytes could make `data` the header of such a block. */
bool bgzf_is_undecided(const uint8_t *data, size_t length);

static inline enum codec_status codec_fail(struct codec *codec, const char *reason)
{
    codec->error = reason;
    return CODEC_FAILED;
}

/* For use between members. tar pads what it writes to a tape or a pipe with zeros. */
static inline void codec_skip_padding(struct transfer *transfer)
{
    while (transfer->in < transfer->in_end && *transfer->in == 0) {
        transfer->in++;
    }
}

enum { EDGE_SIZE = 16 };

/* A compressed format, and the ways to read it. */
struct compression {
    const char *name;         /* of the program that reads it */
    const char *option;       /* that the program needs beside -dc, or NULL */
    codec_opener *open_codec; /* NULL if only the program can read it */
    /* NULL unless the program rejects zeros after the data, so that they must be kept from it.
     * `first` starts the input, and `last` comes before its final zeros. This returns how many of
     * those zeros belong to the data, or UINT64_MAX if the data does not end there. */
    uint64_t (*final_zeros)(const uint8_t first[EDGE_SIZE], const uint8_t last[EDGE_SIZE]);
    bool is_lzip; /* see lzip_check.h */
};

/* The format whose magic number `head` starts with, or NULL. */
const struct compression *compression_detect(const uint8_t *head, size_t length);

/* Whether more bytes could change what compression_detect says. */
bool compression_is_undecided(const uint8_t *head, size_t length);

/* Returns a reader of what `from` holds, or NULL when memory runs out. Any other failure is a read
 * error that names the format. `wait_fd` is as for subprocess_open. `may_thread` says that the data
 * is large, and that memory may be spent on speed. */
struct reader *decompressor_open(struct reader *from, int wait_fd, const struct compression *format,
                                 struct libraries *libraries, bool may_thread);

/* How much a subprocess reads from `from` at a time. */
enum { SUBPROCESS_READ_SIZE = 256 * 1024 };

/* Returns a reader of what the format's program makes of `from`, or NULL when memory runs out. Any
 * other failure, a missing program too, is a read error that names the program.
 *
 * `wait_fd` is the descriptor under `from`, or -1 if `from` never waits. After the first read,
 * which must not wait, `from` is read only when `wait_fd` is ready; so it should hold back no more
 * than SUBPROCESS_READ_SIZE bytes of its own.
 *
 * The standard descriptors must be open. If SIGCHLD is ignored, this restores its default, since
 * exit statuses would be lost. */
struct reader *subprocess_open(struct reader *from, int wait_fd, const struct compression *format,
                               struct libraries *libraries);

#endif
