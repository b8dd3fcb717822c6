#include "cli/list.h"

#include <string.h>

#include "base/utf8.h"

struct line_reader lines_of(const struct buffer *text, bool raw)
{
    const size_t skipped = raw ? 0 : utf8_bom_length(text->data, text->length);
    return (struct line_reader){text->data + skipped, text->data + text->length, !raw};
}

bool next_line(struct line_reader *reader, const uint8_t **line, size_t *length)
{
    if (reader->next == reader->end) {
        return false;
    }
    const uint8_t *newline = memchr(reader->next, '\n', (size_t)(reader->end - reader->next));
    const uint8_t *end = newline != NULL ? newline : reader->end;
    *line = reader->next;
    *length = (size_t)(end - *line) - (reader->lenient && end > *line && end[-1] == '\r');
    reader->next = end + (newline != NULL);
    return true;
}
