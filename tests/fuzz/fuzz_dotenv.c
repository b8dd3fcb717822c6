/* The reader of dotenv files: it stays within its text, and reads back what has been quoted. */
#include <stdlib.h>

#include "cli/patterns/dotenv.h"
#include "fuzz.h"

static void check_any_text(kmp_bytes text)
{
    const uint8_t *bytes = text.data;
    struct dotenv_reader reader = {.text = text};
    for (size_t at = 0; at < text.length;) {
        uint8_t *out = malloc(text.length - at);
        REQUIRE(out != NULL);
        struct assignment assignment;
        if (dotenv_read(&reader, at, out, &assignment)) {
            const size_t start = (size_t)((const uint8_t *)assignment.written.data - bytes);
            REQUIRE(at < start && start + assignment.written.length <= assignment.end);
            REQUIRE(assignment.end == text.length || bytes[assignment.end - 1] == '\n');
            REQUIRE(assignment.read_length < assignment.end - at);
            at = assignment.end;
        } else {
            const uint8_t *newline = memchr(bytes + at, '\n', text.length - at);
            at = newline != NULL ? (size_t)(newline - bytes) + 1 : text.length;
        }
        free(out);
    }
}

static void check_quoted(kmp_bytes value)
{
    struct buffer line = {0};
    REQUIRE(buffer_append_string(&line, "export A=\""));
    for (size_t i = 0; i < value.length; i++) {
        const uint8_t byte = ((const uint8_t *)value.data)[i];
        REQUIRE((byte != '"' && byte != '\\') || buffer_append(&line, "\\", 1));
        REQUIRE(buffer_append(&line, &byte, 1));
    }
    REQUIRE(buffer_append_string(&line, "\" # a note\n"));
    uint8_t *out = malloc(line.length);
    struct assignment assignment;
    REQUIRE(out != NULL);
    REQUIRE(dotenv_read(&(struct dotenv_reader){.text = buffer_bytes(&line)}, 0, out, &assignment));
    REQUIRE(assignment.end == line.length);
    REQUIRE(bytes_equal((kmp_bytes){out, assignment.read_length}, value));
    free(out);
    buffer_free(&line);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_any_text((kmp_bytes){data, size});
    check_quoted((kmp_bytes){data, size});
    return 0;
}
