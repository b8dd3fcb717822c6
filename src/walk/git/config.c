#include "walk/git/config.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/utf8.h"
#include "walk/git/config_parser.h"
#include "walk/git/git_condition.h"
#include "walk/git/git_file.h"

/* Git's own limit, which ends a circle of includes. */
enum { DEEPEST_INCLUDE = 10 };

struct loader {
    struct git_config *config;
    const struct repository *repository;
    struct buffer urls;
    bool has_conditions;
    bool has_worktree_config;
};

/* Where a setting stands. */
struct origin {
    const struct git_dir *place; /* that `file` is relative to; NULL for the working directory */
    const char *file;            /* NULL for the environment */
    unsigned depth;              /* of includes */
};

/* Includes recur, at most DEEPEST_INCLUDE deep. NOLINTBEGIN(misc-no-recursion) */

static int load_file(struct loader *loader, struct origin origin);

static bool is_key(const struct git_setting *setting, const char *section, bool has_subsection,
                   const char *name)
{
    return strcasecmp(setting->section, section) == 0 && strcasecmp(setting->name, name) == 0 &&
           (setting->subsection != NULL) == has_subsection;
}

/* Appends the directory of the origin's file, which is nothing or ends in a slash. */
static bool append_directory(struct buffer *path, struct origin origin)
{
    const char *slash = origin.file != NULL ? strrchr(origin.file, '/') : NULL;
    return (slash == NULL || buffer_append(path, origin.file, (size_t)(slash + 1 - origin.file))) &&
           buffer_set_tail(path, path->length, "");
}

static int include(struct loader *loader, struct origin origin, const char *value)
{
    if (origin.depth == DEEPEST_INCLUDE) {
        return ELOOP;
    }
    struct buffer path = {0};
    struct buffer name = {0};
    int error = ENOMEM;
    if (git_expand_path(&name, value) && (name.data[0] == '/' || append_directory(&path, origin)) &&
        buffer_set_tail(&path, path.length, buffer_string(&name))) {
        error = load_file(loader,
                          (struct origin){origin.place, buffer_string(&path), origin.depth + 1});
    }
    buffer_free(&path);
    buffer_free(&name);
    return error;
}

static int include_if(struct loader *loader, struct origin origin,
                      const struct git_setting *setting)
{
    const bool is_relative = origin.file != NULL && origin.file[0] != '/';
    const char *base = !is_relative           ? ""
                       : origin.place != NULL ? buffer_string(&origin.place->path)
                                              : "./";
    struct buffer directory = {0};
    bool holds = false;
    int error = ENOMEM;
    if (buffer_set_tail(&directory, 0, base) && append_directory(&directory, origin)) {
        const struct git_facts facts = {loader->repository,
                                        origin.file != NULL ? buffer_string(&directory) : NULL,
                                        &loader->urls};
        error = git_condition_test(setting->subsection, &facts, &holds);
    }
    buffer_free(&directory);
    loader->has_conditions = true;
    return holds ? include(loader, origin, setting->value) : error;
}

static int apply(struct loader *loader, struct origin origin, const struct git_setting *setting)
{
    const char *value = setting->value;
    if (is_key(setting, "core", false, "ignoreCase")) {
        loader->config->ignore_case = git_parse_bool(value);
    } else if (is_key(setting, "extensions", false, "worktreeConfig")) {
        loader->has_worktree_config = origin.place != NULL && git_parse_bool(value);
    } else if (value == NULL) {
        return 0;
    } else if (is_key(setting, "core", false, "excludesFile")) {
        return git_expand_path(&loader->config->excludes_file, value) ? 0 : ENOMEM;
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
    int error =
        git_file_read(origin.place != NULL ? origin.place->fd : AT_FDCWD, origin.file, &text);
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
                                                     : git_expand_path(path, "~/.config");
    return found && (path->length == 0 || (buffer_set_tail(path, path->length, "/git/") &&
                                           buffer_set_tail(path, path->length, name)));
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
        error = git_expand_path(&file, "~/.gitconfig")
                    ? load_file(loader, (struct origin){.file = buffer_string(&file)})
                    : ENOMEM;
    }
    buffer_free(&file);
    return error;
}

static int load_repository_files(struct loader *loader)
{
    const struct repository *repository = loader->repository;
    const int error = load_file(loader, (struct origin){&repository->common, "config", 0});
    return error != 0 || !loader->has_worktree_config
               ? error
               : load_file(loader, (struct origin){&repository->own, "config.worktree", 0});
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
    const char *key = NULL;
    int error = 0;
    for (unsigned long i = 0; error == 0 && count != NULL && i < strtoul(count, NULL, 10) &&
                              (key = numbered_variable("GIT_CONFIG_KEY_", i)) != NULL;
         i++) {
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
