#include "input/mapping.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/bits.h"
#include "base/clock.h"

/* One fault maps at least this much of a cached file. */
enum { FAULT_AROUND = 64 * 1024 };

/* A first fault that takes longer than this waited for the disk, and pread does that better. Later
 * ones must take less than copying would add to reading: none happen in a huge page, and those in
 * small pages take several times as long. */
enum { DISK_NANOSECONDS = 50000, COPY_NANOSECONDS = 1500, TIMED_FAULTS = 2 };

/* Giving pages back interrupts every other thread, so it is done seldom. */
enum { RELEASE_SIZE = 16 << 20 };

/* What the signal handler needs. */
static struct {
    _Atomic(uint8_t *) data;
    atomic_size_t length;
    atomic_size_t page_size;
    atomic_bool failed;
} guarded;

/* A page past the end of a file that shrank, or on a failing disk, raises SIGBUS. With zeros in its
 * place the search can go on to where it checks for failure. POSIX does not list mmap as safe in a
 * handler, but it is a bare system call. */
static void on_bus_error(int signal_number, siginfo_t *info, void *context)
{
    (void)context;
    const int saved_errno = errno;
    uint8_t *data = guarded.data;
    const size_t at = (uintptr_t)info->si_addr - (uintptr_t)data;
    const size_t page = at - at % guarded.page_size;
    const bool ours = info->si_code > 0 && data != NULL && at < guarded.length;
    guarded.failed = true;
    if (!ours || mmap(data + page, guarded.length - page, PROT_READ,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == MAP_FAILED) {
        signal(signal_number, SIG_DFL);
        raise(signal_number);
    }
    errno = saved_errno;
}

void mapping_guard(void)
{
    guarded.page_size = (size_t)sysconf(_SC_PAGESIZE);
    struct sigaction action = {.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO};
    sigemptyset(&action.sa_mask);
    sigaction(SIGBUS, &action, NULL);
    /* A fault kills a thread that has the signal blocked, and masks are inherited. */
    sigaddset(&action.sa_mask, SIGBUS);
    pthread_sigmask(SIG_UNBLOCK, &action.sa_mask, NULL);
}

bool mapping_open(struct mapping *mapping, int fd, uint64_t length)
{
    void *data = length <= SIZE_MAX / 2 ? mmap(NULL, (size_t)length, PROT_READ, MAP_SHARED, fd, 0)
                                        : MAP_FAILED;
    if (data == MAP_FAILED) {
        return false;
    }
    *mapping = (struct mapping){.data = data, .length = (size_t)length};
    guarded.failed = false;
    guarded.length = mapping->length;
    guarded.data = mapping->data;
    return true;
}

void mapping_close(struct mapping *mapping)
{
    if (mapping->data != NULL) {
        guarded.data = NULL;
        munmap(mapping->data, mapping->length);
    }
}

bool mapping_has_failed(const struct mapping *mapping)
{
    return mapping->data != NULL && guarded.failed;
}

bool mapping_is_quick(const struct mapping *mapping, size_t offset)
{
    const volatile uint8_t *data = mapping->data;
    const uint64_t start = clock_now();
    (void)data[offset];
    const uint64_t first = clock_now();
    for (size_t i = 1; i <= TIMED_FAULTS; i++) {
        (void)data[min_size(offset + i * FAULT_AROUND, mapping->length - 1)];
    }
    return first - start < DISK_NANOSECONDS &&
           clock_now() - first < (uint64_t)TIMED_FAULTS * COPY_NANOSECONDS;
}

void mapping_release(struct mapping *mapping, size_t offset)
{
    const size_t end = offset - offset % RELEASE_SIZE;
    if (mapping->data != NULL && end > mapping->released) {
        madvise(mapping->data + mapping->released, end - mapping->released, MADV_DONTNEED);
        mapping->released = end;
    }
}
