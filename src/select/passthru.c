/* The selector that passes all of the text through, and replaces the matches on the way. It knows
 * nothing of lines, so it holds none. A scan lists the longest match at each start. */
#include "select/kinds.h"

struct passthru {
    struct selector base;
    uint64_t passed; /* the text before this offset has been listed, or replaced */
};

static void scan(const struct selector *selector, struct toolkit *toolkit,
                 const struct chunk *chunk, struct findings *findings)
{
    occurrence_scan(selector->plan, toolkit, chunk, findings);
    findings->is_eventful = true;
}

static inline void pass_text(struct passthru *self, struct run all, size_t end,
                             struct events *events)
{
    if (self->passed < all.offset + end) {
        events_add(events, EVENT_TEXT, run_part(all, (size_t)(self->passed - all.offset), end), 0);
        self->passed = all.offset + end;
    }
}

static void join(struct selector *selector, const struct chunk *chunk,
                 const struct findings *findings, struct events *events)
{
    struct passthru *self = (struct passthru *)selector;
    const bool merges = selector->plan->selection.rewriting.redacts;
    const struct run all = {chunk->text, chunk->length, chunk->offset, false};
    for (size_t i = 0; i < findings->hit_count; i++) {
        const struct hit hit = findings->hits[i];
        const bool is_new = all.offset + hit.start >= self->passed;
        if (is_new) {
            pass_text(self, all, hit.start, events);
            events_add(events, EVENT_REWRITE, run_part(all, hit.start, hit.end), hit.term);
            selector->visit.count++;
        }
        if ((is_new || merges) && all.offset + hit.end > self->passed) {
            self->passed = all.offset + hit.end;
        }
    }
    pass_text(self, all, findings->end, events);
}

static void begin(struct selector *selector)
{
    ((struct passthru *)selector)->passed = 0;
}

const struct selector_kind passthru_selector = {
    .size = sizeof(struct passthru),
    .findings_size = sizeof(struct occurrence_findings),
    .scan = scan,
    .begin = begin,
    .join = join,
};
