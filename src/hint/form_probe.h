/* A second search, of a little text, for the forms that the user did not ask for. It is compiled
 * only when an input has come to need it. */
#ifndef HINT_FORM_PROBE_H
#define HINT_FORM_PROBE_H

#include "hint/hint.h"
#include "match/matcher.h"

/* What to probe for. The pointers are borrowed from the settings of the run. */
struct probe_settings {
    const kmp_bytes *patterns;
    size_t pattern_count;
    const struct matcher_settings *matcher; /* of the search itself */
    unsigned forms;                         /* that the search lacks, and that are worth a hint */
};

/* One thread's probe. Zeroed, it is ready for use. It owns its array, its matcher and its finder,
 * but not the bytes of the patterns. */
struct form_probe {
    bool is_compiled;
    kmp_bytes *patterns; /* those that are probed for */
    struct matcher *matcher;
    struct finder *finder; /* NULL if there is nothing to find, or no memory to find it */
    uint64_t searched;     /* bytes so far */
};

/* The hint for a form in which `text` has a pattern, or NULL. */
const struct hint *form_probe_search(struct form_probe *probe,
                                     const struct probe_settings *settings, kmp_bytes text);
void form_probe_free(struct form_probe *probe);

#endif
