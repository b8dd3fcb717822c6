#include "walk/git/git_condition.h"

#include <errno.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/bits.h"
#include "base/utf8.h"
#include "walk/git/git_file.h"
#include "walk/git/wildmatch.h"

static bool take_prefix(const char **text, const char *prefix)
{
    const bool found = strncmp(*text, prefix, strlen(prefix)) == 0;
    *text += found ? strlen(prefix) : 0;
    return found;
}

static bool append(struct buffer *string, const char *tail)
{
    return buffer_set_tail(string, string->length, tail);
}

static const char *home_of(const char *user, size_t length)
{
    if (length == 0) {
        return getenv("HOME");
    }
    char name[256];
    snprintf(name, sizeof name, "%.*s", (int)min_size(length, sizeof name), user);
    const struct passwd *account = getpwnam(name);
    return account != NULL ? account->pw_dir : NULL;
}

bool git_expand_path(struct buffer *path, const char *value)
{
    const char *start = "";
    if (take_prefix(&value, "%(prefix)/")) {
        start = value[0] == '/' ? "" : "/usr/";
    } else if (take_prefix(&value, "~")) {
        const size_t length = strcspn(value, "/");
        start = home_of(value, length);
        value += length;
    }
    return buffer_set_tail(path, 0, start != NULL ? start : "") &&
           (start == NULL || append(path, value));
}

/* Appends `path` with its links resolved; or as it is, if that cannot be done. */
static bool append_real(struct buffer *string, const char *path)
{
    char *real = realpath(path, NULL);
    const bool appended =
        (real != NULL || errno != ENOMEM) && append(string, real != NULL ? real : path);
    free(real);
    return appended;
}

/* A glob that ends in a slash takes in everything below. */
static bool complete(struct buffer *glob)
{
    return glob->length == 0 || glob->data[glob->length - 1] != '/' || append(glob, "**");
}

static bool glob_matches(const struct buffer *glob, const char *text)
{
    return wildmatch(glob->data, glob->length, (const uint8_t *)text, strlen(text));
}

static bool make_directory_glob(struct buffer *glob, const char *pattern,
                                const char *file_directory)
{
    const bool in_home = strncmp(pattern, "~/", 2) == 0;
    const char *base = in_home                          ? getenv("HOME")
                       : strncmp(pattern, "./", 2) == 0 ? file_directory
                                                        : NULL;
    if (base != NULL) {
        return append_real(glob, base) && append(glob, pattern + 1) && complete(glob);
    }
    const bool is_anchored = pattern[0] == '/' || pattern[0] == '~' || pattern[0] == '%';
    return (is_anchored ? git_expand_path(glob, pattern)
                        : append(glob, "**/") && append(glob, pattern)) &&
           complete(glob);
}

/* Git also tries the path by which the shell reached the work tree, links and all. */
static bool append_logical(struct buffer *path, const struct git_dir *git_dir)
{
    const char *directory = getenv("PWD");
    if (!append(path, directory != NULL ? directory : "") || !append(path, "/.git")) {
        return false;
    }
    struct stat logical;
    struct stat real;
    const bool same = stat(buffer_string(path), &logical) == 0 && fstat(git_dir->fd, &real) == 0 &&
                      logical.st_dev == real.st_dev && logical.st_ino == real.st_ino;
    return same || buffer_set_tail(path, 0, "");
}

static int test_directory(const char *pattern, bool ignore_case, const struct git_facts *facts,
                          bool *holds)
{
    enum { GLOB, REAL, LOGICAL, COUNT };
    const struct git_dir *git_dir = &facts->repository->own;
    struct buffer texts[COUNT] = {{0}};
    const bool made = make_directory_glob(&texts[GLOB], pattern, facts->file_directory) &&
                      append_real(&texts[REAL], buffer_string(&git_dir->path)) &&
                      append_logical(&texts[LOGICAL], git_dir);
    for (size_t i = 0; ignore_case && i < COUNT; i++) {
        ascii_to_lower(texts[i].data, texts[i].length);
    }
    *holds =
        made &&
        (glob_matches(&texts[GLOB], buffer_string(&texts[REAL])) ||
         (texts[LOGICAL].length > 0 && glob_matches(&texts[GLOB], buffer_string(&texts[LOGICAL]))));
    for (size_t i = 0; i < COUNT; i++) {
        buffer_free(&texts[i]);
    }
    return made ? 0 : ENOMEM;
}

static int test_branch(const char *pattern, const struct repository *repository, bool *holds)
{
    struct buffer glob = {0};
    struct buffer head = {0};
    const int error = append(&glob, pattern) && complete(&glob)
                          ? git_file_read(repository->own.fd, "HEAD", &head)
                          : ENOMEM;
    if (error == 0) {
        const char *branch = buffer_string(&head);
        head.data[strcspn(branch, "\r\n")] = '\0';
        *holds = take_prefix(&branch, "ref: refs/heads/") && glob_matches(&glob, branch);
    }
    buffer_free(&glob);
    buffer_free(&head);
    return error;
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

int git_condition_test(const char *condition, const struct git_facts *facts, bool *holds)
{
    *holds = false;
    const bool ignore_case = take_prefix(&condition, "gitdir/i:");
    if (ignore_case || take_prefix(&condition, "gitdir:")) {
        return test_directory(condition, ignore_case, facts, holds);
    }
    if (take_prefix(&condition, "onbranch:")) {
        return test_branch(condition, facts->repository, holds);
    }
    *holds =
        take_prefix(&condition, "hasconfig:remote.*.url:") && has_remote(condition, facts->urls);
    return 0;
}
