#include "cli/configure/environment.h"

#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/bits.h"

static enum destination classify(struct stat *status)
{
    if (fstat(STDOUT_FILENO, status) != 0) {
        return TO_OTHER;
    }
    if (!S_ISCHR(status->st_mode)) {
        if (S_ISREG(status->st_mode)) {
            return TO_FILE;
        }
        return S_ISFIFO(status->st_mode) || S_ISSOCK(status->st_mode) ? TO_PIPE : TO_OTHER;
    }
    struct stat null;
    if (stat("/dev/null", &null) == 0 && S_ISCHR(null.st_mode) && null.st_rdev == status->st_rdev) {
        return TO_NOWHERE;
    }
    return isatty(STDOUT_FILENO) ? TO_TERMINAL : TO_OTHER;
}

void reserve_standard_descriptors(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0) {
            /* open takes the lowest free number, which is `fd`. The mode is the wrong one for the
             * stream, so that its use still fails. */
            if (fd == STDIN_FILENO) {
                open("/dev/null", O_WRONLY);
            } else {
                open("/", O_RDONLY);
            }
        }
    }
}

/* The value of the variable that decides on characters, or "". */
static const char *locale_name(void)
{
    const char *const values[] = {getenv("LC_ALL"), getenv("LC_CTYPE"), getenv("LANG")};
    for (size_t i = 0; i < LENGTH_OF(values); i++) {
        if (values[i] != NULL && values[i][0] != '\0') {
            return values[i];
        }
    }
    return "";
}

/* The codeset follows a dot, or is all of the name, as macOS passes it on through ssh. */
static bool says_utf8(const char *locale)
{
    const char *dot = strchr(locale, '.');
    const char *codeset = dot != NULL ? dot + 1 : locale;
    return strncasecmp(codeset, "UTF-8", 5) == 0 || strncasecmp(codeset, "UTF8", 4) == 0;
}

static bool locale_is_utf8(void)
{
    return strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
}

/* Returns false if memory runs out. A locale that is not installed changes nothing. */
static bool try_locale(const char *name)
{
    errno = 0;
    return setlocale(LC_CTYPE, name) != NULL || errno != ENOMEM;
}

static bool adopt_locale(bool needs_utf8)
{
    static const char *const STAND_INS[] = {"C.UTF-8", "en_US.UTF-8"};
    bool fine = try_locale("");
    for (size_t i = 0; fine && needs_utf8 && !locale_is_utf8() && i < LENGTH_OF(STAND_INS); i++) {
        fine = try_locale(STAND_INS[i]);
    }
    return fine;
}

bool environment_init(struct environment *environment, bool uses_locale, bool needs_utf8)
{
    const char *locale = locale_name();
    const bool is_loaded = uses_locale || !says_utf8(locale);
    if (is_loaded && !adopt_locale(needs_utf8 || says_utf8(locale))) {
        return false;
    }
    const char *buffering = getenv("_STDBUF_O");
    environment->utf8 = !is_loaded || locale_is_utf8();
    environment->lacks_locale = locale[0] == '\0' && !environment->utf8;
    environment->wants_lines_unbuffered =
        buffering != NULL && (strcmp(buffering, "L") == 0 || strcmp(buffering, "0") == 0);
    environment->destination = classify(&environment->output);
    return true;
}

bool is_capable_terminal(int fd)
{
    const char *type = getenv("TERM");
    return type != NULL && strcmp(type, "dumb") != 0 && isatty(fd);
}
