/* --range against strtoull and checked arithmetic. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cli/patterns/notation.h"
#include "fuzz.h"

/* Leaves *size alone if the text is empty. */
static bool read_size(char *text, uint64_t *size)
{
    if (!isdigit((uint8_t)*text)) {
        return *text == '\0';
    }
    const unsigned long long number = strtoull(text, &text, 10);
    const int suffix = tolower((uint8_t)*text);
    const int64_t unit = suffix == 'k'   ? 1 << 10
                         : suffix == 'm' ? 1 << 20
                         : suffix == 'g' ? 1 << 30
                                         : 1;
    int64_t product = 0;
    const bool overflows = __builtin_mul_overflow(number, unit, &product);
    *size = (uint64_t)product;
    return !overflows && text[unit > 1] == '\0';
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = string_of((kmp_bytes){data, size});
    uint64_t from = 1;
    uint64_t to = 1;
    const bool accepted = parse_range(text, &from, &to) == NULL;

    char *second = text;
    char *first = strsep(&second, ":");
    uint64_t wanted_from = 0;
    uint64_t wanted_to = UINT64_MAX;
    REQUIRE(accepted == (second != NULL && read_size(first, &wanted_from) &&
                         read_size(second, &wanted_to) && wanted_from <= wanted_to));
    REQUIRE(!accepted || (from == wanted_from && to == wanted_to));
    free(text);
    return 0;
}
