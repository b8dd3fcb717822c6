/* Preloaded into the program, this makes chosen calls to the C library go wrong.
 *
 * FAULT_CALLS   the kinds of call to count, from: alloc open stat list read write map dup
 *               spawn locale
 * FAULT_FIRST   the number of the first call to strike, from 1
 * FAULT_PERIOD  and then strike every so many; 0 for only once
 * FAULT_ERRNO   a struck call fails with this error,
 * FAULT_BYTES   or moves no more than so many bytes,
 * FAULT_COMMAND or goes ahead after this shell command has run
 * FAULT_LOG     a file that the first strike creates */
#undef _FILE_OFFSET_BITS
#undef _FORTIFY_SOURCE

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* The C library's headers name parameters in their own way. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

#define REAL(name) (__extension__(__typeof__(&(name))) dlsym(RTLD_NEXT, #name))

/* dlsym may allocate, so it cannot be asked for these. */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static struct {
    const char *calls;
    size_t first;
    size_t period;
    int error;
    size_t bytes;
    const char *command;
    const char *log;
    atomic_size_t count;
} fault;

static size_t number_in(const char *variable)
{
    const char *value = getenv(variable);
    return value != NULL ? strtoul(value, NULL, 10) : 0;
}

__attribute__((constructor)) static void configure(void)
{
    unsetenv("LD_PRELOAD"); /* spares the decompressors, and the command */
    fault.first = number_in("FAULT_FIRST");
    fault.period = number_in("FAULT_PERIOD");
    fault.error = (int)number_in("FAULT_ERRNO");
    fault.bytes = number_in("FAULT_BYTES");
    fault.command = getenv("FAULT_COMMAND");
    fault.log = getenv("FAULT_LOG");
    fault.calls = getenv("FAULT_CALLS");
}

static bool strikes(const char *kind)
{
    if (fault.calls == NULL || strstr(fault.calls, kind) == NULL) {
        return false;
    }
    const size_t number = ++fault.count;
    if (number != fault.first) {
        return number > fault.first && fault.period > 0 &&
               (number - fault.first) % fault.period == 0;
    }
    const int saved_errno = errno;
    if (mknod(fault.log, S_IFREG | 0600, 0) != 0 ||
        (fault.command != NULL && system(fault.command) != 0)) { /* NOLINT(cert-env33-c) */
        abort();
    }
    errno = saved_errno;
    return true;
}

/* Says whether this call is to fail, and may lower the number of bytes that it asks for. */
static bool fails_or_shortens(const char *kind, size_t *size)
{
    if (!strikes(kind)) {
        return false;
    }
    if (fault.bytes > 0 && fault.bytes < *size) {
        *size = fault.bytes;
    }
    errno = fault.error != 0 ? fault.error : errno;
    return fault.error != 0;
}

static bool fails(const char *kind)
{
    return fails_or_shortens(kind, &(size_t){0});
}

void *malloc(size_t size)
{
    return fails("alloc") ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    return fails("alloc") ? NULL : __libc_calloc(count, size);
}

void *realloc(void *block, size_t size)
{
    return fails("alloc") ? NULL : __libc_realloc(block, size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
    return fails("alloc") ? NULL : __libc_memalign(alignment, size);
}

/* It fails as a whole. When some of its allocations fail, glibc says ENOENT, and no program can
 * tell that from a locale that is not installed. */
char *setlocale(int category, const char *name)
{
    if (fails("locale")) {
        return NULL;
    }
    const char *calls = fault.calls;
    fault.calls = NULL;
    char *result = REAL(setlocale)(category, name);
    fault.calls = calls;
    return result;
}

/* The program creates no file, so these two never get a mode. */
int open64(const char *path, int flags, ...)
{
    return fails("open") ? -1 : REAL(open64)(path, flags);
}

int openat64(int directory, const char *path, int flags, ...)
{
    return fails("open") ? -1 : REAL(openat64)(directory, path, flags);
}

int fstat64(int fd, struct stat64 *status)
{
    return fails("stat") ? -1 : REAL(fstat64)(fd, status);
}

int stat64(const char *path, struct stat64 *status)
{
    return fails("stat") ? -1 : REAL(stat64)(path, status);
}

int fstatat64(int directory, const char *path, struct stat64 *status, int flags)
{
    return fails("stat") ? -1 : REAL(fstatat64)(directory, path, status, flags);
}

struct dirent64 *readdir64(DIR *directory)
{
    return fails("list") ? NULL : REAL(readdir64)(directory);
}

ssize_t read(int fd, void *data, size_t size)
{
    return fails_or_shortens("read", &size) ? -1 : REAL(read)(fd, data, size);
}

ssize_t pread64(int fd, void *data, size_t size, off64_t offset)
{
    return fails_or_shortens("read", &size) ? -1 : REAL(pread64)(fd, data, size, offset);
}

ssize_t write(int fd, const void *data, size_t size)
{
    return fails_or_shortens("write", &size) ? -1 : REAL(write)(fd, data, size);
}

void *mmap64(void *address, size_t size, int protection, int flags, int fd, off64_t offset)
{
    return fd >= 0 && fails("map") ? MAP_FAILED
                                   : REAL(mmap64)(address, size, protection, flags, fd, offset);
}

int fcntl64(int fd, int command, ...)
{
    va_list arguments;
    va_start(arguments, command);
    void *argument = va_arg(arguments, void *); /* as the C library itself takes it */
    va_end(arguments);
    return command == F_DUPFD_CLOEXEC && fails("dup") ? -1 : REAL(fcntl64)(fd, command, argument);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                   void *argument)
{
    return fails("spawn") ? fault.error : REAL(pthread_create)(thread, attributes, run, argument);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
