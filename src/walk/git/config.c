/* Gathering the settings of a repository from all the places where git looks. */
#include "walk/git/repository.h"

#include <assert.h>
#include <errno.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/bits.h"
#include "base/utf8.h"
#include "walk/git/config_parser.h"
#include "walk/git/wildmatch.h"

/* Git's own limit, which ends a circle of includes. */
enum { MAX_INCLUDE_DEPTH = 10 };

/* Before a path, this says that the setting does not count if the file is missing. */
static const char OPTIONAL[] = ":(optional)";

/* The state of reading all the sources of configuration. */
struct loader {
    struct git_config *config;
    const struct repository *repository;
    struct buffer urls;  /* of the remotes, each ended by a NUL */
    bool has_conditions; /* an includeIf has been seen */
    bool has_worktree_config;
};

/* Where a setting was read from. */
struct origin {
    const struct git_dir *dir; /* that `file` is relative to; NULL for the working directory */
    const char *file;          /* NULL for the environment */
    unsigned depth;            /* of includes */
};

static bool skip_prefix(const char **text, const char *prefix)
{
    if (strncmp(*text, prefix, strlen(prefix)) != 0) {
        return false;
    }
    *text += strlen(prefix);
    return true;
}

static const char *home_directory(const char *user, size_t length)
{
    if (length == 0) {
        return getenv("HOME");
    }
    char name[256];
    snprintf(name, sizeof name, "%.*s", (int)min_size(length, sizeof name), user);
    const struct passwd *account = getpwnam(name);
    return account != NULL ? account->pw_dir : NULL;
}

/* Makes `path` the C string of `value` with ~, ~user or %(prefix) expanded; or an empty one if
 * there is no such user. Returns false if memory runs out. */
static bool expand_path(struct buffer *path, const char *value)
{
    const char *start = "";
    if (skip_prefix(&value, "%(prefix)/")) {
        start = value[0] == '/' ? "" : "/usr/";
    } else if (skip_prefix(&value, "~")) {
        const size_t length = strcspn(value, "/");
        start = home_directory(value, length);
        value += length;
    }
    path->length = 0;
    return start != NULL ? buffer_printf(path, "%s%s", start, value)
                         : buffer_append_string(path, "");
}

/* Appends `path` with its links resolved; or as it is, if that cannot be done. */
static bool append_realpath(struct buffer *string, const char *path)
{
    char *real = realpath(path, NULL);
    if (real == NULL && errno == ENOMEM) {
        return false;
    }
    const bool appended = buffer_append_string(string, real != NULL ? real : path);
    free(real);
    return appended;
}

/* Appends ** to a glob that ends in a slash, so that it matches everything below. */
static bool complete_glob(struct buffer *glob)
{
    return glob->length == 0 || glob->data[glob->length - 1] != '/' ||
           buffer_append_string(glob, "**");
}

/* If case is ignored, this puts `path` in lower case. */
static bool path_matches(const struct buffer *glob, struct buffer *path, bool ignore_case)
{
    if (!ignore_case) {
        return wildmatch(glob->data, glob->length, path->data, path->length);
    }
    ascii_to_lower(path->data, path->length);
    return wildmatch_caseless(glob->data, glob->length, path->data, path->length);
}

static bool glob_matches(const struct buffer *glob, const char *text)
{
    return wildmatch(glob->data, glob->length, (const uint8_t *)text, strlen(text));
}

/* The length of the directory of the origin's file, with its slash. */
static int directory_length(struct origin origin)
{
    const char *slash = origin.file != NULL ? strrchr(origin.file, '/') : NULL;
    return slash != NULL ? (int)(slash + 1 - origin.file) : 0;
}

/* Appends the real path of the directory that holds the origin's file. */
static bool append_real_directory(struct buffer *path, struct origin origin)
{
    const char *base = "";
    if (origin.file[0] != '/') {
        base = origin.dir != NULL ? buffer_string(&origin.dir->path) : "./";
    }
    struct buffer directory = {0};
    const bool appended =
        buffer_printf(&directory, "%s%.*s", base, directory_length(origin), origin.file) &&
        append_realpath(path, buffer_string(&directory));
    buffer_free(&directory);
    return appended;
}

/* Makes the glob that the pattern of a gitdir: condition stands for. */
static bool make_directory_glob(struct buffer *glob, const char *pattern, struct origin origin)
{
    const char *home = getenv("HOME");
    bool made = false;
    if (strncmp(pattern, "~/", 2) == 0 && home != NULL) {
        made = append_realpath(glob, home) && buffer_append_string(glob, pattern + 1);
    } else if (strncmp(pattern, "./", 2) == 0 && origin.file != NULL) {
        made = append_real_directory(glob, origin) && buffer_append_string(glob, pattern + 1);
    } else if (pattern[0] == '/' || pattern[0] == '~' || pattern[0] == '%') {
        made = expand_path(glob, pattern);
    } else {
        made = buffer_printf(glob, "**/%s", pattern);
    }
    return made && complete_glob(glob);
}

/* Git also tries the path by which the shell reached the work tree, links and all. Leaves `path`
 * empty if that does not lead to `git_dir`. */
static bool set_logical_path(struct buffer *path, const struct git_dir *git_dir)
{
    const char *directory = getenv("PWD");
    if (!buffer_printf(path, "%s/.git", directory != NULL ? directory : "")) {
        return false;
    }
    return fd_is_path(git_dir->fd, buffer_string(path)) ? true : buffer_set_tail(path, 0, "");
}

/* The conditions gitdir: and gitdir/i:. This and test_branch return 0 or ENOMEM. */
static int test_git_dir(const struct git_dir *git_dir, struct origin origin, const char *pattern,
                        bool ignore_case, bool *holds)
{
    enum { GLOB, REAL, LOGICAL, COUNT };
    struct buffer texts[COUNT] = {{0}};
    const bool made = make_directory_glob(&texts[GLOB], pattern, origin) &&
                      append_realpath(&texts[REAL], buffer_string(&git_dir->path)) &&
                      set_logical_path(&texts[LOGICAL], git_dir);
    *holds =
        made &&
        (path_matches(&texts[GLOB], &texts[REAL], ignore_case) ||
         (texts[LOGICAL].length > 0 && path_matches(&texts[GLOB], &texts[LOGICAL], ignore_case)));
    for (size_t i = 0; i < COUNT; i++) {
        buffer_free(&texts[i]);
    }
    return made ? 0 : ENOMEM;
}

static int test_branch(const char *head, const char *pattern, bool *holds)
{
    struct buffer glob = {0};
    const bool made = buffer_append_string(&glob, pattern) && complete_glob(&glob);
    *holds = made && skip_prefix(&head, "ref: refs/heads/") && glob_matches(&glob, head);
    buffer_free(&glob);
    return made ? 0 : ENOMEM;
}

static bool has_remote(const char *pattern, const struct buffer *urls)
{
    for (size_t at = 0, length = 0; at < urls->length; at += length + 1) {
        length = strlen(buffer_string(urls) + at);
        if (wildmatch((const uint8_t *)pattern, strlen(pattern), urls->data + at, length)) {
            return true;
        }
    }
    return false;
}

/* Includes recurse, at most MAX_INCLUDE_DEPTH deep. NOLINTBEGIN(misc-no-recursion) */

static int load_file(struct loader *loader, struct origin origin);

static bool is_key(const struct git_setting *setting, const char *section, bool has_subsection,
                   const char *name)
{
    return strcasecmp(setting->section, section) == 0 && strcasecmp(setting->name, name) == 0 &&
           (setting->subsection != NULL) == has_subsection;
}

static int include(struct loader *loader, struct origin origin, const char *value)
{
    if (origin.depth == MAX_INCLUDE_DEPTH) {
        return ELOOP;
    }
    struct buffer path = {0};
    struct buffer name = {0};
    int error = ENOMEM;
    skip_prefix(&value, OPTIONAL); /* any include may be missing */
    if (expand_path(&name, value) &&
        buffer_printf(&path, "%.*s%s", name.data[0] != '/' ? directory_length(origin) : 0,
                      origin.file != NULL ? origin.file : "", buffer_string(&name))) {
        error =
            load_file(loader, (struct origin){origin.dir, buffer_string(&path), origin.depth + 1});
    }
    buffer_free(&path);
    buffer_free(&name);
    return error;
}

static int include_if(struct loader *loader, struct origin origin,
                      const struct git_setting *setting)
{
    const struct repository *repository = loader->repository;
    const char *condition = setting->subsection;
    assert(repository != NULL && condition != NULL);
    bool holds = false;
    int error = 0;
    const bool ignore_case = skip_prefix(&condition, "gitdir/i:");
    if (ignore_case || skip_prefix(&condition, "gitdir:")) {
        error = test_git_dir(&repository->git_dir, origin, condition, ignore_case, &holds);
    } else if (skip_prefix(&condition, "onbranch:")) {
        error = test_branch(buffer_string(&repository->head), condition, &holds);
    } else if (skip_prefix(&condition, "hasconfig:remote.*.url:")) {
        holds = has_remote(condition, &loader->urls);
    }
    loader->has_conditions = true;
    return holds ? include(loader, origin, setting->value) : error;
}

static int set_excludes_file(struct loader *loader, const char *value)
{
    const bool is_optional = skip_prefix(&value, OPTIONAL);
    struct buffer path = {0};
    if (!expand_path(&path, value)) {
        buffer_free(&path);
        return ENOMEM;
    }
    if (is_optional && faccessat(loader->repository->top_fd, buffer_string(&path), F_OK, 0) != 0) {
        buffer_free(&path);
        return 0;
    }
    buffer_free(&loader->config->excludes_file);
    loader->config->excludes_file = path;
    return 0;
}

static int apply(struct loader *loader, struct origin origin, const struct git_setting *setting)
{
    const char *value = setting->value;
    if (is_key(setting, "core", false, "ignoreCase")) {
        loader->config->ignore_case = git_parse_bool(value);
    } else if (is_key(setting, "extensions", false, "worktreeConfig")) {
        /* Only the repository's own files, which have a `dir`, can turn this on. */
        loader->has_worktree_config = origin.dir != NULL && git_parse_bool(value);
    } else if (value == NULL) {
        return 0;
    } else if (is_key(setting, "core", false, "excludesFile")) {
        return set_excludes_file(loader, value);
    } else if (is_key(setting, "remote", true, "url")) {
        return buffer_append(&loader->urls, value, strlen(value) + 1) ? 0 : ENOMEM;
    } else if (is_key(setting, "include", false, "path")) {
        return include(loader, origin, value);
    } else if (is_key(setting, "includeIf", true, "path")) {
        return include_if(loader, origin, setting);
    }
    return 0;
}

static int load_file(struct loader *loader, struct origin origin)
{
    struct buffer text = {0};
    int error = git_file_read(origin.dir != NULL ? origin.dir->fd : AT_FDCWD, origin.file, &text);
    char *at = error == 0 ? (char *)text.data + utf8_bom_length(text.data, text.length) : NULL;
    for (struct git_setting setting = {0}; error == 0 && git_parse_setting(&at, &setting);) {
        error = apply(loader, origin, &setting);
    }
    buffer_free(&text);
    return error;
}

/* NOLINTEND(misc-no-recursion) */

/* The path of `name` in git's directory under XDG_CONFIG_HOME. */
static bool xdg_path(struct buffer *path, const char *name)
{
    const char *xdg = getenv("XDG_CONFIG_HOME");
    const bool found = xdg != NULL && xdg[0] != '\0' ? buffer_set_tail(path, 0, xdg)
                                                     : expand_path(path, "~/.config");
    return found && (path->length == 0 || buffer_printf(path, "/git/%s", name));
}

static int load_system_file(struct loader *loader)
{
    const char *skip = getenv("GIT_CONFIG_NOSYSTEM");
    const char *file = getenv("GIT_CONFIG_SYSTEM");
    return skip != NULL && git_parse_bool(skip)
               ? 0
               : load_file(loader, (struct origin){.file = file != NULL ? file : "/etc/gitconfig"});
}

static int load_user_files(struct loader *loader)
{
    const char *only = getenv("GIT_CONFIG_GLOBAL");
    if (only != NULL) {
        return load_file(loader, (struct origin){.file = only});
    }
    struct buffer file = {0};
    int error = xdg_path(&file, "config")
                    ? load_file(loader, (struct origin){.file = buffer_string(&file)})
                    : ENOMEM;
    if (error == 0) {
        error = expand_path(&file, "~/.gitconfig")
                    ? load_file(loader, (struct origin){.file = buffer_string(&file)})
                    : ENOMEM;
    }
    buffer_free(&file);
    return error;
}

static int load_repository_files(struct loader *loader)
{
    const struct repository *repository = loader->repository;
    const int error = load_file(loader, (struct origin){&repository->common_dir, "config", 0});
    return error != 0 || !loader->has_worktree_config
               ? error
               : load_file(loader, (struct origin){&repository->git_dir, "config.worktree", 0});
}

static const char *numbered_variable(const char *stem, unsigned long number)
{
    char name[64];
    snprintf(name, sizeof name, "%s%lu", stem, number);
    return getenv(name);
}

static int load_numbered_variables(struct loader *loader)
{
    const char *count = getenv("GIT_CONFIG_COUNT");
    const unsigned long key_count = count != NULL ? strtoul(count, NULL, 10) : 0;
    int error = 0;
    for (unsigned long i = 0; error == 0 && i < key_count; i++) {
        const char *key = numbered_variable("GIT_CONFIG_KEY_", i);
        if (key == NULL) {
            break;
        }
        char *copy = strdup(key);
        if (copy == NULL) {
            return ENOMEM;
        }
        const struct git_setting setting =
            git_parse_key(copy, numbered_variable("GIT_CONFIG_VALUE_", i));
        error = apply(loader, (struct origin){0}, &setting);
        free(copy);
    }
    return error;
}

static int load_parameters(struct loader *loader)
{
    const char *parameters = getenv("GIT_CONFIG_PARAMETERS");
    char *copy = strdup(parameters != NULL ? parameters : "");
    char *at = copy;
    int error = copy != NULL ? 0 : ENOMEM;
    for (struct git_setting setting; error == 0 && git_parse_parameter(&at, &setting);) {
        error = apply(loader, (struct origin){0}, &setting);
    }
    free(copy);
    return error;
}

static int load_all(struct loader *loader)
{
    /* By rising precedence. */
    static int (*const SOURCES[])(struct loader *) = {
        load_system_file,        load_user_files, load_repository_files,
        load_numbered_variables, load_parameters, NULL};
    loader->config->ignore_case = false;
    int error = xdg_path(&loader->config->excludes_file, "ignore") ? 0 : ENOMEM;
    for (size_t i = 0; error == 0 && SOURCES[i] != NULL; i++) {
        error = SOURCES[i](loader);
    }
    return error;
}

int git_config_load(struct git_config *config, const struct repository *repository)
{
    struct loader loader = {.config = config, .repository = repository};
    int error = load_all(&loader);
    /* A condition may ask about remotes that only a later file sets. */
    if (error == 0 && loader.has_conditions && loader.urls.length > 0) {
        error = load_all(&loader);
    }
    buffer_free(&loader.urls);
    return error;
}
