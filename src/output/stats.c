#include "output/stats.h"

#include <inttypes.h>

#include "base/clock.h"

static const char *input_path(const struct totals *totals)
{
    if (totals->mapped_bytes == 0) {
        return "read";
    }
    return totals->mapped_bytes == totals->bytes ? "mmap" : "mmap and read";
}

void stats_print(FILE *out, const struct plan *plan, const struct summary *summary, size_t threads)
{
    const struct totals *totals = &summary->totals;
    fprintf(out, "files: %" PRIu64 " searched, %" PRIu64 " matched\n", totals->inputs,
            totals->inputs_with_results);
    fprintf(out, "bytes: %" PRIu64 "\n", totals->bytes);
    fprintf(out, "matches: %" PRIu64 " %s\n", totals->results,
            plan->selection.unit == UNIT_LINES ? "lines" : "occurrences");
    fprintf(out, "time: %.6f s\n", (double)summary->nanoseconds / NANOSECONDS_PER_SECOND);
    fprintf(out, "engine: %s\n", plan->info.engine);
    fprintf(out, "instruction set: %s\n", kmp_simd_name(plan->info.simd));
    fprintf(out, "threads: %zu\n", threads);
    fprintf(out, "input path: %s\n", input_path(totals));
}
