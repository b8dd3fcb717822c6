#include "output/spool.h"

#include <stdlib.h>

#include "base/bits.h"

/* A note as it is kept. Its name and its reason follow, each ended by a NUL. */
struct kept_note {
    size_t at; /* among the results */
    enum note_kind kind;
    const struct hint *hint;
    uint64_t key;
};

static bool grow(struct spool *spool)
{
    struct writer *writer = &spool->writer;
    const bool is_first = writer->data == spool->first_buffer;
    const size_t capacity = is_first ? SPOOL_STREAMING_SIZE : 2 * writer->capacity;
    uint8_t *data =
        capacity <= spool->limit ? realloc(is_first ? NULL : writer->data, capacity) : NULL;
    if (data == NULL) {
        return false;
    }
    writer->data = is_first ? memcpy(data, writer->data, writer->length) : data;
    writer->capacity = capacity;
    return true;
}

/* Returns false if the contents were dropped. */
static bool empty(struct spool *spool)
{
    const bool is_wanted = spool->await(spool);
    if (is_wanted) {
        spool_drain(spool);
    } else {
        spool_clear(spool);
    }
    return is_wanted;
}

static void make_room(struct writer *writer)
{
    struct spool *spool = (struct spool *)writer;
    if (!grow(spool)) {
        empty(spool);
    }
}

void spool_init(struct spool *spool, struct console *console, size_t limit,
                bool (*await)(struct spool *self))
{
    *spool = (struct spool){.console = console, .limit = limit, .await = await};
    spool->writer = (struct writer){.data = spool->first_buffer,
                                    .capacity = sizeof spool->first_buffer,
                                    .make_room = make_room};
}

void spool_free(struct spool *spool)
{
    if (spool->writer.data != spool->first_buffer) {
        free(spool->writer.data);
    }
    buffer_free(&spool->notes);
}

void spool_note(struct spool *spool, struct note note)
{
    note.name = note.name != NULL ? note.name : "";
    note.reason = note.reason != NULL ? note.reason : "";
    const struct kept_note kept = {spool->writer.length, note.kind, note.hint, note.key};
    const size_t name_size = strlen(note.name) + 1;
    const size_t reason_size = strlen(note.reason) + 1;
    struct buffer *notes = &spool->notes;
    if (notes->length < spool->limit &&
        buffer_reserve(notes, sizeof kept + name_size + reason_size)) {
        buffer_append(notes, &kept, sizeof kept);
        buffer_append(notes, note.name, name_size);
        buffer_append(notes, note.reason, reason_size);
    } else if (empty(spool)) {
        console_note(spool->console, &note);
    }
}

void spool_drain(struct spool *spool)
{
    const struct writer *writer = &spool->writer;
    size_t done = 0;
    for (size_t at = 0; at < spool->notes.length;) {
        struct kept_note kept;
        memcpy(&kept, spool->notes.data + at, sizeof kept);
        const char *name = buffer_string(&spool->notes) + at + sizeof kept;
        const char *reason = name + strlen(name) + 1;
        at = (size_t)(reason - buffer_string(&spool->notes)) + strlen(reason) + 1;
        const size_t end = min_size(max_size(kept.at, done), writer->length); /* after a cut too */
        console_put(spool->console, writer->data + done, end - done);
        console_note(spool->console, &(struct note){kept.kind, kept.hint, name, reason, kept.key});
        done = end;
    }
    console_put(spool->console, writer->data + done, writer->length - done);
    spool_clear(spool);
}

void spool_cut(struct spool *spool, uint64_t position)
{
    struct writer *writer = &spool->writer;
    if (position < writer_position(writer)) {
        writer->length = position > writer->emptied ? (size_t)(position - writer->emptied) : 0;
    }
}

void spool_clear(struct spool *spool)
{
    spool->writer.emptied += spool->writer.length;
    spool->writer.length = 0;
    spool->notes.length = 0;
}
