#include "walk/directory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/platform.h"

int directory_open(struct directory *directory, int parent_fd, const char *name, bool follow)
{
    *directory = (struct directory){0};
    const int fd =
        openat(parent_fd, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC | (follow ? 0 : O_NOFOLLOW));
    if (fd < 0) {
        return errno;
    }
    struct stat status;
    directory->stream = fstat(fd, &status) == 0 ? fdopendir(fd) : NULL;
    if (directory->stream == NULL) {
        const int error = errno;
        close(fd);
        return error;
    }
    directory->device = status.st_dev;
    directory->inode = status.st_ino;
    return 0;
}

static int read_names(struct directory *directory)
{
    for (;;) {
        errno = 0;
        const struct dirent *entry = readdir(directory->stream);
        if (entry == NULL) {
            return errno;
        }
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) {
            continue;
        }
        const uint8_t type = (uint8_t)(entry_type(entry) >> DIRECTORY_TYPE_SHIFT);
        if (!buffer_append(&directory->names, &type, 1) ||
            !buffer_append(&directory->names, entry->d_name, strlen(entry->d_name) + 1)) {
            return ENOMEM;
        }
        directory->count++;
    }
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

int directory_list(struct directory *directory)
{
    const int error = read_names(directory);
    directory->sorted = calloc(directory->count + 1, sizeof *directory->sorted);
    if (directory->sorted == NULL) {
        directory->count = 0;
        return ENOMEM;
    }
    const char *record = (const char *)directory->names.data;
    for (size_t i = 0; i < directory->count; i++) {
        directory->sorted[i] = record + 1;
        record += strlen(record + 1) + 2;
    }
    qsort(directory->sorted, directory->count, sizeof *directory->sorted, compare_names);
    return error;
}

int directory_reopen(struct directory *directory, int parent_fd, const char *name)
{
    struct directory found;
    const int error = directory_open(&found, parent_fd, name, true);
    if (error == 0 && directory_is(directory, &found)) {
        directory->stream = found.stream;
        return 0;
    }
    directory_close(&found);
    return error != 0 ? error : ENOENT;
}

void directory_close(struct directory *directory)
{
    if (directory->stream != NULL) {
        closedir(directory->stream);
        directory->stream = NULL;
    }
}

void directory_free(struct directory *directory)
{
    directory_close(directory);
    buffer_free(&directory->names);
    free(directory->sorted);
}
