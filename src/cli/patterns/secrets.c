#include "cli/patterns/secrets.h"

#include "base/utf8.h"
#include "cli/patterns/dotenv.h"
#include "cli/patterns/list.h"
#include "match/matcher.h"

/* Logs indent the lines of a long secret, or put the time in front, so each line is sought by
 * itself too. A shorter line than this, such as the closing brace of some JSON, would blot out
 * other text. */
enum { LEAST_SECRET_LINE = 12 };

static bool add_lines_of_secret(const struct loader *loader, kmp_bytes secret)
{
    const uint8_t *text = secret.data;
    for (size_t start = 0, end = 0; start < secret.length; start = ++end) {
        while (end < secret.length && text[end] != '\n' && text[end] != '\r') {
            end++;
        }
        const kmp_bytes line = trim_blanks((kmp_bytes){text + start, end - start});
        if (line.length >= LEAST_SECRET_LINE && !loader_add(loader, line, line)) {
            return false;
        }
    }
    return true;
}

bool add_secret(const struct loader *loader, kmp_bytes secret, kmp_bytes core)
{
    const bool is_binary = bytes_hold(core, 0);
    const bool has_lines = !is_binary && (bytes_hold(core, '\n') || bytes_hold(core, '\r'));
    core = core.length == 0 || is_binary ? secret : core;
    console_hint(loader->console, hint_for_secret(core, LONGEST_RESPELLED), NULL);
    return loader_add(loader, core, core) && (!has_lines || add_lines_of_secret(loader, core));
}

/* Keeps the `length` bytes that lie just past the end of the values, and adds them as a secret. */
static bool add_value(const struct loader *loader, size_t length)
{
    struct buffer *values = &loader->text->values;
    const kmp_bytes core = trim_blanks((kmp_bytes){values->data + values->length, length});
    values->length += length;
    return core.length < LEAST_GUESSED_SECRET || add_secret(loader, core, core);
}

static bool add_copy(const struct loader *loader, kmp_bytes value)
{
    const struct buffer *values = &loader->text->values;
    memcpy(values->data + values->length, value.data, value.length);
    return add_value(loader, value.length);
}

/* Adds the decoded value, which lies just past the end of the values, and then each other reading
 * that differs. */
static bool add_readings(const struct loader *loader, const struct assignment *assignment)
{
    struct buffer *values = &loader->text->values;
    const kmp_bytes read = {values->data + values->length, assignment->read_length};
    if (!add_value(loader, read.length)) {
        return false;
    }
    return (bytes_equal(read, assignment->written) || add_copy(loader, assignment->written)) &&
           (assignment->lenient.length == assignment->written.length ||
            add_copy(loader, assignment->lenient));
}

bool add_assigned_values(struct loader *loader)
{
    const struct buffer *list = &loader->text->written;
    struct buffer *values = &loader->text->values;
    if (!bytes_hold(buffer_bytes(list), '=')) {
        return true;
    }
    /* The values must not move, and each of the three readings is no longer than its lines. */
    if (!buffer_reserve(values, 3 * list->length)) {
        return console_out_of_memory(loader->console);
    }
    struct dotenv_reader reader = {.text = buffer_bytes(list)};
    struct line_reader lines = lines_of(list, false);
    size_t assignments = 0;
    size_t other_lines = 0;
    for (kmp_bytes line; next_line(&lines, &line);) {
        const size_t at = (size_t)((const uint8_t *)line.data - list->data);
        const kmp_bytes core = trim_blanks(line);
        struct assignment assignment;
        if (!dotenv_read(&reader, at, values->data + values->length, &assignment)) {
            if (core.length > 0 && *(const uint8_t *)core.data != '#') {
                other_lines++;
            }
            continue;
        }
        if (!add_readings(loader, &assignment)) {
            return false;
        }
        assignments++;
        lines.next = list->data + assignment.end;
    }
    loader->is_dotenv = assignments > 0 && other_lines == 0;
    return true;
}

bool is_secret_line(const struct loader *loader, kmp_bytes line)
{
    if (!loader->is_dotenv) {
        return true;
    }
    const bool may_be_listed = *(const uint8_t *)line.data == '#' || bytes_hold(line, '=');
    return !dotenv_is_plain_comment(line) && (may_be_listed || line.length >= LEAST_GUESSED_SECRET);
}
