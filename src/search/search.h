/* Searching all the inputs that the operands stand for. */
#ifndef SEARCH_SEARCH_H
#define SEARCH_SEARCH_H

#include "input/settings.h"
#include "match/query.h"
#include "search/settings.h"
#include "select/sink.h"
#include "walk/walk.h"

struct search_request {
    const struct query *query;
    const struct search_settings *settings;
    const struct input_settings *input;
    const struct walk_settings *walk;
    struct sink *sink;
    struct monitor *monitor;
};

struct search_totals {
    uint64_t inputs;
    uint64_t inputs_with_results;
    uint64_t results;
    uint64_t bytes;
    uint64_t mapped_bytes;
    size_t threads;
};

/* Trouble with an input goes to the monitor. Returns false if there is no memory to begin. */
bool search_run(const struct search_request *request, struct search_totals *totals);

#endif
