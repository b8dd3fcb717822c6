/* --escapes accepts just the texts that are a row of spellings of bytes, and gives those bytes. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/patterns/notation.h"
#include "fuzz.h"

/* The length of the spelling of `byte` that the text starts with, or 0. */
static size_t spelling_length(const char *text, uint8_t byte)
{
    static const char *const NAMES[256] = {
        [0] = "\\0", ['\n'] = "\\n", ['\r'] = "\\r", ['\t'] = "\\t", ['\\'] = "\\\\"};
    if (text[0] != '\\') {
        return (uint8_t)text[0] == byte;
    }
    if (text[1] != 'x') {
        return NAMES[byte] != NULL && strncmp(text, NAMES[byte], 2) == 0 ? 2 : 0;
    }
    char digits[3];
    snprintf(digits, sizeof digits, "%02x", byte);
    return strncasecmp(text + 2, digits, 2) == 0 ? 4 : 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = string_of((kmp_bytes){data, size});
    uint8_t *bytes = malloc(size + 1);
    REQUIRE(bytes != NULL);
    size_t count = 0;
    const bool valid = parse_escapes(data, size, bytes, &count) == NULL;
    size_t at = 0;
    for (size_t i = 0; i < count; i++) {
        REQUIRE(at < size && spelling_length(text + at, bytes[i]) > 0);
        at += spelling_length(text + at, bytes[i]);
    }
    REQUIRE(valid == (at == size));
    for (int byte = 0; !valid && byte < 256; byte++) {
        REQUIRE(spelling_length(text + at, (uint8_t)byte) == 0);
    }
    free(bytes);
    free(text);
    return 0;
}
