/* The types of file that -t knows. Their names are those that ripgrep's users type. */
#ifndef CLI_CONFIGURE_FILE_TYPES_H
#define CLI_CONFIGURE_FILE_TYPES_H

#include <stdio.h>

#include "walk/globs.h"

/* Adds the globs of a type, or of "all". Returns NULL or what is wrong. */
const char *file_type_add(struct path_globs *globs, const char *name, bool excludes);

void print_file_types(FILE *out);

#endif
