#include "select/selector.h"

#include <stdlib.h>

struct selector *selector_new(const struct selector_kind *kind, const struct plan *plan,
                              struct term_count *tally)
{
    struct selector *selector = calloc(1, kind->size);
    if (selector == NULL) {
        return NULL;
    }
    *selector = (struct selector){.kind = kind, .plan = plan, .tally = tally};
    if (!kind->init(selector)) {
        selector_free(selector);
        return NULL;
    }
    return selector;
}

void selector_free(struct selector *selector)
{
    if (selector != NULL) {
        selector->kind->release(selector);
    }
    free(selector);
}

struct scan_result *scan_result_new(const struct selector_kind *kind)
{
    return calloc(1, kind->result_size);
}

void scan_result_free(const struct selector_kind *kind, struct scan_result *scanned)
{
    if (scanned != NULL) {
        if (kind->free_result != NULL) {
            kind->free_result(scanned);
        }
        free(scanned->hits);
        free(scanned);
    }
}

void selector_begin(struct selector *selector, const char *name, const struct source *source,
                    kmp_bytes head, uint64_t start)
{
    const struct plan *plan = selector->plan;
    const struct binary_state binary = binary_begin(&plan->selection, head);
    selector->state = (struct input_state){.name = name,
                                           .source = source,
                                           .start = start,
                                           .binary = binary,
                                           .done = plan->limit == 0 ||
                                                   binary_skips_input(&binary, &plan->selection)};
    selector->kind->begin(selector);
}

size_t selector_join(struct selector *selector, const struct chunk *chunk,
                     struct scan_result *scanned, struct events *events)
{
    const struct plan *plan = selector->plan;
    struct input_state *state = &selector->state;
    struct chunk rest = *chunk;
    size_t needed = 0;
    selector->events = events;
    while (!state->done && selector_check_memory(selector, !scanned->failed)) {
        assert(rest.begin <= scanned->end && scanned->end <= rest.end);
        if (scanned->first_nul < scanned->end) {
            binary_note_nul(&state->binary, &plan->selection, rest.offset + scanned->first_nul);
        }
        selector->kind->join(selector, &rest, scanned);
        needed += scanned->end - rest.begin;
        if (scanned->end == rest.end || state->done) {
            break;
        }
        events->overflowed = true;
        events_render(events);
        rest =
            chunk_part(&rest, scanned->end, rest.end, plan->chunking.behind, plan->chunking.ahead);
        selector->kind->scan(selector, events->scratch, &rest, scanned);
    }
    return needed;
}

void selector_pause(struct selector *selector, struct events *events)
{
    if (!selector->state.done && selector->kind->pause != NULL) {
        selector->events = events;
        selector->kind->pause(selector);
    }
}

void selector_end(struct selector *selector, struct events *events)
{
    if (!selector->state.done && selector->kind->end != NULL) {
        selector->events = events;
        selector->kind->end(selector);
    }
}

void selector_check_header(struct selector *selector, struct text_slice header)
{
    if (selector->plan->rewriting.redacts && header.length > 0) {
        struct finder *finder = selector->events->scratch->finder;
        const struct chunk text = chunk_whole(header.text, header.length, header.offset);
        finder_start(finder, &text);
        selector->state.exposes_secret |= finder_next_line(finder, 0) != SIZE_MAX;
    }
}
