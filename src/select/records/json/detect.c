/* Telling JSON Lines from other text, and from JSON that is not in lines. */
#include <stdlib.h>

#include "select/records/json/json.h"
#include "select/records/json/parser.h"

bool json_starts_object(const uint8_t *text, size_t length)
{
    const size_t end = find_byte(text, '\n', 0, length);
    size_t at = json_skip_blanks(text, utf8_bom_length(text, end), end);
    if (at == end || text[at] != '{') {
        return false;
    }
    at = json_skip_blanks(text, at + 1, end);
    return at < end && (text[at] == '"' || text[at] == '}');
}

/* How many lines have something other than blanks in [at, end). */
static size_t count_filled_lines(const uint8_t *text, size_t at, size_t end)
{
    size_t count = 0;
    for (; (at = json_skip_blanks(text, at, end)) < end; count++) {
        at = past_newline(text, end, at);
    }
    return count;
}

enum json_document json_find_document(const struct text_kernels *kernels, struct segment sample)
{
    /* A log line that was cut short, such as {"a": alone, takes the object on the next line for its
     * value. So an incomplete value must span three lines to count as a document. */
    enum { TELLING_LINES = 3 };
    const uint8_t *text = sample.text;
    const size_t start = json_skip_blanks(text, segment_bom_length(sample), sample.length);
    if (start == sample.length || (text[start] != '{' && text[start] != '[')) {
        return JSON_NO_DOCUMENT;
    }
    uint64_t *quotes = calloc(masks_for(sample.length) + 1, sizeof *quotes);
    if (quotes == NULL) { /* indexing the sample will fail too, and report that */
        return JSON_NO_DOCUMENT;
    }
    kernels->mark_bytes(text, sample.length, '"', '\\', quotes);
    struct json_parser parser = {.text = text, .quotes = quotes, .at = start, .end = sample.length};
    const bool is_valid = json_parse(&parser);
    free(quotes);

    const size_t lines = count_filled_lines(text, start, parser.at);
    if (is_valid) {
        const bool lists_objects =
            text[start] == '[' && find_byte(text, '{', start, parser.at) < parser.at;
        const bool is_alone = parser.at == sample.length;
        return lines > 1 || (lists_objects && is_alone) ? JSON_DOCUMENT : JSON_NO_DOCUMENT;
    }
    if (lines >= TELLING_LINES) {
        return JSON_DOCUMENT;
    }
    return parser.at == sample.length && !sample.is_whole ? JSON_MAYBE_DOCUMENT : JSON_NO_DOCUMENT;
}
