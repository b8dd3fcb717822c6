#include "cli/patterns/slurp.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "input/reader/reader.h"
#include "input/reader_stack.h"

/* Lets a huge file be refused without reading it. */
static bool is_longer(int fd, size_t limit)
{
    struct stat status;
    return fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && (uint64_t)status.st_size > limit;
}

static bool read_open(int fd, const char *path, const struct input_settings *settings, size_t limit,
                      struct buffer *text, struct console *console)
{
    if (!is_longer(fd, limit)) {
        struct reader_stack stack;
        struct descriptor_reader file;
        reader_stack_open(
            &stack, (struct raw_input){descriptor_reader_init(&file, fd, true), .wait_fd = fd},
            settings);
        const char *error = reader_stack_read_all(&stack, text, limit);
        if (error != NULL) {
            console_error(console, "%s: %s", path, error);
        }
        reader_stack_close(&stack);
        if (error != NULL || text->length <= limit) {
            return error == NULL;
        }
    }
    return console_error(console, "%s: longer than the limit of %zu bytes", path, limit);
}

bool slurp(const char *path, const struct input_settings *settings, size_t limit,
           struct buffer *text, struct console *console)
{
    if (strcmp(path, "-") == 0) {
        return read_open(STDIN_FILENO, "(standard input)", settings, limit, text, console);
    }
    const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (fd < 0) {
        return console_error(console, "%s: %s", path, strerror(errno));
    }
    const bool fine = read_open(fd, path, settings, limit, text, console);
    close(fd);
    return fine;
}

bool slurp_list(const char *path, bool raw, size_t limit, struct buffer *text,
                struct console *console)
{
    struct libraries libraries;
    libraries_init(&libraries);
    const bool fine = slurp(path, &(struct input_settings){.raw = raw, .libraries = &libraries},
                            limit, text, console);
    libraries_free(&libraries);
    return fine;
}
