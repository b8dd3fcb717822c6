#include "output/spool.h"

#include <stdlib.h>

#include "base/bits.h"

/* A directive as it is stored. Its name and its reason follow, each ended by a NUL. */
struct stored_directive {
    size_t at; /* how many bytes of results come before it */
    enum directive_kind kind;
    const struct hint *hint;
    uint64_t key;
};

static bool grow(struct spool *spool)
{
    struct writer *writer = &spool->writer;
    const bool is_first = writer->data == spool->first_buffer;
    const size_t capacity = is_first ? SPOOL_STREAMING_SIZE : 2 * writer->capacity;
    if (capacity > spool->limit) {
        return false;
    }
    uint8_t *data = is_first ? malloc(capacity) : realloc(writer->data, capacity);
    if (data == NULL) {
        return false;
    }
    if (is_first) {
        memcpy(data, writer->data, writer->length);
    }
    writer->data = data;
    writer->capacity = capacity;
    return true;
}

/* Waits for the console, and drains the spool. Returns false if the contents were dropped. */
static bool flush(struct spool *spool)
{
    const bool is_wanted = spool->wait_for_turn == NULL || spool->wait_for_turn(spool);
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
        flush(spool);
    }
}

void spool_init(struct spool *spool, struct console *console, size_t limit,
                bool (*wait_for_turn)(struct spool *self))
{
    *spool = (struct spool){.console = console, .limit = limit, .wait_for_turn = wait_for_turn};
    spool->writer = (struct writer){.data = spool->first_buffer,
                                    .capacity = sizeof spool->first_buffer,
                                    .make_room = make_room};
}

void spool_free(struct spool *spool)
{
    if (spool->writer.data != spool->first_buffer) {
        free(spool->writer.data);
    }
    buffer_free(&spool->directives);
}

void spool_add(struct spool *spool, struct directive directive)
{
    directive.name = directive.name != NULL ? directive.name : "";
    directive.reason = directive.reason != NULL ? directive.reason : "";
    const struct stored_directive stored = {.at = spool->writer.length,
                                            .kind = directive.kind,
                                            .hint = directive.hint,
                                            .key = directive.key};
    const size_t name_size = strlen(directive.name) + 1;
    const size_t reason_size = strlen(directive.reason) + 1;
    struct buffer *directives = &spool->directives;
    if (directives->length < spool->limit &&
        buffer_reserve(directives, sizeof stored + name_size + reason_size)) {
        buffer_append(directives, &stored, sizeof stored);
        buffer_append(directives, directive.name, name_size);
        buffer_append(directives, directive.reason, reason_size);
    } else if (flush(spool)) {
        console_apply(spool->console, &directive);
    }
}

void spool_drain(struct spool *spool)
{
    const struct writer *writer = &spool->writer;
    size_t done = 0;
    for (size_t at = 0; at < spool->directives.length;) {
        struct stored_directive stored;
        memcpy(&stored, spool->directives.data + at, sizeof stored);
        const char *name = buffer_string(&spool->directives) + at + sizeof stored;
        const char *reason = name + strlen(name) + 1;
        at = (size_t)(reason - buffer_string(&spool->directives)) + strlen(reason) + 1;
        /* spool_truncate may have dropped the results around it. */
        const size_t end = min_size(max_size(stored.at, done), writer->length);
        console_put(spool->console, writer->data + done, end - done);
        const struct directive directive = {.kind = stored.kind,
                                            .hint = stored.hint,
                                            .name = name,
                                            .reason = reason,
                                            .key = stored.key};
        console_apply(spool->console, &directive);
        done = end;
    }
    console_put(spool->console, writer->data + done, writer->length - done);
    spool_clear(spool);
}

void spool_truncate(struct spool *spool, uint64_t position)
{
    struct writer *writer = &spool->writer;
    writer->length = size_up_to(position - min_u64(position, writer->flushed), writer->length);
}

void spool_clear(struct spool *spool)
{
    spool->writer.flushed += spool->writer.length;
    spool->writer.length = 0;
    spool->directives.length = 0;
}
