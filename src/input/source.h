/* An open input of any kind, as a sequence of chunks. */
#ifndef INPUT_SOURCE_H
#define INPUT_SOURCE_H

#include <sys/stat.h>

#include "input/chunker.h"

/* An open input. A large file whose bytes are its text is read at any offset by `file`. All else is
 * read in order through `stack`, and divided by `stream`. What is not in use is zeroed. It points
 * into itself, so it cannot be moved. */
struct source {
    /* From where the descriptor stood at first. Its size is 0 unless it can seek, and a member of
     * an archive has -1 for a descriptor. */
    struct file_part part;
    bool can_seek;
    bool live;          /* reading can wait for another process */
    bool random_access; /* `file` is in use */
    kmp_bytes head; /* HEAD_SIZE bytes of the text, or fewer if it ends or would keep us waiting */
    struct buffer file_head;
    struct buffer tail; /* of a file, if it has been needed */
    struct file_chunker file;
    struct descriptor_reader descriptor;
    struct reader_stack stack;
    struct stream_chunker stream;
};

/* Reads a small regular file whole, with no source and in as few system calls as can be: in a tree,
 * they take most of the time. Returns false if the file has `capacity` bytes or more, is a device,
 * or cannot be read. */
bool read_small_file(int fd, uint8_t *text, size_t capacity, size_t *length);

/* Failures show when the chunks are asked for. The descriptor stays the caller's. `access`
 * is that of the settings, unless the caller knows better from earlier files. */
void source_open(struct source *source, int fd, const struct stat *status,
                 enum access_method access, const struct input_settings *settings,
                 struct chunking chunking);
/* For a member of `parent`, which is an archive. */
void source_open_member(struct source *source, const struct source *parent, struct reader *reader,
                        const struct input_settings *settings, struct chunking chunking);
void source_close(struct source *source);

/* Whether the head is all of the text. */
bool source_is_all_in_head(const struct source *source);

/* Stores where an archive's bytes come from, or returns false if it has no members to search. */
bool source_is_archive(struct source *source, struct archive_input *input);

/* As source_is_archive, for one that follows a program in a stream. Call it once the search of
 * the program has ended, or has been left out. */
bool source_has_archive_next(struct source *source, struct archive_input *input);

/* Some of the last bytes of a text that has been read to its end. */
kmp_bytes source_tail(struct source *source);

/* The length of the text if it is a file that can be read again at any offset, or else 0. */
static inline uint64_t source_size(const struct source *source)
{
    return source->random_access ? source->part.size : 0;
}

/* Reads some of such a text again. Returns NULL or the reason for a failure. */
static inline const char *source_fetch(const struct source *source, uint8_t *data, size_t length,
                                       uint64_t offset)
{
    return file_chunker_fetch(&source->file, data, length, offset);
}

/* Lets the chunks begin at `offset`, if the input allows that. Returns where they will begin. */
uint64_t source_skip_to(struct source *source, uint64_t offset);

/* Whether source_next can keep from waiting when it is told to. */
bool source_can_read_ahead(const struct source *source);

/* Three steps take a chunk through the search. source_next and source_release are each called for
 * one chunk after another; source_load in any thread at any time between them. */
enum chunk_status source_next(struct source *source, struct chunk_buffer *buffer,
                              const struct chunk_request *request);
void source_load(const struct source *source, struct chunk_buffer *buffer);
void source_release(struct source *source, const struct chunk_buffer *buffer);

/* With BLOCKS_NOW, the block methods of `*reader` and then stream_chunker_add_block may stand in
 * for source_next. That can go on once the blocks under way have been added. */
enum block_support source_block_support(struct source *source, struct reader **reader);

/* The part of a mapping that a file has lost reads as zeros. This returns NULL if all that has been
 * read so far was the file's own, or else the reason. Any thread may ask. */
const char *source_verify(const struct source *source);

/* After CHUNK_END, or a short chunk: NULL if that was the true end, or else the reason. */
const char *source_check_end(const struct source *source);

/* For the next process that reads the descriptor: leaves it at `offset` in the text if it can, or
 * at the end. Both return NULL, or the reason for a failure. */
const char *source_leave_at(const struct source *source, uint64_t offset);
const char *source_leave_at_end(const struct source *source);

#endif
