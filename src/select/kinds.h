/* The kinds of selector. */
#ifndef SELECT_KINDS_H
#define SELECT_KINDS_H

#include "select/selector.h"

extern const struct selector_kind line_selector;
extern const struct selector_kind occurrence_selector;
extern const struct selector_kind record_selector;

struct occurrence_scan_result {
    struct scan_result base;
    struct text_counts counts; /* of the bytes that were scanned */
};

/* The scan of occurrences, which needs no selector. */
void occurrence_scan(const struct plan *plan, struct scratch *scratch, const struct chunk *chunk,
                     struct scan_result *scanned);

static inline const struct selector_kind *selector_kind_for(const struct selection *selection)
{
    if (selection->records.kind != RECORDS_NONE) {
        return &record_selector;
    }
    return selection->unit == UNIT_LINES ? &line_selector : &occurrence_selector;
}

#endif
