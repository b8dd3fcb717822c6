#include "walk/walk.h"

#include <assert.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bits.h"
#include "base/memory.h"
#include "base/platform.h"
#include "walk/git/ignore.h"

/* One descriptor is left for whatever is being opened. */
enum { MAX_OPEN_LEVELS = WALK_DESCRIPTORS - 1 };

/* One directory on the way down a tree: its entries in byte order, and a descriptor that can be
 * closed while the walk is far below it. */
struct directory {
    const char *name;     /* in its parent, or the operand */
    size_t prefix_length; /* of the paths of its entries */
    DIR *stream;          /* NULL while it is closed */
    dev_t device;
    ino_t inode;
    struct buffer names; /* for each entry: a byte for its type, its name and a NUL */
    const char **sorted; /* into `names`, at the names */
    size_t count;
    size_t next; /* the index in `sorted` of the entry to visit next */
};

static bool directory_is(const struct directory *a, const struct directory *b)
{
    return a->device == b->device && a->inode == b->inode;
}

enum { DIRECTORY_TYPE_SHIFT = 12 }; /* of the S_IFMT bits */

/* The S_IFMT bits of one of the names in `sorted`, or 0 if only stat can tell. */
static mode_t directory_entry_type(const char *name)
{
    return (mode_t)((unsigned char)name[-1] << DIRECTORY_TYPE_SHIFT);
}

/* A walk in progress. `levels` is the stack of directories from the operand down. */
struct walk {
    const struct walk_settings *settings;
    size_t operands_done;
    struct directory *levels;
    size_t depth;
    size_t capacity;
    struct buffer path;        /* followed by a NUL */
    uint64_t directory_serial; /* changes whenever the walk enters or leaves a directory */
    struct ignore *ignore;     /* NULL unless it is in a directory and follows git's rules */
    struct walk_counts counts;
};

/* Opens `name` in `parent_fd`. Returns 0, or an errno value and leaves nothing to free. */
static int directory_open(struct directory *directory, int parent_fd, const char *name, bool follow)
{
    *directory = (struct directory){.name = name};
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

/* Reads and sorts the entries. Returns 0, or an errno value and keeps the entries that it got. */
static int directory_list(struct directory *directory)
{
    const int error = read_names(directory);
    directory->sorted = calloc_array(directory->count, sizeof *directory->sorted);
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

static void directory_close(struct directory *directory)
{
    if (directory->stream != NULL) {
        closedir(directory->stream);
        directory->stream = NULL;
    }
}

static void directory_free(struct directory *directory)
{
    directory_close(directory);
    buffer_free(&directory->names);
    free(directory->sorted);
}

/* Opens a closed directory again, by any name that leads to it. Returns 0 or an errno value: ENOENT
 * if the name leads elsewhere. */
static int directory_reopen(struct directory *directory, int parent_fd, const char *name)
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

static int directory_fd(const struct directory *directory)
{
    assert(directory->stream != NULL);
    return dirfd(directory->stream);
}

/* Turns `entry` into an error. Returns true, which callers pass on as "report this entry". */
static bool fail(struct entry *entry, int error)
{
    entry->kind = ENTRY_ERROR;
    entry->error = error;
    return true;
}

/* The length of the path as the prefix of a directory's entries, which ends in one slash. */
static size_t prefix_length(const struct walk *walk)
{
    if (walk->depth == 0 && walk->settings->operand_count == 0) {
        return 0; /* the working directory goes unnamed */
    }
    size_t length = walk->path.length;
    while (length > 0 && walk->path.data[length - 1] == '/') {
        length--;
    }
    return length + 1;
}

static bool is_ancestor(const struct walk *walk, const struct directory *directory)
{
    for (size_t i = 0; i < walk->depth; i++) {
        if (directory_is(&walk->levels[i], directory)) {
            return true;
        }
    }
    return false;
}

/* Lists the deepest level and loads its ignore rules. Returns 0 or an errno value. */
static int read_level(struct walk *walk, struct directory *level)
{
    const int error = directory_list(level);
    if (!walk->settings->gitignore) {
        return error;
    }
    if (walk->depth == 1) {
        walk->ignore = ignore_open(level->name);
        if (walk->ignore == NULL) {
            level->count = 0;
            return errno;
        }
    }
    const int rules_error =
        ignore_enter(walk->ignore, directory_fd(level), walk->depth > 1 ? level->name : NULL);
    return error != 0 ? error : rules_error;
}

/* Goes into the directory that `entry` is. Returns true if that leaves something to report. */
static bool descend(struct walk *walk, const char *name, struct entry *entry)
{
    if (!ARRAY_RESERVE(walk->levels, walk->depth, walk->capacity)) {
        return fail(entry, ENOMEM);
    }
    struct directory *level = &walk->levels[walk->depth];
    int error =
        directory_open(level, entry->directory_fd, name, entry->named || walk->settings->follow);
    if (level->stream == NULL) {
        return fail(entry, error);
    }
    if (is_ancestor(walk, level)) {
        directory_free(level);
        entry->kind = ENTRY_LOOP;
        return true;
    }
    level->prefix_length = prefix_length(walk);
    if (walk->depth >= MAX_OPEN_LEVELS) {
        directory_close(level - MAX_OPEN_LEVELS);
    }
    walk->depth++;
    walk->directory_serial++;
    error = read_level(walk, level);
    return error != 0 ? fail(entry, error) : false;
}

static void ascend(struct walk *walk)
{
    struct directory *level = &walk->levels[--walk->depth];
    walk->directory_serial++;
    if (walk->depth > 0 && level[-1].stream == NULL && level->stream != NULL) {
        /* If this fails, next_in_directory falls back on reopen_from_root. */
        directory_reopen(level - 1, directory_fd(level), "..");
    }
    directory_free(level);
    if (walk->ignore != NULL) {
        ignore_leave(walk->ignore);
        if (walk->depth == 0) {
            ignore_close(walk->ignore);
            walk->ignore = NULL;
        }
    }
}

struct walk *walk_open(const struct walk_settings *settings)
{
    struct walk *walk = calloc(1, sizeof *walk);
    if (walk != NULL) {
        walk->settings = settings;
    }
    return walk;
}

void walk_close(struct walk *walk)
{
    if (walk != NULL) {
        while (walk->depth > 0) {
            ascend(walk);
        }
        free(walk->levels);
        buffer_free(&walk->path);
        free(walk);
    }
}

/* Reopens the deepest level by the names from the operand down. That is needed when ".." led
 * elsewhere, as it does after a link. */
static int reopen_from_root(struct walk *walk)
{
    for (size_t i = 0; i < walk->depth; i++) {
        struct directory *level = &walk->levels[i];
        directory_close(level);
        const int error =
            directory_reopen(level, i > 0 ? directory_fd(level - 1) : AT_FDCWD, level->name);
        if (i > 0) {
            directory_close(level - 1);
        }
        if (error != 0) {
            return error;
        }
    }
    return 0;
}

int entry_open(const struct walk_settings *settings, const struct entry *entry, bool may_wait)
{
    const bool follows = entry->named || settings->follow;
    return openat(entry->directory_fd, entry->path + entry->name_offset,
                  O_RDONLY | O_CLOEXEC | O_NOCTTY | (follows ? 0 : O_NOFOLLOW) |
                      (may_wait ? 0 : O_NONBLOCK));
}

bool walk_skips_device(const struct walk_settings *settings, mode_t mode, bool named)
{
    return !S_ISREG(mode) && !S_ISDIR(mode) && settings->devices != DEVICES_READ &&
           !(settings->devices == DEVICES_READ_NAMED && named);
}

static enum glob_verdict stricter(enum glob_verdict a, enum glob_verdict b)
{
    return a > b ? a : b;
}

/* The path that -g is matched against: with no leading ./ or /, and relative to the working
 * directory if it lies below that. */
static const char *relative_path(const struct walk_settings *settings, const char *path)
{
    const char *top = settings->working_directory;
    const size_t length = top != NULL && strcmp(top, "/") != 0 ? strlen(top) : 0;
    if (top != NULL && strncmp(path, top, length) == 0 && path[length] == '/') {
        path += length;
    }
    while (path[0] == '/' || (path[0] == '.' && path[1] == '/')) {
        path++;
    }
    return path;
}

/* Applies -g and then -t. `*is_explicit` says whether a glob of -g matched. */
static enum glob_verdict decide_path(const struct walk_settings *settings, const char *path,
                                     bool is_directory, bool *is_explicit)
{
    path = relative_path(settings, path);
    const enum glob_verdict verdict =
        path_globs_decide(&settings->paths, path, is_directory, is_explicit);
    if (*is_explicit || is_directory) {
        return verdict;
    }
    bool type_matched = false;
    return stricter(verdict, path_globs_decide(&settings->types, path, false, &type_matched));
}

enum glob_verdict walk_decide_member(const struct walk_settings *settings, char *path)
{
    bool is_explicit = false;
    for (char *slash = path; (slash = strchr(slash, '/')) != NULL; slash++) {
        *slash = '\0';
        const enum glob_verdict verdict = stricter(globs_decide(&settings->subdirectories, path),
                                                   decide_path(settings, path, true, &is_explicit));
        *slash = '/';
        if (verdict == GLOB_EXCLUDED) {
            return GLOB_EXCLUDED;
        }
    }
    return stricter(globs_decide(&settings->files, path),
                    decide_path(settings, path, false, &is_explicit));
}

/* Applies git's rules and all the globs. It also counts what they exclude, and sets
 * entry->only_as_archive. */
static bool is_excluded(struct walk *walk, const char *name, bool is_directory, struct entry *entry)
{
    const struct walk_settings *settings = walk->settings;
    bool is_explicit = false;
    enum glob_verdict verdict =
        entry->named ? GLOB_INCLUDED
                     : decide_path(settings, entry->path, is_directory, &is_explicit);
    /* A glob of -g overrules git's rules, except for .git itself. */
    if (walk->ignore != NULL && ignore_excludes(walk->ignore, name, is_directory)) {
        if (strcmp(name, ".git") == 0) {
            return true;
        }
        if (!is_explicit) {
            walk->counts.ignored++;
            return true;
        }
    }
    const bool is_implied_operand = entry->named && settings->operand_count == 0;
    if (!is_implied_operand) {
        const struct globs *globs = is_directory ? &settings->subdirectories : &settings->files;
        verdict = stricter(verdict, globs_decide(globs, name));
    }
    entry->only_as_archive = verdict == GLOB_UNMATCHED && settings->archives;
    const bool excluded = verdict != GLOB_INCLUDED && !entry->only_as_archive;
    if (excluded) {
        walk->counts.excluded_by_globs++;
    }
    return excluded;
}

/* Skips a file of the given type, descends into it or accepts it. Returns true if `entry` is to be
 * reported. */
static bool visit(struct walk *walk, const char *name, mode_t mode, struct entry *entry)
{
    const struct walk_settings *settings = walk->settings;
    if (S_ISLNK(mode) || walk_skips_device(settings, mode, entry->named) ||
        (S_ISDIR(mode) && settings->directories == DIRECTORIES_SKIP) ||
        is_excluded(walk, name, S_ISDIR(mode), entry)) {
        return false;
    }
    entry->kind = S_ISREG(mode) ? ENTRY_REGULAR : ENTRY_SPECIAL;
    if (!S_ISDIR(mode) || settings->directories == DIRECTORIES_READ) {
        return true;
    }
    if (walk->depth >= settings->max_depth) {
        return false;
    }
    return descend(walk, name, entry);
}

/* This and next_operand return true if they leave an entry to report. */
static bool next_in_directory(struct walk *walk, struct entry *entry)
{
    struct directory *level = &walk->levels[walk->depth - 1];
    const char *name = level->sorted[level->next++];
    *entry = (struct entry){
        .path = name, .directory_fd = AT_FDCWD, .directory_serial = walk->directory_serial};
    if (!buffer_set_tail(&walk->path, level->prefix_length, name)) {
        return fail(entry, ENOMEM);
    }
    if (level->prefix_length > 0) {
        walk->path.data[level->prefix_length - 1] = '/';
    }
    entry->path = (const char *)walk->path.data;
    entry->name_offset = level->prefix_length;
    const int error = level->stream == NULL ? reopen_from_root(walk) : 0;
    if (error != 0) {
        return fail(entry, error);
    }
    entry->directory_fd = directory_fd(level);

    const bool follow = walk->settings->follow;
    struct stat status = {.st_mode = directory_entry_type(name)};
    if ((status.st_mode == 0 || (S_ISLNK(status.st_mode) && follow)) &&
        fstatat(entry->directory_fd, name, &status, follow ? 0 : AT_SYMLINK_NOFOLLOW) != 0) {
        /* Unless a glob excludes the name, opening it will report what is wrong. */
        status.st_mode = S_IFREG;
    }
    return visit(walk, name, status.st_mode, entry);
}

static bool next_operand(struct walk *walk, struct entry *entry)
{
    const struct walk_settings *settings = walk->settings;
    const char *implied = settings->directories == DIRECTORIES_RECURSE ? "." : "-";
    const char *name =
        settings->operand_count > 0 ? settings->operands[walk->operands_done] : implied;
    walk->operands_done++;
    *entry = (struct entry){.kind = ENTRY_STDIN,
                            .path = name,
                            .directory_fd = AT_FDCWD,
                            .directory_serial = walk->directory_serial,
                            .named = true};
    struct stat status;
    if (strcmp(name, "-") == 0) {
        return true;
    }
    if (stat(name, &status) != 0) {
        return fail(entry, errno);
    }
    entry->size = (uint64_t)status.st_size;
    return buffer_set_tail(&walk->path, 0, name) ? visit(walk, name, status.st_mode, entry)
                                                 : fail(entry, ENOMEM);
}

bool walk_next(struct walk *walk, struct entry *entry)
{
    const size_t operand_count = max_size(walk->settings->operand_count, 1); /* one is implied */
    for (bool found = false; !found;) {
        const struct directory *deepest = walk->depth > 0 ? &walk->levels[walk->depth - 1] : NULL;
        if (deepest != NULL && deepest->next == deepest->count) {
            ascend(walk);
        } else if (deepest != NULL) {
            found = next_in_directory(walk, entry);
        } else if (walk->operands_done < operand_count) {
            found = next_operand(walk, entry);
        } else {
            return false;
        }
    }
    walk->counts.returned++;
    return true;
}

struct walk_counts walk_counts(const struct walk *walk)
{
    return walk->counts;
}
