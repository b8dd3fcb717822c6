#include "select/selector.h"

#include <errno.h>
#include <stdlib.h>

struct selector *selector_new(const struct selector_kind *kind, const struct plan *plan,
                              struct term_count *tally)
{
    struct selector *selector = calloc(1, kind->size);
    if (selector == NULL) {
        return NULL;
    }
    *selector = (struct selector){.kind = kind, .plan = plan, .tally = tally};
    if (kind->init != NULL && !kind->init(selector)) {
        selector_free(selector);
        return NULL;
    }
    return selector;
}

void selector_free(struct selector *selector)
{
    if (selector != NULL && selector->kind->release != NULL) {
        selector->kind->release(selector);
    }
    free(selector);
}

struct findings *findings_new(const struct selector_kind *kind)
{
    return calloc(1, kind->findings_size);
}

void findings_free(const struct selector_kind *kind, struct findings *findings)
{
    if (findings != NULL) {
        if (kind->release_findings != NULL) {
            kind->release_findings(findings);
        }
        free(findings->hits);
        free(findings);
    }
}

void selector_begin(struct selector *selector, const struct source *source, kmp_bytes head,
                    uint64_t start)
{
    const struct plan *plan = selector->plan;
    const struct binary_state binary = binary_begin(&plan->selection, head);
    selector->visit =
        (struct visit){.source = source,
                       .start = start,
                       .binary = binary,
                       .done = plan->limit == 0 || binary_skips_input(&binary, &plan->selection)};
    selector->kind->begin(selector);
}

size_t selector_join(struct selector *selector, const struct chunk *chunk,
                     struct findings *findings, struct events *events)
{
    const struct plan *plan = selector->plan;
    struct visit *visit = &selector->visit;
    struct chunk rest = *chunk;
    size_t needed = 0;
    while (!visit->done) {
        if (findings->failed) {
            visit_fail(visit, strerror(ENOMEM));
            break;
        }
        assert(rest.begin <= findings->end && findings->end <= rest.end);
        selector->kind->join(selector, &rest, findings, events);
        needed += findings->end - rest.begin;
        if (findings->end == rest.end || visit->done) {
            break;
        }
        events->overflowed = true;
        events_render(events);
        rest = chunk_part(&rest, findings->end, rest.end, plan->cut.behind, plan->cut.ahead);
        selector->kind->scan(selector, events->toolkit, &rest, findings);
    }
    return needed;
}

void selector_pause(struct selector *selector, struct events *events)
{
    if (!selector->visit.done && selector->kind->pause != NULL) {
        selector->kind->pause(selector, events);
    }
}

void selector_end(struct selector *selector, struct events *events)
{
    if (!selector->visit.done && selector->kind->end != NULL) {
        selector->kind->end(selector, events);
    }
}
