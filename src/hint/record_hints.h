/* Hints about tables, and about sequences of bases. */
#ifndef HINT_RECORD_HINTS_H
#define HINT_RECORD_HINTS_H

#include "hint/hint.h"
#include "select/plan.h"
#include "select/records/format.h"

/* What a search for bases would overlook, or what is wrong with it. All are false for a search for
 * anything else. */
struct base_risks {
    bool wraps;
    bool lower_case;
    bool upper_case;
    bool has_sign;       /* a pattern for titles begins with > or @ */
    bool is_no_sequence; /* one for sequences has more than letters and gaps */
    bool is_protein;     /* or a letter that is no base */
    bool is_degenerate;
};

struct base_risks base_risks_of(const struct plan *plan);
const struct hint *hint_for_bases(struct base_risks risks, kmp_bytes head);

/* `layout` is NULL unless the input was read as records. */
const struct hint *hint_for_table(const struct plan *plan, const struct layout *layout,
                                  kmp_bytes head);

/* For the line of a record that may be misread, and has a match outside the chosen ones. */
extern const struct hint MISFIT_HINT;

#endif
