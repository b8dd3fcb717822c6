/* What all the readers of a run share: above all the system's libraries, which are loaded on first
 * need, so that the program links only libc. */
#ifndef INPUT_READER_LIBRARIES_H
#define INPUT_READER_LIBRARIES_H

#include <locale.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

#ifdef __APPLE__
#include <xlocale.h> /* locale_t and its functions */
#endif

#include "base/simd/text.h"

enum library_id {
    LIBRARY_ISAL,
    LIBRARY_ZLIB,
    LIBRARY_ZSTD,
    LIBRARY_LZMA,
    LIBRARY_LZMA_THREADS,
    LIBRARY_ARCHIVE,
    LIBRARY_COUNT
};

enum { MAX_FUNCTIONS = 32, MAX_LIBRARY_FILES = 3, LIBRARY_FAILURE_SIZE = 512 };

/* A shared library, and the functions that are needed from it. */
struct library {
    enum library_id id;
    const char *name; /* as KMPGREP_WITHOUT spells it */
    /* Its names on various systems, in the order in which they are tried. */
    const char *files[MAX_LIBRARY_FILES];
    const char *functions[MAX_FUNCTIONS]; /* up to a NULL */
};

/* With FUNCTIONS(X) defined as X(first) X(second)..., these make a struct of pointers, typed by the
 * library's own header, and the list of their names. */
#define FUNCTION_POINTER(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
#define FUNCTION_NAME(name)    #name,

/* The libraries that have been loaded, and the other resources that readers share. */
struct libraries {
    pthread_mutex_t lock; /* held to load a library, and to start a program (see pipe_open) */
    struct loaded_library {
        bool was_tried;
        bool is_complete;
        void *functions[MAX_FUNCTIONS];
        char failure[LIBRARY_FAILURE_SIZE]; /* or empty; see libraries_failure */
    } libraries[LIBRARY_COUNT];
    locale_t utf8_locale;
    atomic_size_t spare_threads; /* that a library may start by itself */
    const struct text_kernels *kernels;
};

void libraries_init(struct libraries *libraries);
void libraries_free(struct libraries *libraries);

/* Fills the struct of pointers at `functions`, or returns false if the library cannot be used. */
bool libraries_load(struct libraries *libraries, const struct library *library, void *functions);

/* After libraries_load has failed: a message that says why, or NULL if the library is not there.
 * It lasts as long as `libraries`. */
const char *libraries_failure(const struct libraries *libraries, const struct library *library);

/* A locale in UTF-8, which lasts as long as `libraries`; or 0 if the system has none. */
locale_t libraries_utf8_locale(struct libraries *libraries);

#endif
