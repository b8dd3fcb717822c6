#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"

/* An array doubles until it is this large, and then grows by eighths, to waste less. */
enum { FIRST_CAPACITY = 16, LARGE_SIZE = 8 << 20 };

bool list_next(struct list_item *item, char separator)
{
    const char *text = item->rest;
    if (text == NULL) {
        return false;
    }
    item->text = text;
    item->length = strcspn(text, (const char[]){separator, '\0'});
    item->rest = text[item->length] != '\0' ? text + item->length + 1 : NULL;
    return true;
}

bool list_holds(const char *list, char separator, const char *word, size_t length)
{
    for (struct list_item item = {.rest = list}; list_next(&item, separator);) {
        if (item.length == length && memcmp(item.text, word, length) == 0) {
            return true;
        }
    }
    return false;
}

bool array_grow(void *items, size_t *capacity, size_t count, size_t item_size)
{
    const size_t step = *capacity * item_size < LARGE_SIZE ? *capacity : *capacity / 8;
    const size_t wanted = max_size(max_size(*capacity + step, FIRST_CAPACITY), count + 1);
    if (count >= SIZE_MAX / 2 / item_size) {
        return false;
    }
    void *array = NULL;
    memcpy(&array, items, sizeof array); /* `items` may point to a pointer of any type */
    array = realloc(array, wanted * item_size);
    if (array == NULL) {
        return false;
    }
    memcpy(items, &array, sizeof array);
    *capacity = wanted;
    return true;
}

bool buffer_reserve(struct buffer *buffer, size_t extra)
{
    /* At least one byte is reserved, so that `data` is never NULL afterwards. */
    const size_t last = max_size(buffer->length + extra, 1) - 1;
    return extra <= SIZE_MAX - buffer->length &&
           ARRAY_RESERVE(buffer->data, last, buffer->capacity);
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

bool buffer_reset(struct buffer *buffer, size_t size)
{
    buffer->length = 0;
    if (size > buffer->capacity) {
        buffer_free(buffer);
        size += min_size(size / 8, SIZE_MAX - size); /* the next size may be a little larger */
    }
    return buffer_reserve(buffer, size);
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

bool buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0 || !buffer_reserve(buffer, (size_t)length + 1)) {
        return false;
    }
    va_start(arguments, format);
    vsnprintf((char *)buffer->data + buffer->length, (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->length += (size_t)length;
    return true;
}

bool buffer_append_printable(struct buffer *buffer, const char *string)
{
    const uint8_t *text = (const uint8_t *)string;
    const size_t length = strlen(string);
    bool has_room = buffer_append_string(buffer, ""); /* even an empty string gets its NUL */
    for (size_t at = 0; at < length && has_room; at++) {
        const size_t start = utf8_start(text, length, at);
        uint32_t code = 0;
        if (utf8_decode(text + start, length - start, &code) == 0) {
            code = text[at];
        }
        has_room = buffer_printf(buffer, is_control(code) ? "\\x%02x" : "%c", text[at]);
    }
    return has_room;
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
