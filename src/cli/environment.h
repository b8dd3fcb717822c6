/* What the process finds around it. */
#ifndef CLI_ENVIRONMENT_H
#define CLI_ENVIRONMENT_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

enum destination { TO_FILE, TO_TERMINAL, TO_PIPE, TO_NOWHERE, TO_OTHER };

struct environment {
    bool utf8;
    enum destination destination; /* of standard output */
    struct stat output;           /* if that is a file */
};

/* Also adopts the user's locale for characters. */
void environment_survey(struct environment *environment);

/* Whether `fd` is a terminal that understands escape sequences. */
bool is_capable_terminal(int fd);

/* The width of the terminal on standard output, or 0. */
size_t terminal_width(void);

#endif
