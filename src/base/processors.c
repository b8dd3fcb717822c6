#include "base/processors.h"

#include <sched.h>
#include <stdbool.h>
#include <unistd.h>

static size_t online_count(void)
{
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

#ifdef __linux__

/* The main thread's set is never narrowed, so it stands for the process's. */
static bool get_allowed(cpu_set_t *allowed)
{
    return sched_getaffinity(getpid(), sizeof *allowed, allowed) == 0;
}

size_t processor_count(void)
{
    cpu_set_t allowed;
    return get_allowed(&allowed) ? (size_t)CPU_COUNT(&allowed) : online_count();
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

size_t processor_count(void)
{
    return online_count();
}

void processor_send_away(pthread_t thread)
{
    (void)thread;
}

void processor_release(void)
{
}

#endif
