/* Hints about a search for bases. They also apply where FASTA or FASTQ is searched as lines. */
#ifndef SELECT_RECORDS_SEQUENCE_HINTS_H
#define SELECT_RECORDS_SEQUENCE_HINTS_H

#include "base/hint.h"
#include "select/plan.h"

/* What a search for bases would overlook, or what is wrong with it. All are false for a search for
 * anything else. */
struct base_risks {
    bool wraps;          /* the search is by lines, so it would miss a match across a line end */
    bool lower_case;     /* it would miss bases in lower case, since no pattern has any */
    bool upper_case;     /* likewise for upper case */
    bool has_sign;       /* a pattern for titles begins with > or @ */
    bool is_no_sequence; /* a pattern for sequences has more than letters and gaps */
    bool is_protein;     /* such a pattern has a letter that is no base */
    bool is_degenerate;  /* such a pattern has a code for several bases, such as N or R */
};

/* Judges the patterns, whatever the input. */
struct base_risks base_risks_of(const struct plan *plan);

/* Returns the hint for a risk that applies to the input with this head, or NULL. */
const struct hint *hint_for_bases(struct base_risks risks, kmp_bytes head);

#endif
