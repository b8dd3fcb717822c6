#include "walk/git/ignore.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/platform.h"
#include "base/utf8.h"
#include "walk/git/ignore_rules.h"
#include "walk/git/repository.h"

/* Kept free after the path, so that ignore_excludes, which cannot fail, need not allocate. Names
 * have at most 255 characters, but some file systems count those in UTF-16. */
enum { NAME_ROOM = 1024 };

/* A file of rules. */
struct rule_file {
    struct ignore_rules *rules;
    size_t base; /* where, in the path, the part that the rules see starts */
};

/* The state to go back to on leaving a directory. */
struct saved_level {
    size_t path_length;
    size_t file_count;
    size_t first_file;
    bool ignore_case;
};

/* The rules that apply in the current directory, and a stack to restore those of its ancestors. */
struct ignore {
    struct buffer path;      /* of the current directory, with a slash after each name */
    struct buffer full_path; /* the same from the working directory, as a C string */
    bool ignore_case;        /* `path` is then in lower case */
    struct buffer text;      /* the file that was read last */
    struct rule_file *files; /* by rising precedence */
    size_t file_count, file_capacity;
    size_t first_file; /* the earlier ones belong to outer repositories */
    struct saved_level *levels;
    size_t level_count, level_capacity;
    size_t lost_levels; /* entered, but not recorded for want of memory */
};

/* Adds the rules in `text`, for the current directory. */
static int add_rule_file(struct ignore *ignore)
{
    if (ignore->text.length == 0) {
        return 0;
    }
    if (!ARRAY_RESERVE(ignore->files, ignore->file_count, ignore->file_capacity)) {
        return ENOMEM;
    }
    const struct buffer *text = &ignore->text;
    struct ignore_rules *rules = ignore->ignore_case
                                     ? ignore_rules_parse_caseless(text->data, text->length)
                                     : ignore_rules_parse(text->data, text->length);
    if (rules == NULL) {
        return ENOMEM;
    }
    ignore->files[ignore->file_count++] = (struct rule_file){rules, ignore->path.length};
    return 0;
}

static void drop_rule_files(struct ignore *ignore, size_t kept)
{
    while (ignore->file_count > kept) {
        ignore_rules_free(ignore->files[--ignore->file_count].rules);
    }
}

static int load_git_file(struct ignore *ignore, int dir_fd, const char *path)
{
    const int error = git_file_read(dir_fd, path, &ignore->text);
    return error != 0 ? error : add_rule_file(ignore);
}

/* If `dir_fd` is the top of a work tree, starts afresh with the rules for all of that tree. */
static int load_repository(struct ignore *ignore, int dir_fd)
{
    struct repository repository;
    int error = repository_open(&repository, dir_fd, buffer_string(&ignore->full_path));
    if (repository.git_dir.fd < 0) {
        return error;
    }
    struct git_config config = {0};
    error = git_config_load(&config, &repository);
    ignore->first_file = ignore->file_count;
    ignore->ignore_case = config.ignore_case;
    if (error == 0) {
        error = load_git_file(ignore, dir_fd, buffer_string(&config.excludes_file));
    }
    if (error == 0) {
        error = load_git_file(ignore, repository.common_dir.fd, "info/exclude");
    }
    buffer_free(&config.excludes_file);
    repository_close(&repository);
    return error;
}

static int load_directory(struct ignore *ignore, int dir_fd)
{
    const int repository_error = load_repository(ignore, dir_fd);
    int error = git_file_read_in_tree(dir_fd, ".gitignore", &ignore->text);
    error = error != 0 ? error : add_rule_file(ignore);
    return repository_error != 0 ? repository_error : error;
}

static bool append_name(struct ignore *ignore, const char *name)
{
    struct buffer *path = &ignore->path;
    const size_t length = strlen(name);
    if (!buffer_append(path, name, length)) {
        return false;
    }
    if (ignore->ignore_case) {
        ascii_to_lower(path->data + path->length - length, length);
    }
    return true;
}

/* Adds `name` and a slash to both paths, or only reserves room if `name` is NULL. Changes nothing
 * when memory runs out. */
static bool extend_path(struct ignore *ignore, const char *name)
{
    struct buffer *full_path = &ignore->full_path;
    const size_t length = name != NULL ? strlen(name) : 0;
    if (!buffer_reserve(&ignore->path, length + 1 + NAME_ROOM) ||
        !buffer_reserve(full_path, length + 2)) {
        return false;
    }
    if (name == NULL) {
        return true;
    }
    return append_name(ignore, name) && buffer_append(&ignore->path, "/", 1) &&
           buffer_printf(full_path, "%s/", name);
}

/* Sets `full_path` to the top of the work tree, from which `subpath` leads down to `root`. */
static bool set_path_to_top(struct buffer *full_path, const char *root,
                            const struct buffer *subpath)
{
    bool ok = buffer_printf(full_path, "%s/", root);
    for (size_t at = 0; ok && at < subpath->length; at++) {
        if (subpath->data[at] == '\0') { /* the end of a name */
            ok = buffer_append_string(full_path, "../");
        }
    }
    return ok;
}

/* Loads the rules of each directory above the root. `*fd` starts at the top of the work tree, and
 * is replaced at each step down `subpath`. The caller closes the last one. */
static int load_ancestors(struct ignore *ignore, int *fd, const struct buffer *subpath)
{
    int error = 0;
    for (size_t at = 0; at < subpath->length && error == 0;) {
        const char *name = (const char *)subpath->data + at;
        at += strlen(name) + 1;
        error = load_directory(ignore, *fd);
        if (error == 0 || git_file_is_unavailable(error)) {
            error = extend_path(ignore, name) ? 0 : ENOMEM;
        }
        const int child_fd = open_to_search(*fd, name);
        if (child_fd < 0) {
            error = errno;
            break;
        }
        close(*fd);
        *fd = child_fd;
    }
    return error;
}

struct ignore *ignore_open(const char *root)
{
    struct ignore *ignore = calloc(1, sizeof *ignore);
    if (ignore == NULL) {
        return NULL;
    }
    struct buffer subpath = {0};
    int top_fd;
    int error = repository_find_top(root, &top_fd, &subpath);
    if (top_fd < 0) {
        subpath.length = 0;
    }
    if (!set_path_to_top(&ignore->full_path, root, &subpath)) {
        error = ENOMEM;
    }
    if (top_fd >= 0) {
        error = error != 0 ? error : load_ancestors(ignore, &top_fd, &subpath);
        close(top_fd);
    }
    buffer_free(&subpath);
    if (error != 0) {
        ignore_close(ignore);
        errno = error;
        return NULL;
    }
    return ignore;
}

void ignore_close(struct ignore *ignore)
{
    if (ignore != NULL) {
        drop_rule_files(ignore, 0);
        free(ignore->files);
        free(ignore->levels);
        buffer_free(&ignore->path);
        buffer_free(&ignore->full_path);
        buffer_free(&ignore->text);
        free(ignore);
    }
}

int ignore_enter(struct ignore *ignore, int dir_fd, const char *name)
{
    const struct saved_level level = {.path_length = ignore->path.length,
                                      .file_count = ignore->file_count,
                                      .first_file = ignore->first_file,
                                      .ignore_case = ignore->ignore_case};
    if (ignore->lost_levels > 0 ||
        !ARRAY_RESERVE(ignore->levels, ignore->level_count, ignore->level_capacity) ||
        !extend_path(ignore, name)) {
        ignore->lost_levels++;
        return ENOMEM;
    }
    ignore->levels[ignore->level_count++] = level;
    return load_directory(ignore, dir_fd);
}

void ignore_leave(struct ignore *ignore)
{
    if (ignore->lost_levels > 0) {
        ignore->lost_levels--;
        return;
    }
    const struct saved_level *level = &ignore->levels[--ignore->level_count];
    drop_rule_files(ignore, level->file_count);
    ignore->first_file = level->first_file;
    ignore->ignore_case = level->ignore_case;
    ignore->full_path.length -= ignore->path.length - level->path_length;
    ignore->full_path.data[ignore->full_path.length] = '\0';
    ignore->path.length = level->path_length;
}

bool ignore_excludes(struct ignore *ignore, const char *name, bool is_directory)
{
    if (strcmp(name, ".git") == 0) {
        return true;
    }
    struct buffer *path = &ignore->path;
    const size_t directory_length = path->length;
    if (ignore->lost_levels > 0 || !append_name(ignore, name)) {
        return false;
    }
    enum ignore_verdict verdict = IGNORE_UNDECIDED;
    for (size_t i = ignore->file_count; i > ignore->first_file && verdict == IGNORE_UNDECIDED;
         i--) {
        const struct rule_file *file = &ignore->files[i - 1];
        verdict = ignore_rules_match(file->rules, path->data + file->base,
                                     path->length - file->base, is_directory);
    }
    path->length = directory_length;
    return verdict == IGNORE_EXCLUDE;
}
