#include "select/lines/open_line.h"

#include <errno.h>

void open_line_start(struct open_line *line, uint64_t offset)
{
    line->offset = offset;
    line->length = 0;
    line->matches = false;
    line->is_excluded = false;
    line->text.length = 0;
}

const char *open_line_extend(struct open_line *line, const struct source *source,
                             struct text_slice part, bool keep)
{
    const bool can_fetch = line->length > 0 && source != NULL && source_size(source) > 0;
    line->length += part.length;
    if (!keep || can_fetch) {
        return NULL;
    }
    return buffer_append(&line->text, part.text, part.length) ? NULL : strerror(ENOMEM);
}

const char *open_line_join(struct open_line *line, const struct source *source,
                           struct text_slice *text)
{
    if (line->length == 0) {
        return NULL;
    }
    struct buffer *kept = &line->text;
    const size_t missing = (size_t)line->length - kept->length;
    if (line->length > SIZE_MAX / 2 || !buffer_reserve(kept, missing + text->length)) {
        return strerror(ENOMEM);
    }
    const char *error = missing == 0 ? NULL
                                     : source_fetch(source, kept->data + kept->length, missing,
                                                    line->offset + kept->length);
    kept->length += missing;
    buffer_append(kept, text->text, text->length); /* into the room reserved above */
    *text = (struct text_slice){kept->data, kept->length, line->offset, false};
    return error;
}
