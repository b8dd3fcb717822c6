#include "base/pipe.h"

#include <fcntl.h>

/* The most that Linux grants without privilege. */
enum { PIPE_SIZE = 1 << 20 };

void pipe_enlarge(int fd)
{
#ifdef F_SETPIPE_SZ
    const int size = fcntl(fd, F_GETPIPE_SZ);
    if (size > 0 && size < PIPE_SIZE) {
        fcntl(fd, F_SETPIPE_SZ, PIPE_SIZE);
    }
#else
    (void)fd;
#endif
}
