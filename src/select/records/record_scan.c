#include "select/records/record_scan.h"

#include "select/kinds.h"
#include "select/records/open_record.h"
#include "select/sweep.h"

/* Searching the passage itself stops paying once most of so many records had a candidate. */
enum { DENSITY_SAMPLE = 32 };

struct scanner {
    struct record_scan *scan;
    const struct plan *plan;
    struct scratch *scratch;
    const struct layout *layout;
};

static inline void project(const struct scanner *self, size_t start, size_t end)
{
    self->layout->format->project(self->layout, &self->scan->index, start, end,
                                  &self->scan->projection);
}

/* Searches the body as it stands, and projects the records that have a candidate. Returns the
 * offset from which all must be. */
static size_t project_candidates(const struct scanner *self)
{
    const struct record_index *index = &self->scan->index;
    struct finder *finder = self->scratch->filter;
    const struct chunk body = chunk_whole(index->segment.text, index->body_end, 0);
    finder_start(finder, &body);
    size_t end = 0;
    for (size_t count = 0, bytes = 0; end < body.end && (count < DENSITY_SAMPLE || bytes < end / 2);
         count++) {
        const size_t at = finder_next_candidate(finder, end);
        if (at >= body.end) {
            return body.end;
        }
        const size_t start = record_index_start_of(index, self->layout, at);
        end = record_index_end_of(index, at);
        if (start < end) {
            project(self, start, end);
        }
        bytes += end - start;
    }
    return end;
}

static void project_body(const struct scanner *self)
{
    const struct record_index *index = &self->scan->index;
    const bool filters = self->plan->filters_records && self->layout->format->is_verbatim &&
                         index->body_end <= self->plan->chunking.size;
    size_t at = filters ? project_candidates(self) : index->lead_end;
    while ((at = record_index_skip_gap(index, self->layout, at)) < index->body_end) {
        const size_t end = record_index_end_of(index, at);
        project(self, at, end);
        at = end;
    }
}

/* Projects a lead or a tail, and returns its part of a sequence. */
static kmp_bytes project_part(const struct scanner *self, size_t start, size_t end)
{
    const struct projection *projection = &self->scan->projection;
    if (start == end) {
        return (kmp_bytes){NULL, 0};
    }
    project(self, start, end);
    return self->layout->fastx_fields & FASTX_SEQ && !projection->failed
               ? projection_value(projection, projection->count - 1)
               : (kmp_bytes){NULL, 0};
}

static void project_segment(const struct scanner *self)
{
    struct record_scan *scan = self->scan;
    const struct record_index *index = &scan->index;
    const struct buffer *text = &scan->projection.text;
    scan->lead = project_part(self, 0, index->lead_end);
    project_body(self);
    scan->tail_at = text->length;
    scan->tail = project_part(self, index->body_end, index->tail_end);

    const size_t max_span = self->plan->info.max_span;
    const kmp_bytes open = record_scan_closes_lead(scan) ? scan->tail : scan->lead;
    struct chunk *searched = &scan->searched;
    *searched = chunk_whole(text->data, text->length - (open.data != NULL), 0);
    searched->end -= seam_share(open.length, max_span);
    if (scan->lead.data != NULL) {
        const size_t share = seam_share(scan->lead.length, max_span);
        searched->begin = min_size(share + (share == scan->lead.length), searched->end);
    }
}

/* Notes that the record whose values are the bytes [from, to) of the view has a match. */
static void note_match(const struct scanner *self, size_t record, size_t from, size_t to)
{
    struct record_scan *scan = self->scan;
    struct record_index *index = &scan->index;
    if (record < index->lead_end || record >= index->body_end) {
        *(record < index->lead_end ? &scan->lead_matches : &scan->tail_matches) = true;
        return;
    }
    if (self->plan->selection.lines.all == ALL_IN_LINE) {
        coverage_clear(self->scratch->coverage);
        if (!sweep_cover(self->plan, self->scratch->coverage, scan->searched, from, to)) {
            return;
        }
    }
    bitmap_set(index->marks, record_index_end_of(index, record) - 1);
    scan->match_count++;
}

static void judge_records(const struct scanner *self)
{
    struct record_scan *scan = self->scan;
    const struct projection *projection = &scan->projection;
    const struct value *values = projection->values;
    struct sweep sweep = {self->plan, self->scratch->finder, .text = scan->searched};
    memset(scan->index.marks, 0, masks_for(scan->index.body_end) * sizeof *scan->index.marks);
    size_t next = 0;
    for (size_t from = sweep.text.begin, at = 0; (at = sweep_next(&sweep, from)) != SIZE_MAX;) {
        size_t first = next;
        for (; next < projection->count && values[next].at <= at; next++) {
            first = values[next].record != values[first].record ? next : first;
        }
        while (next < projection->count && values[next].record == values[first].record) {
            next++;
        }
        from = next < projection->count ? values[next].at : projection->text.length;
        note_match(self, values[first].record, values[first].at, from);
    }
}

static bool find_occurrences(const struct scanner *self)
{
    struct record_scan *scan = self->scan;
    if (scan->occurrences == NULL &&
        (scan->occurrences = scan_result_new(&occurrence_selector)) == NULL) {
        return false;
    }
    const struct chunk window = sweep_window(self->plan, &scan->searched, scan->searched.begin);
    occurrence_scan(self->plan, self->scratch, &window, scan->occurrences);
    return true;
}

bool record_scan_make(struct record_scan *scan, const struct plan *plan, struct scratch *scratch,
                      const struct layout *layout, struct segment segment)
{
    const struct scanner self = {scan, plan, scratch, layout};
    const struct line_selection *lines = &plan->selection.lines;
    const struct record_index *index = &scan->index;
    scan->match_count = 0;
    scan->lead_matches = scan->tail_matches = false;
    if (!record_index_make(&scan->index, layout, segment) ||
        !record_index_start_view(index, &scan->projection)) {
        return false;
    }
    project_segment(&self);
    if (scan->projection.failed || plan->selection.unit == UNIT_OCCURRENCES) {
        return !scan->projection.failed && find_occurrences(&self);
    }
    judge_records(&self);
    scan->is_utf8 = lines->withholding == WITHHOLD_LINES &&
                    (lines->invert || scan->match_count >= MANY_HITS) &&
                    plan->info.kernels->is_utf8(segment.text + index->lead_end,
                                                index->body_end - index->lead_end);
    return true;
}

void record_scan_free(struct record_scan *scan)
{
    record_index_free(&scan->index);
    projection_free(&scan->projection);
    scan_result_free(&occurrence_selector, scan->occurrences);
}
