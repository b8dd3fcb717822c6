/* The kinds of selector. */
#ifndef SELECT_KINDS_H
#define SELECT_KINDS_H

#include "select/selector.h"

extern const struct selector_kind line_selector;
extern const struct selector_kind occurrence_selector;
extern const struct selector_kind record_selector;

struct occurrence_findings {
    struct findings base;
    struct measure measure; /* of the bytes that were scanned */
};

/* The scan of occurrences, which needs no selector. */
void occurrence_scan(const struct plan *plan, struct toolkit *toolkit, const struct chunk *chunk,
                     struct findings *findings);

static inline const struct selector_kind *selector_kind_for(const struct selection *selection)
{
    if (selection->records.kind != RECORDS_NONE) {
        return &record_selector;
    }
    return selection->unit == UNIT_LINES ? &line_selector : &occurrence_selector;
}

#endif
