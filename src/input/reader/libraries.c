#include "input/reader/libraries.h"

#include <dlfcn.h>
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

static void load(struct loaded_library *loaded, const struct library *library)
{
    const char *unwanted = getenv("KMPGREP_WITHOUT");
    const bool is_wanted = unwanted == NULL || strstr(unwanted, library->name) == NULL;
    void *handle = is_wanted ? dlopen(library->file, RTLD_LAZY | RTLD_LOCAL) : NULL;
    loaded->was_tried = true;
    loaded->is_complete = handle != NULL;
    for (size_t i = 0; loaded->is_complete && library->functions[i] != NULL; i++) {
        loaded->functions[i] = dlsym(handle, library->functions[i]);
        loaded->is_complete = loaded->functions[i] != NULL;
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
