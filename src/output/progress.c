#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bits.h"
#include "base/io.h"
#include "base/platform.h"
#include "output/console.h"

#define SLOW_AFTER  (2 * NANOSECONDS_PER_SECOND)
#define REDRAW_TIME (NANOSECONDS_PER_SECOND / 8)

void progress_init(struct progress *progress, enum progress_mode mode, char *const *operands,
                   size_t operand_count)
{
    const uint64_t now = clock_now();
    *progress = (struct progress){.mode = mode,
                                  .operands = operands,
                                  .operand_count = operand_count,
                                  .started = now,
                                  .next_drawing = mode == PROGRESS_ALWAYS ? now : now + SLOW_AFTER};
}

static uint64_t device_size(const char *path, const struct stat *status)
{
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        return 0;
    }
    const off_t size = io_size(fd, status);
    close(fd);
    return (uint64_t)size;
}

/* The size of all the input, or 0 if it is not known. */
static uint64_t total_size(char *const *operands, size_t count)
{
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++) {
        struct stat status;
        const bool is_stdin = strcmp(operands[i], "-") == 0;
        if ((is_stdin ? fstat(STDIN_FILENO, &status) : stat(operands[i], &status)) != 0) {
            continue;
        }
        if (!S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode)) {
            return 0;
        }
        total += S_ISBLK(status.st_mode)
                     ? device_size(is_stdin ? "/dev/stdin" : operands[i], &status)
                     : (uint64_t)status.st_size;
    }
    return total;
}

/* A size in words, such as "1.5 MB". */
struct size_text {
    char text[24];
};

static struct size_text describe_size(double bytes)
{
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    for (; bytes >= 1000 && unit + 1 < LENGTH_OF(units); unit++) {
        bytes /= 1000;
    }
    struct size_text size;
    const int decimals = unit > 0 ? 1 : 0;
    snprintf(size.text, sizeof size.text, "%.*f %s", decimals, bytes, units[unit]);
    return size;
}

static void draw(const struct progress *progress, uint64_t bytes, uint64_t now)
{
    const double rate =
        (double)bytes * NANOSECONDS_PER_SECOND / (double)(now - progress->started + 1);
    const struct size_text done = describe_size((double)bytes);
    const struct size_text speed = describe_size(rate);
    if (bytes == 0 || bytes > progress->total) {
        fprintf(stderr, "\r%s, %s/s\033[K", done.text, speed.text);
        return;
    }
    const struct size_text total = describe_size((double)progress->total);
    const uint64_t left = (uint64_t)((double)(progress->total - bytes) / rate + 0.5);
    fprintf(stderr, "\r%s of %s, %s/s, %" PRIu64 ":%02u left\033[K", done.text, total.text,
            speed.text, left / 60, (unsigned)(left % 60));
}

void progress_update(struct progress *progress, uint64_t bytes, bool live)
{
    if (progress->mode == PROGRESS_NEVER) {
        return;
    }
    const uint64_t now = clock_now();
    /* Live input is slow because of the process that writes it, so it gets no progress line. */
    if (live && progress->mode == PROGRESS_WHEN_SLOW) {
        progress_erase(progress);
        progress->mode = PROGRESS_NEVER;
        return;
    }
    if (now < progress->next_drawing) {
        return;
    }
    if (progress->operands != NULL) {
        progress->total = total_size(progress->operands, progress->operand_count);
        progress->operands = NULL;
    }
    draw(progress, bytes, now);
    progress->drawn = true;
    progress->next_drawing = now + REDRAW_TIME;
}

void progress_erase(struct progress *progress)
{
    if (progress->drawn) {
        fputs("\r\033[K", stderr);
        progress->drawn = false;
    }
}
