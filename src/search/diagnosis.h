/* Looking at the beginning of an input for the reason why it had no match. */
#ifndef SEARCH_DIAGNOSIS_H
#define SEARCH_DIAGNOSIS_H

#include "base/accents.h"
#include "base/cause.h"
#include "search/bases.h"
#include "search/request.h"

/* What a diagnosis knows of the search. Threads share it. */
struct doctor {
    const struct plan *plan;
    bool is_wanted;
    bool decompresses;
    struct accents accents; /* of the patterns */
    struct blind_spots blind_spots;
};

struct symptoms {
    kmp_bytes head; /* the beginning of the text, or more */
    bool named;
    bool matched;
    const struct encoding *encoding; /* that it was decoded from; if NULL, the rest is unused */
    kmp_bytes undecoded;             /* its beginning before that */
    bool has_undecodable;
};

void doctor_init(struct doctor *doctor, const struct search_request *request);

/* `finder` is needed only for decoded text. */
enum cause diagnose(const struct doctor *doctor, struct finder *finder,
                    const struct symptoms *symptoms);

/* What is odd about a file of patterns. `wants_utf8` says that it should be valid UTF-8. */
enum cause diagnose_list(kmp_bytes text, bool wants_utf8);

#endif
