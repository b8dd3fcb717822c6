#include "cli/environment.h"

#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static enum destination classify(struct stat *status)
{
    if (fstat(STDOUT_FILENO, status) != 0) {
        return TO_OTHER;
    }
    if (!S_ISCHR(status->st_mode)) {
        const bool is_pipe = S_ISFIFO(status->st_mode) || S_ISSOCK(status->st_mode);
        return S_ISREG(status->st_mode) ? TO_FILE : is_pipe ? TO_PIPE : TO_OTHER;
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
            open("/", O_PATH); /* which takes the lowest free number */
        }
    }
}

bool environment_survey(struct environment *environment)
{
    errno = 0;
    if (setlocale(LC_CTYPE, "") == NULL && errno == ENOMEM) {
        return false;
    }
    environment->utf8 = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
    environment->destination = classify(&environment->output);
    return true;
}

bool is_capable_terminal(int fd)
{
    const char *type = getenv("TERM");
    return type != NULL && strcmp(type, "dumb") != 0 && isatty(fd);
}

size_t terminal_width(void)
{
    struct winsize size;
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}
