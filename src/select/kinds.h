/* The kinds of selector. */
#ifndef SELECT_KINDS_H
#define SELECT_KINDS_H

#include "select/selector.h"

extern const struct selector_kind line_selector;
extern const struct selector_kind occurrence_selector;

static inline const struct selector_kind *selector_kind_for(const struct selection *selection)
{
    return selection->unit == UNIT_LINES ? &line_selector : &occurrence_selector;
}

#endif
