/* The clock, and everything that is particular to Linux or GNU, each with a fallback that needs
 * only POSIX. Defining KMPGREP_POSIX chooses the fallbacks on any system. */
#ifndef BASE_PLATFORM_H
#define BASE_PLATFORM_H

#include <dirent.h>
#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>
#include <time.h>

#ifdef __APPLE__
#define SHARED_LIBRARY(name, version) "lib" name "." version ".dylib"
#else
#define SHARED_LIBRARY(name, version) "lib" name ".so." version
#endif

/* The last `byte` in `text`, or NULL. */
const uint8_t *find_last_byte(const uint8_t *text, int byte, size_t length);

/* Opens a directory only to reach what is in it, if possible without permission to list it. */
int open_to_search(int dir_fd, const char *path);

/* The S_IFMT bits of a directory's entry, or 0 if only stat can tell. */
mode_t entry_type(const struct dirent *entry);

/* Opens a pipe that exec closes. The fallback takes two steps, so no thread may start a program
 * meanwhile. Returns false and sets errno on failure. */
bool pipe_open(int ends[2]);

/* Enlarges the buffer of `fd`, if it is a pipe and the system agrees. With the usual 64 KiB, writer
 * and reader spend much of their time waking each other. */
void pipe_enlarge(int fd);

/* The first hole in [from, size) of a file, as [*start, *end). Both are `size` if there is none, or
 * the system cannot tell. It may move the descriptor's offset. */
void find_hole(int fd, uint64_t from, uint64_t size, uint64_t *start, uint64_t *end);

/* A count that grows whenever the process reads from a disk, and not from the cache. It stays 0
 * where the system cannot tell. */
uint64_t disk_reads(void);

/* Asks the system to read the start of a file into its cache, and returns without waiting. */
void file_prefetch(int fd, size_t length);

/* Says that a file will be read from start to end, so that the system reads further ahead. */
void file_advise_sequential(int fd);

/* Tells malloc to keep freed memory for the next input. Giving it back and faulting it in again
 * costs more than searching a small file. */
void keep_freed_memory(void);

/* The NAME=VALUE strings of the environment, and then NULL. */
char **process_environment(void);

/* The width of the terminal on `fd`, or 0. */
size_t terminal_width(int fd);

/* Puts readable zeros in place of mapped pages. A signal handler may call it. */
bool pages_replace_with_zeros(void *start, size_t length);

/* Says that mapped pages of a file are done with, so that they stop counting as our memory. */
void pages_release(void *start, size_t length);

/* How many processors this process may run on. */
size_t processor_count(void);

/* How many processors the process's CPU quota pays for, or SIZE_MAX if it has no quota. */
size_t processor_quota(void);

/* Linux often queues a new thread behind its creator, and takes milliseconds to notice an idle
 * processor. This bars `thread` from the caller's processor, where the system allows it. */
void processor_send_away(pthread_t thread);

/* Lets the calling thread use all of the process's processors again. */
void processor_release(void);

#define NANOSECONDS_PER_SECOND UINT64_C(1000000000)

/* Nanoseconds since some fixed moment. */
static inline uint64_t clock_now(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NANOSECONDS_PER_SECOND + (uint64_t)now.tv_nsec;
}

/* The share of processor time that Linux's control groups allow, as in a container: in processors,
 * rounded up, or SIZE_MAX if there is none. `root` is put before the paths of /proc and /sys, and
 * is "" outside tests. */
size_t cpu_quota(const char *root);

#endif
