#include "input/git_config.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/utf8.h"
#include "input/git_file.h"

#define BLANKS " \t\r"

/* Makes `path` the C string of `directory` and `rest`; or an empty one if `directory` is NULL. */
static bool join(struct buffer *path, const char *directory, const char *rest)
{
    path->length = 0;
    if (directory == NULL) {
        return buffer_append(path, "", 1);
    }
    return buffer_append(path, directory, strlen(directory)) &&
           buffer_append(path, rest, strlen(rest) + 1);
}

/* The path of `name` in git's directory under XDG_CONFIG_HOME. */
static bool join_xdg(struct buffer *path, const char *name)
{
    const char *xdg = getenv("XDG_CONFIG_HOME");
    const bool has_xdg = xdg != NULL && xdg[0] != '\0';
    if (!join(path, has_xdg ? xdg : getenv("HOME"), has_xdg ? "/git/" : "/.config/git/")) {
        return false;
    }
    if (path->data[0] == '\0') {
        return true;
    }
    path->length--;
    return buffer_append(path, name, strlen(name) + 1);
}

static char unescape(char letter)
{
    switch (letter) {
    case 'n':
        return '\n';
    case 't':
        return '\t';
    case 'b':
        return '\b';
    default:
        return letter;
    }
}

/* Turns the value at `value` into a C string, in place. Returns the start of the next line. */
static char *unquote_value(char *value)
{
    char *in = value + strspn(value, BLANKS);
    char *out = value;
    char *end = value; /* of the value without its trailing blanks */
    bool quoted = false;
    for (; *in != '\0' && *in != '\n' && (quoted || (*in != '#' && *in != ';')); in++) {
        if (*in == '"') {
            quoted = !quoted;
            end = out;
        } else if (*in == '\\' && in[1] != '\0') {
            in += in[1] == '\r' && in[2] == '\n' ? 2 : 1;
            if (*in != '\n') {
                *out++ = unescape(*in);
            }
            end = out;
        } else {
            *out++ = *in;
            end = quoted || strchr(BLANKS, *in) == NULL ? out : end;
        }
    }
    in += strcspn(in, "\n");
    in += *in == '\n';
    *end = '\0';
    return in;
}

static bool is_word(const char *text, size_t length, const char *word)
{
    return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

/* Returns the last value of core.excludesFile in `text`, which it overwrites; or NULL. */
static const char *find_setting(char *text)
{
    const char *found = NULL;
    bool in_core = false;
    char *at = text + utf8_bom_length((const uint8_t *)text, strlen(text));
    while (*(at += strspn(at, BLANKS "\n")) != '\0') {
        if (*at == '[') {
            const size_t length = strcspn(at, "]\n");
            in_core = is_word(at, length, "[core");
            at += length + (at[length] == ']');
            continue;
        }
        const size_t length = strcspn(at, BLANKS "\n=#;");
        char *sign = at + length + strspn(at + length, BLANKS);
        if (*sign == '=') {
            found = in_core && is_word(at, length, "excludesFile") ? sign + 1 : found;
            at = unquote_value(sign + 1);
        } else {
            at += strcspn(at, "\n");
        }
    }
    return found;
}

/* Replaces `path` if `file` has the setting. */
static int apply_file(int dir_fd, const char *file, struct buffer *path)
{
    struct buffer text = {0};
    int error = git_file_read(dir_fd, file, &text);
    const char *value = error == 0 ? find_setting((char *)text.data) : NULL;
    if (value != NULL) {
        const bool in_home = strncmp(value, "~/", 2) == 0;
        error = join(path, in_home ? getenv("HOME") : "", value + in_home) ? 0 : ENOMEM;
    }
    buffer_free(&text);
    return error;
}

static bool is_true(const char *value)
{
    return value != NULL && value[0] != '\0' && strcmp(value, "0") != 0 &&
           strcasecmp(value, "false") != 0 && strcasecmp(value, "no") != 0 &&
           strcasecmp(value, "off") != 0;
}

static int apply_system_file(struct buffer *path)
{
    if (is_true(getenv("GIT_CONFIG_NOSYSTEM"))) {
        return 0;
    }
    const char *file = getenv("GIT_CONFIG_SYSTEM");
    return apply_file(AT_FDCWD, file != NULL ? file : "/etc/gitconfig", path);
}

static int apply_user_files(struct buffer *path)
{
    const char *only = getenv("GIT_CONFIG_GLOBAL");
    if (only != NULL) {
        return apply_file(AT_FDCWD, only, path);
    }
    struct buffer file = {0};
    int error = join_xdg(&file, "config") ? apply_file(AT_FDCWD, (char *)file.data, path) : ENOMEM;
    if (error == 0) {
        error = join(&file, getenv("HOME"), "/.gitconfig")
                    ? apply_file(AT_FDCWD, (char *)file.data, path)
                    : ENOMEM;
    }
    buffer_free(&file);
    return error;
}

int git_config_excludes_file(int git_fd, struct buffer *path)
{
    int error = join_xdg(path, "ignore") ? apply_system_file(path) : ENOMEM;
    if (error == 0) {
        error = apply_user_files(path);
    }
    return error != 0 ? error : apply_file(git_fd, "config", path);
}
