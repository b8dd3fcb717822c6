#include "input/repository.h"

#include <dirent.h>
#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "input/git_file.h"

static int unless_unavailable(int error)
{
    return git_file_is_unavailable(error) ? 0 : error;
}

/* Opens the directory whose path follows `label` in the file `name`. Otherwise `fd` is -1. */
static int follow_pointer(int dir_fd, const char *name, const char *label, int *fd)
{
    *fd = -1;
    struct buffer text = {0};
    int error = git_file_read(dir_fd, name, &text);
    char *line = (char *)text.data;
    if (error == 0 && text.length > 0 && strncmp(line, label, strlen(label)) == 0) {
        line[strcspn(line, "\r\n")] = '\0';
        *fd = openat(dir_fd, line + strlen(label), REPOSITORY_OPEN_FLAGS);
        error = *fd < 0 ? unless_unavailable(errno) : 0;
    }
    buffer_free(&text);
    return error;
}

int repository_open_git_dir(int dir_fd, int *git_fd)
{
    *git_fd = -1;
    int error = 0;
    int fd = openat(dir_fd, ".git", REPOSITORY_OPEN_FLAGS);
    if (fd < 0) {
        /* In a submodule or a linked work tree, .git is a file. */
        error = errno == ENOTDIR ? follow_pointer(dir_fd, ".git", "gitdir: ", &fd)
                                 : unless_unavailable(errno);
    }
    if (fd < 0) {
        return error;
    }
    struct stat status;
    if (fstatat(fd, "HEAD", &status, AT_SYMLINK_NOFOLLOW) == 0) {
        /* Linked work trees share the settings of the main one. */
        error = follow_pointer(fd, "commondir", "", git_fd);
        if (error == 0 && *git_fd < 0) {
            *git_fd = fd;
            return 0;
        }
    }
    close(fd);
    return error;
}

static bool is_name_of(int parent_fd, const char *name, const struct stat *child)
{
    struct stat status;
    return fstatat(parent_fd, name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
           status.st_dev == child->st_dev && status.st_ino == child->st_ino;
}

static int prepend(struct buffer *route, const char *name)
{
    const size_t size = strlen(name) + 1;
    if (!buffer_reserve(route, size)) {
        return ENOMEM;
    }
    memmove(route->data + size, route->data, route->length);
    memcpy(route->data, name, size);
    route->length += size;
    return 0;
}

/* Some file systems list inode numbers that differ from stat's, hence the slow second pass. */
static const char *search_listing(DIR *listing, const struct stat *child)
{
    for (int pass = 0; pass < 2; pass++) {
        for (const struct dirent *entry; (entry = readdir(listing)) != NULL;) {
            if ((pass == 1 || entry->d_ino == child->st_ino) &&
                is_name_of(dirfd(listing), entry->d_name, child)) {
                return entry->d_name;
            }
        }
        rewinddir(listing);
    }
    return NULL;
}

/* Puts the name that `child` has in its parent at the front of `route`. Trying `guess` first saves
 * listing one large directory again for each of many operands in it. */
static int prepend_name(int parent_fd, const struct stat *child, const char *guess,
                        struct buffer *route)
{
    if (is_name_of(parent_fd, guess, child)) {
        return prepend(route, guess);
    }
    const int fd = openat(parent_fd, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0) {
        return errno;
    }
    DIR *listing = fdopendir(fd);
    if (listing == NULL) {
        const int error = errno;
        close(fd);
        return error;
    }
    const char *name = search_listing(listing, child);
    const int error = name != NULL ? prepend(route, name) : ENOENT;
    closedir(listing);
    return error;
}

/* Replaces `fd` with its parent and describes the directory that it left. Returns ENOENT at the top
 * of a file system, where git stops too. */
static int go_up(int *fd, struct stat *left)
{
    if (fstat(*fd, left) != 0) {
        return errno;
    }
    const int parent_fd = openat(*fd, "..", REPOSITORY_OPEN_FLAGS);
    if (parent_fd < 0) {
        return errno;
    }
    close(*fd);
    *fd = parent_fd;
    struct stat parent;
    if (fstat(parent_fd, &parent) != 0) {
        return errno;
    }
    return parent.st_dev != left->st_dev || parent.st_ino == left->st_ino ? ENOENT : 0;
}

/* Counts the levels from `directory` up to the top of its work tree. ENOENT means there is none. */
static int measure_depth(const char *directory, size_t *depth)
{
    int fd = open(directory, REPOSITORY_OPEN_FLAGS);
    if (fd < 0) {
        return errno;
    }
    int error;
    int git_fd;
    struct stat left;
    while ((error = repository_open_git_dir(fd, &git_fd)) == 0 && git_fd < 0 &&
           (error = go_up(&fd, &left)) == 0) {
        ++*depth;
    }
    if (git_fd >= 0) {
        close(git_fd);
    }
    close(fd);
    return error;
}

/* Takes `fd`, which is open on `directory`, up by `depth` levels, noting the way back. */
static int climb(int *fd, const char *directory, size_t depth, struct buffer *route)
{
    char *copy = strdup(directory);
    if (copy == NULL) {
        return ENOMEM;
    }
    const char *guess = basename(copy);
    int error = 0;
    for (size_t level = 0; level < depth && error == 0; level++) {
        struct stat left;
        error = go_up(fd, &left);
        if (error == 0) {
            error = prepend_name(*fd, &left, guess, route);
        }
    }
    free(copy);
    return error;
}

int repository_find_top(const char *directory, int *top_fd, struct buffer *route)
{
    *top_fd = -1;
    /* Measuring first means that no directory outside a repository is ever listed. */
    size_t depth = 0;
    int error = measure_depth(directory, &depth);
    if (error != 0) {
        return unless_unavailable(error);
    }
    int fd = open(directory, REPOSITORY_OPEN_FLAGS);
    if (fd < 0) {
        return errno;
    }
    error = climb(&fd, directory, depth, route);
    if (error != 0) {
        close(fd);
        return unless_unavailable(error);
    }
    *top_fd = fd;
    return 0;
}
