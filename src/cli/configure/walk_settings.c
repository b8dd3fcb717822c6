#include "cli/configure/walk_settings.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

#include "cli/configure/file_types.h"
#include "cli/options/implied.h"
#include "cli/patterns/list.h"
#include "cli/patterns/slurp.h"
#include "hint/argument_hints.h"

enum { LONGEST_GLOB_FILE = 1 << 30 };

static bool add_glob(struct globs *globs, const char *pattern, size_t length, bool includes,
                     struct console *console)
{
    return globs_add(globs, pattern, length, includes) ||
           console_error(console, "%s", strerror(ENOMEM));
}

/* As in GNU grep, blanks at the end of a line, and blank lines, count for nothing. */
static bool add_globs_from(struct globs *globs, const char *path, bool raw, struct console *console)
{
    struct buffer text = {0};
    bool fine = slurp_list(path, raw, LONGEST_GLOB_FILE, &text, console);
    if (fine) {
        struct line_reader reader = lines_of(&text, raw);
        for (kmp_bytes line; fine && next_line(&reader, &line);) {
            while (line.length > 0 && isspace(((const uint8_t *)line.data)[line.length - 1])) {
                line.length--;
            }
            fine = line.length == 0 || add_glob(globs, line.data, line.length, false, console);
        }
    }
    buffer_free(&text);
    return fine;
}

static size_t without_final_slashes(const char *name)
{
    size_t length = strlen(name);
    while (length > 1 && name[length - 1] == '/') {
        length--;
    }
    return length;
}

static bool check_glob(const struct option_use *use, const char *error, struct console *console)
{
    return error == NULL ||
           console_error(console, "%s: '%s': %s", option_label(use->id).text, use->text, error);
}

static bool apply(struct walk_settings *walk, const struct option_use *use, bool raw,
                  struct console *console)
{
    switch (use->id) {
    case OPT_GLOB:
        return check_glob(
            use, path_globs_add(&walk->paths, (kmp_bytes){use->text, strlen(use->text)}, false),
            console);
    case OPT_TYPE:
    case OPT_TYPE_NOT:
        return check_glob(use, file_type_add(&walk->types, use->text, use->id == OPT_TYPE_NOT),
                          console);
    case OPT_INCLUDE:
    case OPT_EXCLUDE:
        return add_glob(&walk->files, use->text, strlen(use->text), use->id == OPT_INCLUDE,
                        console);
    case OPT_EXCLUDE_FROM:
        return add_globs_from(&walk->files, use->text, raw, console);
    case OPT_EXCLUDE_DIR:
        return add_glob(&walk->subdirectories, use->text, without_final_slashes(use->text), false,
                        console);
    default:
        return true;
    }
}

static void hint_at_glob(const struct walk_settings *walk, const struct option_use *use,
                         struct console *console)
{
    if (use->id == OPT_INCLUDE || use->id == OPT_EXCLUDE || use->id == OPT_EXCLUDE_DIR) {
        const kmp_bytes glob = {use->text, without_final_slashes(use->text)};
        console_hint(console, hint_for_glob(glob, walk->directories == DIRECTORIES_RECURSE),
                     option_label(use->id).text);
    }
}

bool configure_walk(struct walk_settings *walk, const struct arguments *arguments,
                    char *const *files, size_t file_count, struct console *console)
{
    const enum device_action usual =
        given(arguments, OPT_DEREFERENCE) ? DEVICES_READ : DEVICES_READ_NAMED;
    *walk = (struct walk_settings){
        .operands = files,
        .operand_count = file_count,
        .directories = directory_action(arguments),
        .follow = given(arguments, OPT_DEREFERENCE),
        .max_depth = number_of(arguments, OPT_MAX_DEPTH, UINT64_MAX),
        .working_directory = given(arguments, OPT_GLOB) ? realpath(".", NULL) : NULL,
        .devices = (enum device_action)number_of(arguments, OPT_DEVICES, usual),
        .archives = given(arguments, OPT_ARCHIVES),
        .gitignore = given(arguments, OPT_GITIGNORE),
    };
    for (size_t i = 0; i < arguments->use_count; i++) {
        if (!apply(walk, &arguments->uses[i], given(arguments, OPT_RAW), console)) {
            return false;
        }
    }
    for (size_t i = 0; i < arguments->use_count; i++) {
        hint_at_glob(walk, &arguments->uses[i], console);
    }
    globs_prepare(&walk->files);
    globs_prepare(&walk->subdirectories);
    const char *error = path_globs_prepare(&walk->paths);
    error = error != NULL ? error : path_globs_prepare(&walk->types);
    return error == NULL || console_error(console, "%s", error);
}

void free_walk_settings(struct walk_settings *walk)
{
    globs_free(&walk->files);
    globs_free(&walk->subdirectories);
    path_globs_free(&walk->paths);
    path_globs_free(&walk->types);
    free(walk->working_directory);
}
