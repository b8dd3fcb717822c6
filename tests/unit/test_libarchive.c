/* Holds our declarations of libarchive's functions and constants against its own headers. It is a
 * program of its own, since the other unit tests need no such header. */
#include <archive.h>
#include <archive_entry.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "input/archive/libarchive.h"

#define SAME_VALUE(name, value) {#name, (name) == (value)},
#define SAME_TYPE(result, name, ...)                                                               \
    {#name, __builtin_types_compatible_p(__typeof__(name), result(__VA_ARGS__))},

static const struct {
    const char *name;
    bool agrees;
} DECLARATIONS[] = {LIBARCHIVE_CONSTANTS(SAME_VALUE) LIBARCHIVE_FUNCTIONS(SAME_TYPE)};

int main(void)
{
    int status = EXIT_SUCCESS;
    for (size_t i = 0; i < sizeof DECLARATIONS / sizeof *DECLARATIONS; i++) {
        if (!DECLARATIONS[i].agrees) {
            printf("%s differs in %s\n", DECLARATIONS[i].name, ARCHIVE_VERSION_STRING);
            status = EXIT_FAILURE;
        }
    }
    return status;
}
