#include "input/reader/libraries.h"

#include <dlfcn.h>
#include <stdlib.h>

void codecs_init(struct codecs *codecs)
{
    kmp_simd simd = KMP_SIMD_SCALAR; /* a bad KMPGREP_SIMD is reported with the patterns */
    kmp_simd_choose(KMP_SIMD_AUTO, &simd);
    *codecs =
        (struct codecs){.lock = PTHREAD_MUTEX_INITIALIZER, .kernels = VEC_PICK(text_kernels, simd)};
}

void codecs_free(struct codecs *codecs)
{
    if (codecs->utf8_locale != (locale_t)0) {
        freelocale(codecs->utf8_locale);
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

bool codecs_load(struct codecs *codecs, const struct library *library, void *functions)
{
    struct loaded_library *loaded = &codecs->libraries[library->id];
    pthread_mutex_lock(&codecs->lock);
    if (!loaded->was_tried) {
        load(loaded, library);
    }
    pthread_mutex_unlock(&codecs->lock);
    size_t count = 0;
    while (loaded->is_complete && library->functions[count] != NULL) {
        count++;
    }
    memcpy(functions, loaded->functions, count * sizeof *loaded->functions);
    return loaded->is_complete;
}

locale_t codecs_utf8_locale(struct codecs *codecs)
{
    pthread_mutex_lock(&codecs->lock);
    if (codecs->utf8_locale == (locale_t)0) {
        codecs->utf8_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    }
    const locale_t locale = codecs->utf8_locale;
    pthread_mutex_unlock(&codecs->lock);
    return locale;
}
