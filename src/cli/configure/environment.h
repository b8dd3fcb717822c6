/* The locale and the standard streams. */
#ifndef CLI_CONFIGURE_ENVIRONMENT_H
#define CLI_CONFIGURE_ENVIRONMENT_H

#include <stdbool.h>
#include <sys/stat.h>

enum destination { TO_FILE, TO_TERMINAL, TO_PIPE, TO_NOWHERE, TO_OTHER };

/* The locale, and where the output goes. */
struct environment {
    bool utf8;
    bool lacks_locale;            /* no variable names one, and text is taken as bytes */
    bool wants_lines_unbuffered;  /* as stdbuf -oL and -o0 ask */
    enum destination destination; /* of standard output */
    struct stat output;           /* if that is a file */
};

/* Occupies any closed standard descriptor with one on which its use fails, so that no
 * file that is opened later is taken for it. */
void reserve_standard_descriptors(void);

/* Fills in `environment`, and adopts the user's locale for characters, or one in UTF-8 if
 * `needs_utf8`. Loading a locale takes a tenth of a short search, so that is left out if its name
 * says UTF-8 and `uses_locale` is false. Returns false if memory runs out. */
bool environment_init(struct environment *environment, bool uses_locale, bool needs_utf8);

/* Whether `fd` is a terminal that understands escape sequences. */
bool is_capable_terminal(int fd);

#endif
