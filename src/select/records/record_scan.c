#include "select/records/record_scan.h"

#include <stdlib.h>

#include "select/records/carry.h"

/* Searching the segment as it is written pays only while that lets most records be skipped. It is
 * given up once at least this many records have been projected, and they make up half the bytes so
 * far. That made the count of a common letter in one column 1.3 times as fast. */
enum { DENSITY_SAMPLE = 32 };

/* The arguments of one call of record_scan_make. */
struct scanner {
    struct record_scan *scan;
    const struct plan *plan;
    struct scratch *scratch;
    const struct layout *layout;
};

static inline bool project(const struct scanner *self, size_t start, size_t end)
{
    return self->layout->format->project(self->layout, &self->scan->index, start, end,
                                         &self->scan->projection);
}

static bool has_candidate(const struct scanner *self, size_t start, size_t end)
{
    if (!scratch_make_filter(self->scratch, self->plan)) {
        self->scan->projection.failed = true;
        return false;
    }
    const struct chunk record = chunk_whole(self->scan->index.segment.text + start, end - start, 0);
    finder_start(self->scratch->filter, &record);
    return finder_next_candidate(self->scratch->filter, 0) != SIZE_MAX;
}

/* Whether the projection has a match from offset `at` on. */
static bool values_match(const struct scanner *self, size_t at)
{
    const struct projection *projection = &self->scan->projection;
    const struct chunk values =
        chunk_whole(projection->text.data + at, projection->text.length - at, 0);
    finder_start(self->scratch->finder, &values);
    return values.length > 0 && finder_next_line(self->scratch->finder, 0) != SIZE_MAX;
}

/* What is known of whether the text of a record has a candidate. */
enum candidacy { HAS_NONE, HAS_CANDIDATE, NOT_SEARCHED };

/* Projects a record of the body, and notes it if it is the first misfit that hides a match. */
static inline void project_record(const struct scanner *self, size_t start, size_t end,
                                  enum candidacy candidacy)
{
    struct record_scan *scan = self->scan;
    const size_t values = scan->projection.text.length;
    if (project(self, start, end) || scan->misfit != SIZE_MAX || scan->projection.failed) {
        return;
    }
    const bool is_candidate =
        candidacy == NOT_SEARCHED ? has_candidate(self, start, end) : candidacy == HAS_CANDIDATE;
    if (is_candidate && !values_match(self, values)) {
        scan->misfit = start;
        scan->misfit_values = values;
    }
}

/* Projects the next record from `at` on, if the body has one, and returns its end. */
static inline size_t project_next(const struct scanner *self, size_t at)
{
    const struct record_index *index = &self->scan->index;
    const size_t start = record_index_skip_gap(index, self->layout, at);
    const size_t end = record_index_end_of(index, start);
    if (start < end) {
        project_record(self, start, end, NOT_SEARCHED);
    }
    return end;
}

static size_t find_escape(const struct scanner *self, size_t at)
{
    return self->layout->format->find_escape(self->layout, &self->scan->index,
                                             self->plan->term_bytes, at);
}

/* Searches the body as it is written, from the record at `from` on. It projects only the records
 * that have a candidate, or an escape that could hide one. Returns the offset from which all must
 * be projected. */
static size_t project_candidates(const struct scanner *self, size_t from)
{
    const struct record_index *index = &self->scan->index;
    size_t escape = find_escape(self, from);
    if (escape == from) {
        return from;
    }
    struct finder *finder = self->scratch->filter;
    const struct chunk body = chunk_whole(index->segment.text, index->body_end, 0);
    finder_start(finder, &body);
    size_t candidate = finder_next_candidate(finder, from);
    size_t projected = 0;
    for (size_t count = 1; min_size(candidate, escape) < body.end; count++) {
        const size_t at = min_size(candidate, escape);
        const size_t start = record_index_start_of(index, self->layout, at);
        const size_t end = record_index_end_of(index, at);
        if (start < end) {
            project_record(self, start, end, candidate < end ? HAS_CANDIDATE : HAS_NONE);
        }
        projected += end - start;
        if (end == body.end || (count >= DENSITY_SAMPLE && projected >= (end - from) / 2)) {
            return end;
        }
        candidate = candidate < end ? finder_next_candidate(finder, end) : candidate;
        escape = escape < end ? find_escape(self, end) : escape;
    }
    return body.end;
}

static bool lacks_field(const struct layout *layout)
{
    return layout->format->missing_field != NULL && layout->format->missing_field(layout) != NULL;
}

static void project_body(const struct scanner *self)
{
    const size_t end = self->scan->index.body_end;
    size_t at = self->scan->index.lead_end;
    while (at < end && lacks_field(self->layout)) {
        at = project_next(self, at);
    }
    if (at < end && self->plan->filters_records) {
        at = project_candidates(self, at);
    }
    while (at < end) {
        at = project_next(self, at);
    }
}

/* Projects a lead or a tail. Returns its part of the streamed value, or NO_BYTES if it is empty or
 * that field is not searched. */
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

static void project_segment(const struct scanner *self)
{
    struct record_scan *scan = self->scan;
    const struct record_index *index = &scan->index;
    const struct buffer *text = &scan->projection.text;
    scan->lead = project_part(self, 0, index->lead_end);
    project_body(self);
    scan->tail_at = text->length;
    scan->tail = project_part(self, index->body_end, index->tail_end);

    const size_t max_span = self->plan->max_span;
    const kmp_bytes open = record_scan_closes_lead(scan) ? scan->tail : scan->lead;
    /* The `open` value goes on in the next segment, so its NUL is no real end and is left out. Its
     * back edge, like the front edge of the lead, is left to the carry. */
    struct chunk *searched = &scan->searched;
    *searched = chunk_whole(text->data, text->length - (open.data != NULL), 0);
    searched->end -= carry_edge(open.length, max_span);
    if (scan->lead.data != NULL) {
        const size_t share = carry_edge(scan->lead.length, max_span);
        const bool is_all_carried = share == scan->lead.length; /* and then so is its NUL */
        searched->begin = min_size(is_all_carried ? share + 1 : share, searched->end);
    }
}

struct chunk values_part(const struct plan *plan, const struct chunk *values, size_t from,
                         size_t to)
{
    to = min_size(to, values->end);
    from = min_size(max_size(from, values->begin), to);
    const bool starts_value = from == 0 || values->text[from - 1] == '\0';
    return chunk_part(values, from, to, starts_value ? 0 : plan->max_span, plan->chunking.ahead);
}

/* Notes a match in the record at offset `record` of the segment, whose values are the bytes [from,
 * to) of the projection. In the body, --not and --all are applied here. The join applies them to a
 * lead or a tail. */
static void note_match(const struct scanner *self, size_t record, size_t from, size_t to)
{
    struct record_scan *scan = self->scan;
    struct record_index *index = &scan->index;
    if (record < index->lead_end) {
        scan->lead_matches = true;
        return;
    }
    if (record >= index->body_end) {
        scan->tail_matches = true;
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
        /* Find the values [first, next) of the record that has the match, and search on after
         * them. */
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
    const struct scanner self = {scan, plan, scratch, layout};
    const struct record_index *index = &scan->index;
    scan->match_count = 0;
    scan->misfit = SIZE_MAX;
    scan->lead_matches = scan->tail_matches = false;
    if (!record_index_make(&scan->index, layout, segment) ||
        !projection_start(&scan->projection, index)) {
        return false;
    }
    project_segment(&self);
    if (scan->projection.failed) {
        return false;
    }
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
