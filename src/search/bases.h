/* Why a search for a sequence of bases may miss some, judging by the beginning of an input. */
#ifndef SEARCH_BASES_H
#define SEARCH_BASES_H

#include "base/cause.h"
#include "select/plan.h"

/* What a search for bases would overlook. All are false for a search for anything else. */
struct blind_spots {
    bool wraps;
    bool lower_case;
    bool upper_case;
};

struct blind_spots bases_blind_spots(const struct plan *plan);
enum cause bases_diagnose(struct blind_spots spots, kmp_bytes head);

#endif
