#include "select/lines/open_line.h"

#include <errno.h>

void open_line_start(struct open_line *line, uint64_t offset)
{
    line->offset = offset;
    line->length = 0;
    line->matches = false;
    line->text.length = 0;
}

const char *open_line_extend(struct open_line *line, const struct source *source, struct run part,
                             bool keep)
{
    const bool can_fetch = line->length > 0 && source != NULL && source_size(source) > 0;
    line->length += part.length;
    return !keep || can_fetch || buffer_append(&line->text, part.text, part.length)
               ? NULL
               : strerror(ENOMEM);
}

const char *open_line_join(struct open_line *line, const struct source *source, struct run *run)
{
    if (line->length == 0) {
        return NULL;
    }
    struct buffer *text = &line->text;
    const size_t missing = (size_t)line->length - text->length;
    if (line->length > SIZE_MAX / 2 || !buffer_reserve(text, missing + run->length)) {
        return strerror(ENOMEM);
    }
    const char *error = missing == 0 ? NULL
                                     : source_fetch(source, text->data + text->length, missing,
                                                    line->offset + text->length);
    text->length += missing;
    buffer_append(text, run->text, run->length); /* into the room reserved above */
    *run = (struct run){text->data, text->length, line->offset, false};
    return error;
}
