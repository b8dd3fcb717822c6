/* Hints about a search for bases. They also apply where FASTA or FASTQ is searched as lines. */
#ifndef SELECT_RECORDS_SEQUENCE_HINTS_H
#define SELECT_RECORDS_SEQUENCE_HINTS_H

#include "base/hint.h"
#include "select/plan.h"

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

#endif
