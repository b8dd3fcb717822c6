#include "walk/git/repository.h"

#include <dirent.h>
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/io.h"
#include "base/platform.h"
#include "walk/git/config_parser.h"

/* Git has the same limit for a file of rules. */
enum { MAX_FILE_SIZE = 100 * 1024 * 1024 };

bool git_file_is_unavailable(int error)
{
    return error == ENOENT || error == ENOTDIR || error == EACCES || error == EPERM ||
           error == ELOOP || error == ENAMETOOLONG;
}

static int unless_unavailable(int error)
{
    return git_file_is_unavailable(error) ? 0 : error;
}

static int read_up_to(int fd, size_t size, struct buffer *text)
{
    if (!buffer_reserve(text, size + 1)) {
        return ENOMEM;
    }
    const ssize_t count = io_read_at(fd, text->data, size, 0);
    text->length = bytes_read(count);
    text->data[text->length] = '\0';
    return count < 0 ? errno : 0;
}

static int read_text(int dir_fd, const char *path, bool follow, struct buffer *text)
{
    if (!buffer_set_tail(text, 0, "")) {
        return ENOMEM;
    }
    struct stat status;
    if (fstatat(dir_fd, path, &status, follow ? 0 : AT_SYMLINK_NOFOLLOW) != 0) {
        return errno == ENOENT ? 0 : errno;
    }
    if (!S_ISREG(status.st_mode)) {
        return 0;
    }
    if (status.st_size > MAX_FILE_SIZE) {
        return EFBIG;
    }
    /* The file may have become a FIFO since fstatat, hence O_NONBLOCK. */
    const int flags = O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK | (follow ? 0 : O_NOFOLLOW);
    const int fd = openat(dir_fd, path, flags);
    if (fd < 0) {
        return errno == ENOENT ? 0 : errno;
    }
    const int error = read_up_to(fd, (size_t)status.st_size, text);
    close(fd);
    return error;
}

int git_file_read_in_tree(int dir_fd, const char *name, struct buffer *text)
{
    return read_text(dir_fd, name, false, text);
}

int git_file_read(int dir_fd, const char *path, struct buffer *text)
{
    return unless_unavailable(read_text(dir_fd, path, true, text));
}

/* Reads the first line of a file into `line`, as a C string. */
static int read_line(int dir_fd, const char *name, struct buffer *line)
{
    const int error = git_file_read(dir_fd, name, line);
    if (error == 0) {
        line->data[strcspn(buffer_string(line), "\r\n")] = '\0';
    }
    return error;
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool fd_is_path(int fd, const char *path)
{
    struct stat ours;
    struct stat theirs;
    return fstat(fd, &ours) == 0 && stat(path, &theirs) == 0 && is_same_file(&ours, &theirs);
}

/* Opens `path` in `dir_fd`, whose own path is `base`. If it is not there, dir->fd stays -1. */
static int open_git_dir(struct git_dir *dir, int dir_fd, const char *base, const char *path)
{
    dir->fd = open_to_search(dir_fd, path);
    if (dir->fd < 0) {
        return unless_unavailable(errno);
    }
    return buffer_printf(&dir->path, "%s%s/", path[0] == '/' ? "" : base, path) ? 0 : ENOMEM;
}

/* Opens the directory whose path follows `label` in the file `name`, if there is one. */
static int follow_gitfile(struct git_dir *dir, int dir_fd, const char *base, const char *name,
                          const char *label)
{
    struct buffer text = {0};
    int error = read_line(dir_fd, name, &text);
    if (error == 0 && text.length > 0 && strncmp(buffer_string(&text), label, strlen(label)) == 0) {
        error = open_git_dir(dir, dir_fd, base, buffer_string(&text) + strlen(label));
    }
    buffer_free(&text);
    return error;
}

static int find_git_dir(struct git_dir *git_dir, int dir_fd, const char *location)
{
    const char *named = getenv("GIT_DIR");
    const char *top = getenv("GIT_WORK_TREE");
    const bool is_named = named != NULL && fd_is_path(dir_fd, top != NULL ? top : ".");
    const int base_fd = is_named ? AT_FDCWD : dir_fd;
    const char *base = is_named ? "" : location;
    const char *name = is_named ? named : ".git";
    const int error = open_git_dir(git_dir, base_fd, base, name);
    /* In a submodule or a linked work tree, .git is a file. */
    return git_dir->fd < 0 && errno == ENOTDIR
               ? follow_gitfile(git_dir, base_fd, base, name, "gitdir: ")
               : error;
}

/* Linked work trees share the settings of the main one. */
static int find_common_dir(struct repository *repository)
{
    const struct git_dir *git_dir = &repository->git_dir;
    const char *base = buffer_string(&git_dir->path);
    const char *named = getenv("GIT_COMMON_DIR");
    const int error =
        named != NULL ? open_git_dir(&repository->common_dir, AT_FDCWD, "", named)
                      : follow_gitfile(&repository->common_dir, git_dir->fd, base, "commondir", "");
    return error != 0 || repository->common_dir.fd >= 0
               ? error
               : open_git_dir(&repository->common_dir, git_dir->fd, base, ".");
}

static bool is_of_type(int dir_fd, const char *name, mode_t type)
{
    struct stat status;
    return fstatat(dir_fd, name, &status, type == S_IFLNK ? AT_SYMLINK_NOFOLLOW : 0) == 0 &&
           (status.st_mode & S_IFMT) == type;
}

/* Git's own test: HEAD names a branch or a commit, and there are `objects` and `refs`. */
static bool is_valid(const struct repository *repository)
{
    enum { MIN_HASH_LENGTH = 40 };
    const char *head = buffer_string(&repository->head);
    const bool names_branch = strncmp(head, "ref:", 4) == 0 &&
                              strncmp(head + 4 + strspn(head + 4, " \t"), "refs/", 5) == 0;
    return (names_branch || strspn(head, "0123456789abcdefABCDEF") >= MIN_HASH_LENGTH ||
            is_of_type(repository->git_dir.fd, "HEAD", S_IFLNK)) &&
           (is_of_type(repository->common_dir.fd, "objects", S_IFDIR) ||
            getenv("GIT_OBJECT_DIRECTORY") != NULL) &&
           is_of_type(repository->common_dir.fd, "refs", S_IFDIR);
}

int repository_open(struct repository *repository, int dir_fd, const char *location)
{
    *repository = (struct repository){.top_fd = dir_fd, .git_dir.fd = -1, .common_dir.fd = -1};
    bool valid = false;
    int error = find_git_dir(&repository->git_dir, dir_fd, location);
    if (error == 0 && repository->git_dir.fd >= 0) {
        error = find_common_dir(repository);
    }
    if (error == 0 && repository->common_dir.fd >= 0) {
        error = read_line(repository->git_dir.fd, "HEAD", &repository->head);
        valid = error == 0 && is_valid(repository);
    }
    if (!valid) {
        repository_close(repository);
    }
    return error;
}

static void close_git_dir(struct git_dir *dir)
{
    if (dir->fd >= 0) {
        close(dir->fd);
    }
    buffer_free(&dir->path);
    dir->fd = -1;
}

void repository_close(struct repository *repository)
{
    close_git_dir(&repository->git_dir);
    close_git_dir(&repository->common_dir);
    buffer_free(&repository->head);
}

static bool is_name_of(int parent_fd, const char *name, const struct stat *child)
{
    struct stat status;
    return fstatat(parent_fd, name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
           is_same_file(&status, child);
}

static int prepend(struct buffer *subpath, const char *name)
{
    const size_t size = strlen(name) + 1;
    if (!buffer_reserve(subpath, size)) {
        return ENOMEM;
    }
    memmove(subpath->data + size, subpath->data, subpath->length);
    memcpy(subpath->data, name, size);
    subpath->length += size;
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

/* Puts the name that `child` has in its parent at the front of `subpath`. Trying `guess` first
 * saves listing one large directory again for each of many operands in it. */
static int prepend_name(int parent_fd, const struct stat *child, const char *guess,
                        struct buffer *subpath)
{
    if (is_name_of(parent_fd, guess, child)) {
        return prepend(subpath, guess);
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
    const int error = name != NULL ? prepend(subpath, name) : ENOENT;
    closedir(listing);
    return error;
}

static bool is_ceiling(int fd)
{
    struct list_item item = {.rest = getenv("GIT_CEILING_DIRECTORIES")};
    while (list_next(&item, ':')) {
        char path[FILENAME_MAX];
        snprintf(path, sizeof path, "%.*s", (int)item.length, item.text);
        if (path[0] == '/' && fd_is_path(fd, path)) {
            return true;
        }
    }
    return false;
}

/* Replaces `fd` with its parent and describes the directory that it left. Returns ENOENT where git
 * stops looking: at the top of a file system, or below a ceiling. */
static int go_up(int *fd, struct stat *left)
{
    if (fstat(*fd, left) != 0) {
        return errno;
    }
    const int parent_fd = open_to_search(*fd, "..");
    if (parent_fd < 0) {
        return errno;
    }
    close(*fd);
    *fd = parent_fd;
    struct stat parent;
    if (fstat(parent_fd, &parent) != 0) {
        return errno;
    }
    const char *crosses = getenv("GIT_DISCOVERY_ACROSS_FILESYSTEM");
    const bool at_mount =
        parent.st_dev != left->st_dev && (crosses == NULL || !git_parse_bool(crosses));
    return at_mount || is_same_file(&parent, left) || is_ceiling(parent_fd) ? ENOENT : 0;
}

/* Counts the levels from `directory` up to the top of its work tree. ENOENT means there is none. */
static int depth_in_work_tree(const char *directory, size_t *depth)
{
    int fd = open_to_search(AT_FDCWD, directory);
    if (fd < 0) {
        return errno;
    }
    int error;
    struct repository repository;
    struct stat left;
    for (;;) {
        error = repository_open(&repository, fd, "");
        if (error != 0 || repository.git_dir.fd >= 0) {
            break;
        }
        error = go_up(&fd, &left);
        if (error != 0) {
            break;
        }
        ++*depth;
    }
    repository_close(&repository);
    close(fd);
    return error;
}

/* Takes `fd`, which is open on `directory`, up by `depth` levels, noting the way back. */
static int climb(int *fd, const char *directory, size_t depth, struct buffer *subpath)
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
            error = prepend_name(*fd, &left, guess, subpath);
        }
    }
    free(copy);
    return error;
}

int repository_find_top(const char *directory, int *top_fd, struct buffer *subpath)
{
    *top_fd = -1;
    /* Measuring first means that no directory outside a repository is ever listed. */
    size_t depth = 0;
    int error = depth_in_work_tree(directory, &depth);
    if (error != 0) {
        return unless_unavailable(error);
    }
    int fd = open_to_search(AT_FDCWD, directory);
    if (fd < 0) {
        return errno;
    }
    error = climb(&fd, directory, depth, subpath);
    if (error != 0) {
        close(fd);
        return unless_unavailable(error);
    }
    *top_fd = fd;
    return 0;
}
