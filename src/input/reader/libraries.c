#include "input/reader/libraries.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

void libraries_init(struct libraries *libraries)
{
    kmp_simd simd = KMP_SIMD_SCALAR; /* a bad KMPGREP_SIMD is reported with the patterns */
    kmp_simd_choose(KMP_SIMD_AUTO, &simd);
    *libraries = (struct libraries){.lock = PTHREAD_MUTEX_INITIALIZER,
                                    .kernels = VEC_PICK(text_kernels, simd)};
}

void libraries_free(struct libraries *libraries)
{
    if (libraries->utf8_locale != (locale_t)0) {
        freelocale(libraries->utf8_locale);
    }
}

/* Whether dlerror's message says that `file` itself was not found, and not a library that it needs.
 * POSIX gives no other way to tell. */
static bool says_absent(const char *message, const char *file)
{
    /* What follows the name with glibc, with musl, on FreeBSD and on macOS. */
    static const char *const ENDINGS[] = {": cannot open shared object file: No such file",
                                          ": No such file", "\" not found", "' (no such file"};
    const bool was_found = strstr(message, "Library not loaded") != NULL ||
                           strstr(message, "mach-o") != NULL; /* macOS lists each place it tried */
    for (const char *at = message; !was_found && (at = strstr(at, file)) != NULL;) {
        at += strlen(file);
        for (size_t i = 0; i < LENGTH_OF(ENDINGS); i++) {
            if (strncmp(at, ENDINGS[i], strlen(ENDINGS[i])) == 0) {
                return true;
            }
        }
    }
    return false;
}

/* Returns whether `file` has all the functions. If it exists and cannot be used, the reason goes in
 * loaded->failure, unless an earlier file has put one there. */
static bool load_file(struct loaded_library *loaded, const struct library *library,
                      const char *file)
{
    void *handle = dlopen(file, RTLD_LAZY | RTLD_LOCAL);
    bool is_complete = handle != NULL;
    for (size_t i = 0; is_complete && library->functions[i] != NULL; i++) {
        loaded->functions[i] = dlsym(handle, library->functions[i]);
        is_complete = loaded->functions[i] != NULL;
    }
    const char *message = is_complete ? NULL : dlerror();
    if (message != NULL && loaded->failure[0] == '\0' && !says_absent(message, file)) {
        snprintf(loaded->failure, sizeof loaded->failure, "cannot load %s: %s", file, message);
    }
    return is_complete;
}

static void load(struct loaded_library *loaded, const struct library *library)
{
    const char *unwanted = getenv("KMPGREP_WITHOUT");
    loaded->was_tried = true;
    if (unwanted != NULL && strstr(unwanted, library->name) != NULL) {
        return;
    }
    for (size_t i = 0; i < MAX_LIBRARY_FILES && !loaded->is_complete; i++) {
        loaded->is_complete =
            library->files[i] != NULL && load_file(loaded, library, library->files[i]);
    }
}

bool libraries_load(struct libraries *libraries, const struct library *library, void *functions)
{
    struct loaded_library *loaded = &libraries->libraries[library->id];
    pthread_mutex_lock(&libraries->lock);
    if (!loaded->was_tried) {
        load(loaded, library);
    }
    pthread_mutex_unlock(&libraries->lock);
    size_t count = 0;
    while (loaded->is_complete && library->functions[count] != NULL) {
        count++;
    }
    memcpy(functions, loaded->functions, count * sizeof *loaded->functions);
    return loaded->is_complete;
}

const char *libraries_failure(const struct libraries *libraries, const struct library *library)
{
    const char *failure = libraries->libraries[library->id].failure;
    return failure[0] != '\0' ? failure : NULL;
}

locale_t libraries_utf8_locale(struct libraries *libraries)
{
    pthread_mutex_lock(&libraries->lock);
    if (libraries->utf8_locale == (locale_t)0) {
        libraries->utf8_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    }
    const locale_t locale = libraries->utf8_locale;
    pthread_mutex_unlock(&libraries->lock);
    return locale;
}
