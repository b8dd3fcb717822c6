#include "input/mapping.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/bits.h"
#include "base/platform.h"

/* A first fault that takes as long as DISK_COPIES copies has waited for the disk, and pread does
 * that better. The next TIMED_FAULTS touches must take under half the time of copying: in a huge
 * page they cause no fault, and in small pages they take several times as long as a copy. */
enum { DISK_COPIES = 24, TIMED_FAULTS = 2 };

/* Giving pages back interrupts every other thread, so it is done seldom. */
enum { RELEASE_SIZE = 16 << 20 };

/* Each thread has at most one mapping. */
enum { MAX_MAPPINGS = 256 };

/* What the signal handler needs to know of a mapping. */
struct guard {
    _Atomic(uint8_t *) data;
    atomic_size_t length;
    atomic_bool taken;
    atomic_bool failed;
};

static struct guard guards[MAX_MAPPINGS];
static atomic_size_t page_size;

/* Replaces the guard's mapping with zeros from `address` on. Returns false if the address is not in
 * it, or that fails. */
static bool zero_fill(struct guard *guard, const void *address)
{
    uint8_t *data = guard->data;
    const size_t length = guard->length;
    const size_t at = (uintptr_t)address - (uintptr_t)data;
    /* `data` is loaded twice, in case another thread has reused the guard since the first time. */
    if (data == NULL || at >= length || data != guard->data) {
        return false;
    }
    const size_t page = at - at % page_size;
    guard->failed = true;
    return pages_replace_with_zeros(data + page, length - page);
}

/* A page past the end of a file that shrank, or on a failing disk, raises SIGBUS. With zeros in its
 * place the search can go on to where it checks for failure. */
static void on_bus_error(int signal_number, siginfo_t *info, void *context)
{
    (void)context;
    const int saved_errno = errno;
    bool handled = false;
    /* A positive si_code means a fault, and not a signal that a process has sent. */
    for (size_t i = 0; i < MAX_MAPPINGS && info->si_code > 0 && !handled; i++) {
        handled = zero_fill(&guards[i], info->si_addr);
    }
    if (!handled) {
        signal(signal_number, SIG_DFL);
        raise(signal_number);
    }
    errno = saved_errno;
}

void mapping_install_handler(void)
{
    page_size = (size_t)sysconf(_SC_PAGESIZE);
    struct sigaction action = {.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO};
    sigemptyset(&action.sa_mask);
    sigaction(SIGBUS, &action, NULL);
    /* A fault kills a thread that has the signal blocked, and masks are inherited. */
    sigaddset(&action.sa_mask, SIGBUS);
    pthread_sigmask(SIG_UNBLOCK, &action.sa_mask, NULL);
}

static struct guard *take_guard(void)
{
    for (size_t i = 0; i < MAX_MAPPINGS; i++) {
        if (!atomic_exchange(&guards[i].taken, true)) {
            return &guards[i];
        }
    }
    return NULL;
}

bool mapping_open(struct mapping *mapping, int fd, uint64_t length)
{
    struct guard *guard = length <= SIZE_MAX / 2 ? take_guard() : NULL;
    if (guard == NULL) {
        return false;
    }
    void *data = mmap(NULL, (size_t)length, PROT_READ, MAP_SHARED, fd, 0);
    if (data == MAP_FAILED) {
        guard->taken = false;
        return false;
    }
    *mapping = (struct mapping){.data = data, .length = (size_t)length, .guard = guard};
    guard->failed = false;
    guard->length = mapping->length;
    guard->data = mapping->data;
    return true;
}

void mapping_close(struct mapping *mapping)
{
    if (mapping->data != NULL) {
        mapping->guard->data = NULL;
        mapping->guard->taken = false;
        munmap(mapping->data, mapping->length);
    }
}

bool mapping_has_failed(const struct mapping *mapping)
{
    return mapping->data != NULL && mapping->guard->failed;
}

bool mapping_is_faster(const struct mapping *mapping, size_t offset, uint64_t copy_time)
{
    const volatile uint8_t *data = mapping->data;
    const uint64_t start = clock_now();
    (void)data[offset];
    const uint64_t first = clock_now();
    for (size_t i = 1; i <= TIMED_FAULTS; i++) {
        (void)data[min_size(offset + i * MAPPING_FAULT_SIZE, mapping->length - 1)];
    }
    return first - start < DISK_COPIES * copy_time &&
           clock_now() - first < TIMED_FAULTS * copy_time / 2;
}

void mapping_release(struct mapping *mapping, size_t offset)
{
    const size_t end = offset - offset % RELEASE_SIZE;
    if (mapping->data != NULL && end > mapping->released) {
        pages_release(mapping->data + mapping->released, end - mapping->released);
        mapping->released = end;
    }
}
