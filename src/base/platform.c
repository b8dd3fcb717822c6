#include "base/platform.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#if defined(__GLIBC__) && !defined(KMPGREP_POSIX)
#include <malloc.h>
#endif

#include "base/bits.h"

/* The first few functions use features that most systems have, and each tests for its own by a
 * macro. */

mode_t entry_type(const struct dirent *entry)
{
#ifdef DTTOIF
    return (mode_t)DTTOIF(entry->d_type);
#else
    (void)entry;
    return 0;
#endif
}

size_t terminal_width(int fd)
{
#if defined(TIOCGWINSZ) && !defined(KMPGREP_POSIX)
    struct winsize size;
    return ioctl(fd, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
#else
    (void)fd;
    return 0;
#endif
}

/* POSIX does not list mmap as safe in a signal handler, but it is a bare system call. */
bool pages_replace_with_zeros(void *start, size_t length)
{
#if defined(MAP_ANON) && !defined(KMPGREP_POSIX)
    return mmap(start, length, PROT_READ, MAP_PRIVATE | MAP_FIXED | MAP_ANON, -1, 0) != MAP_FAILED;
#else
    const int fd = open("/dev/zero", O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        return false;
    }
    const bool mapped =
        mmap(start, length, PROT_READ, MAP_PRIVATE | MAP_FIXED, fd, 0) != MAP_FAILED;
    close(fd);
    return mapped;
#endif
}

void find_hole(int fd, uint64_t from, uint64_t size, uint64_t *start, uint64_t *end)
{
    *start = *end = size;
#ifdef SEEK_HOLE
    const off_t hole = lseek(fd, (off_t)from, SEEK_HOLE);
    const off_t data = hole >= 0 && (uint64_t)hole < size ? lseek(fd, hole, SEEK_DATA) : 0;
    if (data > hole && hole >= 0) {
        *start = (uint64_t)hole;
        *end = min_u64((uint64_t)data, size);
    } else if (data < 0 && errno == ENXIO) { /* no data follows */
        *start = (uint64_t)hole;
    }
#else
    (void)fd;
    (void)from;
#endif
}

void keep_freed_memory(void)
{
#ifdef M_TRIM_THRESHOLD
    enum { LEAST_MAPPED = 1 << 20, MOST_KEPT = 2 << 20 };
    mallopt(M_MMAP_THRESHOLD, LEAST_MAPPED);
    mallopt(M_TRIM_THRESHOLD, MOST_KEPT);
#endif
}

static size_t online_count(void)
{
#ifdef _SC_NPROCESSORS_ONLN
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
#else
    return 1;
#endif
}

#if defined(__linux__) && !defined(KMPGREP_POSIX)

const uint8_t *find_last_byte(const uint8_t *text, int byte, size_t length)
{
    return memrchr(text, byte, length);
}

int open_to_search(int dir_fd, const char *path)
{
    return openat(dir_fd, path, O_PATH | O_DIRECTORY | O_CLOEXEC);
}

bool pipe_open(int ends[2])
{
    return pipe2(ends, O_CLOEXEC) == 0;
}

void pipe_enlarge(int fd)
{
    enum { PIPE_SIZE = 1 << 20 }; /* the most that Linux grants without privilege */
    const int size = fcntl(fd, F_GETPIPE_SZ);
    if (size > 0 && size < PIPE_SIZE) {
        fcntl(fd, F_SETPIPE_SZ, PIPE_SIZE);
    }
}

uint64_t disk_reads(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 ? (uint64_t)usage.ru_inblock : 0;
}

void file_prefetch(int fd, size_t length)
{
    posix_fadvise(fd, 0, (off_t)length, POSIX_FADV_WILLNEED);
}

void file_advise_sequential(int fd)
{
    posix_fadvise(fd, 0, 0, POSIX_FADV_SEQUENTIAL);
}

void pages_release(void *start, size_t length)
{
    madvise(start, length, MADV_DONTNEED);
}

/* Stores the processors that the process may use. Those are the main thread's, which
 * processor_send_away never narrows. */
static bool get_allowed(cpu_set_t *allowed)
{
    return sched_getaffinity(getpid(), sizeof *allowed, allowed) == 0;
}

size_t processor_count(void)
{
    cpu_set_t allowed;
    return get_allowed(&allowed) ? (size_t)CPU_COUNT(&allowed) : online_count();
}

size_t processor_quota(void)
{
    return cpu_quota("");
}

void processor_send_away(pthread_t thread)
{
    cpu_set_t others;
    const int own = sched_getcpu();
    if (own >= 0 && get_allowed(&others) && CPU_COUNT(&others) > 1) {
        CPU_CLR((size_t)own, &others);
        pthread_setaffinity_np(thread, sizeof others, &others);
    }
}

void processor_release(void)
{
    cpu_set_t allowed;
    if (get_allowed(&allowed)) {
        sched_setaffinity(0, sizeof allowed, &allowed);
    }
}

#else

extern char **environ;

const uint8_t *find_last_byte(const uint8_t *text, int byte, size_t length)
{
    while (length > 0 && text[length - 1] != byte) {
        length--;
    }
    return length > 0 ? text + length - 1 : NULL;
}

int open_to_search(int dir_fd, const char *path)
{
#ifdef O_SEARCH
    return openat(dir_fd, path, O_SEARCH | O_DIRECTORY | O_CLOEXEC);
#else
    return openat(dir_fd, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
#endif
}

bool pipe_open(int ends[2])
{
    return pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
           fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
}

void pipe_enlarge(int fd)
{
    (void)fd;
}

uint64_t disk_reads(void)
{
    return 0;
}

void file_prefetch(int fd, size_t length)
{
    (void)fd, (void)length;
}

void file_advise_sequential(int fd)
{
    (void)fd;
}

void pages_release(void *start, size_t length)
{
    posix_madvise(start, length, POSIX_MADV_DONTNEED);
}

size_t processor_count(void)
{
    return online_count();
}

size_t processor_quota(void)
{
    return SIZE_MAX;
}

void processor_send_away(pthread_t thread)
{
    (void)thread;
}

void processor_release(void)
{
}

#endif

char **process_environment(void)
{
    return environ;
}
