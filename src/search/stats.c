#include "search/stats.h"

#include <inttypes.h>

#include "base/clock.h"

static const char *input_path(const struct search_totals *totals)
{
    if (totals->mapped_bytes == 0) {
        return "read";
    }
    return totals->mapped_bytes == totals->bytes ? "mmap" : "mmap and read";
}

void stats_print(FILE *out, const struct search_request *request,
                 const struct search_totals *totals, uint64_t nanoseconds)
{
    fprintf(out, "files: %" PRIu64 " searched, %" PRIu64 " matched\n", totals->inputs,
            totals->inputs_with_results);
    fprintf(out, "bytes: %" PRIu64 "\n", totals->bytes);
    fprintf(out, "matches: %" PRIu64 " %s\n", totals->results,
            request->settings->unit == UNIT_LINES ? "lines" : "occurrences");
    fprintf(out, "time: %.6f s\n", (double)nanoseconds / NANOSECONDS_PER_SECOND);
    fprintf(out, "engine: %s\n", request->query->pattern != NULL ? "KMP" : "Aho-Corasick");
    fprintf(out, "instruction set: %s\n", kmp_simd_name(request->query->simd));
    fprintf(out, "threads: %zu\n", totals->threads);
    fprintf(out, "input path: %s\n", input_path(totals));
}
