/* --hex accepts just pairs of digits between blanks, and reads each as strtoul does. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cli/patterns/notation.h"
#include "fuzz.h"

static bool read_hex(const uint8_t *text, size_t length, uint8_t *bytes, size_t *count)
{
    char pair[3] = {0};
    size_t digits = 0;
    for (size_t i = 0; i < length; i++) {
        if (isxdigit(text[i])) {
            pair[digits % 2] = (char)text[i];
            bytes[digits++ / 2] = (uint8_t)strtoul(pair, NULL, 16);
        } else if (digits % 2 == 1 || !(isblank(text[i]) || text[i] == '\r')) {
            return false;
        }
    }
    *count = digits / 2;
    return digits % 2 == 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t *bytes = malloc(size / 2 + 1);
    uint8_t *wanted = malloc(size / 2 + 1);
    REQUIRE(bytes != NULL && wanted != NULL);
    size_t count = 0;
    size_t wanted_count = 0;
    const bool valid = read_hex(data, size, wanted, &wanted_count);
    REQUIRE((parse_hex(data, size, bytes, &count) == NULL) == valid);
    REQUIRE(!valid || (count == wanted_count && memcmp(bytes, wanted, count) == 0));
    free(bytes);
    free(wanted);
    return 0;
}
