#include "select/records/record_scan.h"

#include <stdlib.h>

#include "select/records/carry.h"

/* Searching the segment itself stops paying once most of so many records had a candidate. */
enum { DENSITY_SAMPLE = 32 };

/* The arguments of one call of record_scan_make. */
struct scanner {
    struct record_scan *scan;
    const struct plan *plan;
    struct scratch *scratch;
    const struct layout *layout;
    size_t misfit; /* the number of its first value, or SIZE_MAX */
};

static inline bool project(const struct scanner *self, size_t start, size_t end)
{
    return self->layout->format->project(self->layout, &self->scan->index, start, end,
                                         &self->scan->projection);
}

static bool has_candidate(const struct scanner *self, size_t start, size_t end)
{
    const struct chunk record = chunk_whole(self->scan->index.segment.text + start, end - start, 0);
    finder_start(self->scratch->filter, &record);
    return finder_next_candidate(self->scratch->filter, 0) != SIZE_MAX;
}

static bool values_match(const struct scanner *self, size_t first)
{
    const struct projection *projection = &self->scan->projection;
    const size_t at = projection->values[first].at;
    const struct chunk values =
        chunk_whole(projection->text.data + at, projection->text.length - at, 0);
    finder_start(self->scratch->finder, &values);
    return finder_next_line(self->scratch->finder, 0) != SIZE_MAX;
}

/* Projects a record of the body, which may be known to have a candidate. */
static inline void project_record(struct scanner *self, size_t start, size_t end, bool is_candidate)
{
    const size_t first = self->scan->projection.count;
    if (!project(self, start, end) && self->misfit == SIZE_MAX && !self->scan->projection.failed &&
        (is_candidate || has_candidate(self, start, end)) && !values_match(self, first)) {
        self->misfit = first;
    }
}

/* Searches the body as it stands, and projects the records that have a candidate. Returns the
 * offset from which all must be. */
static size_t project_candidates(struct scanner *self)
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
            project_record(self, start, end, true);
        }
        bytes += end - start;
    }
    return end;
}

/* Whether a match in a value would also be one in the text of its record. */
static bool are_terms_verbatim(const struct scanner *self)
{
    const char *byte = self->layout->escaped_bytes;
    while (*byte != '\0' && !self->plan->term_bytes[(uint8_t)*byte]) {
        byte++;
    }
    return *byte == '\0' && !self->scan->index.has_wraps;
}

static void project_body(struct scanner *self)
{
    const struct record_index *index = &self->scan->index;
    const bool filters = self->plan->filters_records && are_terms_verbatim(self);
    size_t at = filters ? project_candidates(self) : index->lead_end;
    while ((at = record_index_skip_gap(index, self->layout, at)) < index->body_end) {
        const size_t end = record_index_end_of(index, at);
        project_record(self, at, end, false);
        at = end;
    }
}

/* Projects a lead or a tail, and returns its part of a streamed value. */
static kmp_bytes project_part(const struct scanner *self, size_t start, size_t end)
{
    const struct projection *projection = &self->scan->projection;
    if (start == end) {
        return NO_BYTES;
    }
    project(self, start, end);
    return self->layout->searches_streamed && !projection->failed
               ? projection_value(projection, projection->count - 1)
               : NO_BYTES;
}

static void project_segment(struct scanner *self)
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
    searched->end -= carry_edge(open.length, max_span);
    if (scan->lead.data != NULL) {
        const size_t share = carry_edge(scan->lead.length, max_span);
        searched->begin = min_size(share + (share == scan->lead.length), searched->end);
    }
}

struct chunk values_part(const struct plan *plan, const struct chunk *values, size_t from,
                         size_t to)
{
    to = min_size(to, values->end);
    from = min_size(max_size(from, values->begin), to);
    const bool starts_value = from == 0 || values->text[from - 1] == '\0';
    return chunk_part(values, from, to, starts_value ? 0 : plan->info.max_span,
                      plan->chunking.ahead);
}

/* Notes that the record whose values are the bytes [from, to) of the projection has a match. */
static void note_match(const struct scanner *self, size_t record, size_t from, size_t to)
{
    struct record_scan *scan = self->scan;
    struct record_index *index = &scan->index;
    if (record < index->lead_end || record >= index->body_end) {
        *(record < index->lead_end ? &scan->lead_matches : &scan->tail_matches) = true;
        return;
    }
    struct seen_patterns *seen = self->scratch->seen;
    if (seen != NULL || self->plan->exclusions != NULL) {
        const struct chunk values = values_part(self->plan, &scan->searched, from, to);
        if (seen != NULL) {
            seen_patterns_clear(seen);
        }
        if (scratch_excludes(self->scratch, values) ||
            (seen != NULL && !seen_patterns_add(seen, &values))) {
            return;
        }
    }
    bitmap_set(index->marks, record_index_end_of(index, record) - 1);
    scan->match_count++;
}

static void mark_matching_records(const struct scanner *self)
{
    struct record_scan *scan = self->scan;
    const struct projection *projection = &scan->projection;
    const struct field_value *values = projection->values;
    struct finder *finder = self->scratch->finder;
    finder_start(finder, &scan->searched);
    memset(scan->index.marks, 0, masks_for(scan->index.body_end) * sizeof *scan->index.marks);
    size_t next = 0;
    for (size_t from = scan->searched.begin, at = 0;
         (at = finder_next_line(finder, from)) != SIZE_MAX;) {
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

bool record_scan_make(struct record_scan *scan, const struct plan *plan, struct scratch *scratch,
                      const struct layout *layout, struct segment segment)
{
    struct scanner self = {scan, plan, scratch, layout, SIZE_MAX};
    const struct record_index *index = &scan->index;
    scan->match_count = 0;
    scan->lead_matches = scan->tail_matches = false;
    if (!record_index_make(&scan->index, layout, segment) ||
        !projection_start(&scan->projection, index)) {
        return false;
    }
    project_segment(&self);
    if (scan->projection.failed) {
        return false;
    }
    scan->misfit = self.misfit != SIZE_MAX ? &scan->projection.values[self.misfit] : NULL;
    if (plan->selection.unit == UNIT_OCCURRENCES) {
        occurrence_scan(plan, scratch, &scan->searched, &scan->occurrences);
    } else {
        mark_matching_records(&self);
    }
    return true;
}

void record_scan_free(struct record_scan *scan)
{
    record_index_free(&scan->index);
    projection_free(&scan->projection);
    free(scan->occurrences.hits);
}
