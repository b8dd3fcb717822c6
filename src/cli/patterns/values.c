#include "cli/patterns/values.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/platform.h"
#include "cli/patterns/list.h"
#include "cli/patterns/secrets.h"

static bool add_needle(const struct loader *loader, const char *file)
{
    const kmp_bytes needle = buffer_bytes(&loader->text->written);
    struct buffer *decoded = &loader->text->decoded;
    if (!loader->settings->respells) {
        return loader_add(loader, needle, (kmp_bytes){file, strlen(file)});
    }
    if (!decode_if_wide(needle, decoded, file, loader->console)) {
        return false;
    }
    const kmp_bytes core = trim_blanks(decoded->length > 0 ? buffer_bytes(decoded) : needle);
    if (!add_secret(loader, needle, core)) {
        return false;
    }
    /* The last line end belongs to a secret of several lines, such as a key. So such a secret is
     * also sought untrimmed. */
    const bool adds_whole = bytes_hold(core, '\n') && !bytes_equal(core, needle);
    return !adds_whole || loader_add(loader, needle, needle);
}

static bool read_needle(const struct loader *loader, const char *file)
{
    return read_list_file(file, true, KMP_MAX_BYTES, &loader->text->written, loader->console);
}

static bool load_folder_entry(struct loader *loader, const char *folder, const char *name)
{
    if (!loader_start_text(loader)) {
        return false;
    }
    const bool has_slash = folder[strlen(folder) - 1] == '/';
    if (!buffer_printf(&loader->text->name, "%s%s%s", folder, has_slash ? "" : "/", name)) {
        return console_out_of_memory(loader->console);
    }
    const char *file = buffer_string(&loader->text->name);
    struct stat status;
    if (stat(file, &status) != 0) {
        return console_error(loader->console, "%s: %s", file, strerror(errno));
    }
    if (S_ISREG(status.st_mode) && !read_needle(loader, file)) {
        return false;
    }
    const kmp_bytes needle = buffer_bytes(&loader->text->written);
    if (needle.length == 0 || (loader->settings->respells && trim_blanks(needle).length == 0)) {
        console_hint(loader->console, &SKIPPED_NEEDLE_HINT, file);
        return true;
    }
    return add_needle(loader, file);
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static int compare_names(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static bool load_folder(struct loader *loader, const char *folder)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_visible, compare_names);
    if (count < 0) {
        return console_error(loader->console, "%s: %s", folder, strerror(errno));
    }
    console_hint(loader->console, count == 0 ? &EMPTY_FOLDER_HINT : NULL, folder);
    bool is_loaded = true;
    for (int i = 0; i < count; i++) {
        is_loaded = is_loaded && load_folder_entry(loader, folder, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return is_loaded;
}

bool load_needles(struct loader *loader, const char *path)
{
    struct stat status;
    if (strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return load_folder(loader, path);
    }
    if (!read_needle(loader, path)) {
        return false;
    }
    return loader->text->written.length > 0
               ? add_needle(loader, path)
               : console_error(loader->console, "%s: the needle is empty", path);
}

/* The variable's name is in `loader->text->name`. It is the label, so that no value is shown. */
static bool add_variable(struct loader *loader, const char *value, size_t least_length)
{
    struct pattern_text *text = loader->text;
    const kmp_bytes whole = {value, strlen(value)};
    kmp_bytes pattern = whole;
    if (loader->settings->respells) {
        pattern = trim_blanks(whole);
    } else if (whole.length > 0 && value[whole.length - 1] == '\n') {
        pattern.length--;
    }
    if (!buffer_reserve(&text->decoded, pattern.length + 1)) {
        return console_out_of_memory(loader->console);
    }
    if (!loader_parse(loader, &pattern)) {
        return false;
    }
    if (pattern.length < least_length) {
        console_hint(loader->console, hint_for_short_variable(pattern.length == 0),
                     buffer_string(&text->name));
        return true;
    }
    return loader->settings->respells ? add_secret(loader, pattern, pattern)
                                      : loader_add(loader, pattern, buffer_bytes(&text->name));
}

bool load_environment(struct loader *loader, const char *glob)
{
    const size_t least_length = strpbrk(glob, "*?[") != NULL ? LEAST_GUESSED_SECRET : 1;
    bool has_match = false;
    for (char *const *entry = process_environment(); *entry != NULL; entry++) {
        const size_t length = strcspn(*entry, "=");
        loader->text->name.length = 0;
        if (!buffer_printf(&loader->text->name, "%.*s", (int)length, *entry)) {
            return console_out_of_memory(loader->console);
        }
        if ((*entry)[length] != '=' || fnmatch(glob, buffer_string(&loader->text->name), 0) != 0) {
            continue;
        }
        has_match = true;
        if (!add_variable(loader, *entry + length + 1, least_length) ||
            !loader_start_text(loader)) {
            return false;
        }
    }
    console_hint(loader->console, has_match ? NULL : &NO_VARIABLE_HINT, glob);
    return true;
}
