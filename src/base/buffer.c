#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"
#include <string.h>

/* An array doubles until it is this large, and then grows by eighths, to waste less. */
enum { FIRST_CAPACITY = 16, LARGE_SIZE = 8 << 20 };

void *array_reserve(void *items, size_t *capacity, size_t count, size_t item_size)
{
    if (count < *capacity) {
        return items;
    }
    if (count >= SIZE_MAX / 2 / item_size) {
        return NULL;
    }
    size_t wanted =
        *capacity == 0
            ? FIRST_CAPACITY
            : *capacity + (*capacity * item_size < LARGE_SIZE ? *capacity : *capacity / 8);
    if (wanted <= count) {
        wanted = count + 1;
    }
    void *grown = realloc(items, wanted * item_size);
    if (grown != NULL) {
        *capacity = wanted;
    }
    return grown;
}

bool buffer_reserve(struct buffer *buffer, size_t extra)
{
    if (extra > SIZE_MAX - buffer->length) {
        return false;
    }
    const size_t needed = buffer->length + extra;
    uint8_t *data = array_reserve(buffer->data, &buffer->capacity, needed ? needed - 1 : 0, 1);
    if (data == NULL) {
        return false;
    }
    buffer->data = data;
    return true;
}

bool buffer_append(struct buffer *buffer, const void *data, size_t length)
{
    if (!buffer_reserve(buffer, length)) {
        return false;
    }
    if (length > 0) {
        memcpy(buffer->data + buffer->length, data, length);
        buffer->length += length;
    }
    return true;
}

bool buffer_set_tail(struct buffer *buffer, size_t kept, const char *tail)
{
    const size_t length = strlen(tail);
    buffer->length = kept;
    if (!buffer_append(buffer, tail, length + 1)) {
        return false;
    }
    buffer->length--;
    return true;
}

bool buffer_append_printable(struct buffer *buffer, const char *string)
{
    const uint8_t *text = (const uint8_t *)string;
    const size_t length = strlen(string);
    bool has_room = true;
    for (size_t at = 0, end = 0; at < length && has_room; at = end) {
        uint32_t code = text[at];
        end = at + utf8_step(text + at, length - at);
        code = utf8_decode(text + at, length - at, &code) > 0 ? code : text[at];
        const bool is_control = code < ' ' || (code >= 0x7f && code < 0xa0);
        for (; at < end && has_room; at++) {
            char shown[sizeof "\\xHH"];
            snprintf(shown, sizeof shown, is_control ? "\\x%02x" : "%c", text[at]);
            has_room = buffer_append_string(buffer, shown);
        }
    }
    return has_room && buffer_append_string(buffer, "");
}

void buffer_drop(struct buffer *buffer, size_t count)
{
    if (count > 0) {
        buffer->length -= count;
        memmove(buffer->data, buffer->data + count, buffer->length);
    }
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}
