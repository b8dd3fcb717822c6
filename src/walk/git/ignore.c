#include "walk/git/ignore.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/platform.h"
#include "base/utf8.h"
#include "walk/git/config.h"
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
struct scope {
    size_t path_length;
    size_t source_count;
    size_t first_source;
    bool ignore_case;
};

struct ignore {
    struct buffer path;        /* of the current directory, with a slash after each name */
    struct buffer location;    /* the same from the working directory, as a C string */
    bool ignore_case;          /* rules and `path` are then in lower case */
    struct buffer text;        /* the file that was read last */
    struct rule_file *sources; /* by rising precedence */
    size_t source_count, source_capacity;
    size_t first_source; /* the earlier ones belong to outer repositories */
    struct scope *levels;
    size_t level_count, level_capacity;
    size_t lost_levels; /* entered, but not recorded for want of memory */
};

/* Adds the rules in `text`, for the current directory. */
static int add_source(struct ignore *ignore)
{
    if (ignore->text.length == 0) {
        return 0;
    }
    struct rule_file *sources = array_reserve(ignore->sources, &ignore->source_capacity,
                                              ignore->source_count, sizeof *sources);
    if (sources == NULL) {
        return ENOMEM;
    }
    ignore->sources = sources;
    if (ignore->ignore_case) {
        ascii_to_lower(ignore->text.data, ignore->text.length);
    }
    struct ignore_rules *rules = ignore_rules_parse(ignore->text.data, ignore->text.length);
    if (rules == NULL) {
        return ENOMEM;
    }
    sources[ignore->source_count++] = (struct rule_file){rules, ignore->path.length};
    return 0;
}

static void drop_sources(struct ignore *ignore, size_t kept)
{
    while (ignore->source_count > kept) {
        ignore_rules_free(ignore->sources[--ignore->source_count].rules);
    }
}

static int load_git_file(struct ignore *ignore, int dir_fd, const char *path)
{
    const int error = git_file_read(dir_fd, path, &ignore->text);
    return error != 0 ? error : add_source(ignore);
}

static int load_gitignore(struct ignore *ignore, int dir_fd)
{
    const int error = git_file_read_in_tree(dir_fd, ".gitignore", &ignore->text);
    return error != 0 ? error : add_source(ignore);
}

/* If `dir_fd` is the top of a work tree, starts afresh with the rules for all of that tree. */
static int load_repository(struct ignore *ignore, int dir_fd)
{
    struct repository repository;
    int error = repository_open(&repository, dir_fd, buffer_string(&ignore->location));
    if (repository.own.fd < 0) {
        return error;
    }
    struct git_config config = {0};
    error = git_config_load(&config, &repository);
    ignore->first_source = ignore->source_count;
    ignore->ignore_case = config.ignore_case;
    if (error == 0) {
        error = load_git_file(ignore, dir_fd, buffer_string(&config.excludes_file));
    }
    if (error == 0) {
        error = load_git_file(ignore, repository.common.fd, "info/exclude");
    }
    buffer_free(&config.excludes_file);
    repository_close(&repository);
    return error;
}

static int load_directory(struct ignore *ignore, int dir_fd)
{
    const int repository_error = load_repository(ignore, dir_fd);
    const int error = load_gitignore(ignore, dir_fd);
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

/* Changes nothing when memory runs out. */
static bool extend_path(struct ignore *ignore, const char *name)
{
    struct buffer *location = &ignore->location;
    const size_t length = name != NULL ? strlen(name) : 0;
    return buffer_reserve(&ignore->path, length + 1 + NAME_ROOM) &&
           buffer_reserve(location, length + 2) &&
           (name == NULL || (append_name(ignore, name) && buffer_append(&ignore->path, "/", 1) &&
                             buffer_append(location, name, length) &&
                             buffer_set_tail(location, location->length, "/")));
}

/* Sets the location to the top, from which `route` leads down to `root`. */
static bool locate_top(struct buffer *location, const char *root, const struct buffer *route)
{
    bool fine =
        buffer_set_tail(location, 0, root) && buffer_set_tail(location, location->length, "/");
    for (size_t at = 0; fine && at < route->length; at++) {
        fine = route->data[at] != '\0' || buffer_set_tail(location, location->length, "../");
    }
    return fine;
}

/* Loads each directory from the top, `fd`, along `route`, all but the last. Moves `fd` along. */
static int load_ancestors(struct ignore *ignore, int *fd, const struct buffer *route)
{
    int error = 0;
    for (size_t at = 0; at < route->length && error == 0;) {
        const char *name = (const char *)route->data + at;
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
    struct buffer route = {0};
    int top_fd;
    int error = repository_find_top(root, &top_fd, &route);
    if (top_fd < 0) {
        route.length = 0;
    }
    if (!locate_top(&ignore->location, root, &route)) {
        error = ENOMEM;
    }
    if (top_fd >= 0) {
        error = error != 0 ? error : load_ancestors(ignore, &top_fd, &route);
        close(top_fd);
    }
    buffer_free(&route);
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
        drop_sources(ignore, 0);
        free(ignore->sources);
        free(ignore->levels);
        buffer_free(&ignore->path);
        buffer_free(&ignore->location);
        buffer_free(&ignore->text);
        free(ignore);
    }
}

static bool push_level(struct ignore *ignore, const char *name)
{
    struct scope *levels =
        array_reserve(ignore->levels, &ignore->level_capacity, ignore->level_count, sizeof *levels);
    if (levels == NULL) {
        return false;
    }
    ignore->levels = levels;
    const struct scope level = {ignore->path.length, ignore->source_count, ignore->first_source,
                                ignore->ignore_case};
    if (!extend_path(ignore, name)) {
        return false;
    }
    levels[ignore->level_count++] = level;
    return true;
}

int ignore_enter(struct ignore *ignore, int dir_fd, const char *name)
{
    if (ignore->lost_levels > 0 || !push_level(ignore, name)) {
        ignore->lost_levels++;
        return ENOMEM;
    }
    return load_directory(ignore, dir_fd);
}

void ignore_leave(struct ignore *ignore)
{
    if (ignore->lost_levels > 0) {
        ignore->lost_levels--;
        return;
    }
    const struct scope *level = &ignore->levels[--ignore->level_count];
    drop_sources(ignore, level->source_count);
    ignore->first_source = level->first_source;
    ignore->ignore_case = level->ignore_case;
    ignore->location.length -= ignore->path.length - level->path_length;
    ignore->location.data[ignore->location.length] = '\0';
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
    for (size_t i = ignore->source_count; i > ignore->first_source; i--) {
        const struct rule_file *source = &ignore->sources[i - 1];
        verdict = ignore_rules_match(source->rules, path->data + source->base,
                                     path->length - source->base, is_directory);
        if (verdict != IGNORE_UNDECIDED) {
            break;
        }
    }
    path->length = directory_length;
    return verdict == IGNORE_EXCLUDE;
}
