#include "select/records/record_scan.h"

#include "select/kinds.h"
#include "select/records/open_record.h"
#include "select/sweep.h"

/* Searching the passage itself stops paying once most of so many records had a candidate. */
enum { DENSITY_SAMPLE = 32 };

struct surveyor {
    struct survey *survey;
    const struct plan *plan;
    struct toolkit *toolkit;
    const struct layout *layout;
};

static inline void project(const struct surveyor *self, size_t start, size_t end)
{
    self->layout->format->project(self->layout, &self->survey->outline, start, end,
                                  &self->survey->view);
}

/* Searches the body as it stands, and projects the records that have a candidate. Returns the
 * offset from which all must be. */
static size_t project_candidates(const struct surveyor *self)
{
    const struct outline *outline = &self->survey->outline;
    struct finder *finder = self->toolkit->filter;
    const struct chunk body = chunk_whole(outline->passage.text, outline->body_end, 0);
    finder_start(finder, &body);
    size_t end = 0;
    for (size_t count = 0, bytes = 0; end < body.end && (count < DENSITY_SAMPLE || bytes < end / 2);
         count++) {
        const size_t at = finder_next_candidate(finder, end);
        if (at >= body.end) {
            return body.end;
        }
        const size_t start = outline_start_of(outline, self->layout, at);
        end = outline_end_of(outline, at);
        if (start < end) {
            project(self, start, end);
        }
        bytes += end - start;
    }
    return end;
}

static void project_body(const struct surveyor *self)
{
    const struct outline *outline = &self->survey->outline;
    const bool filters = self->plan->filters_records && self->layout->format->is_verbatim &&
                         outline->body_end <= self->plan->cut.size;
    size_t at = filters ? project_candidates(self) : outline->lead_end;
    while ((at = outline_skip_gap(outline, self->layout, at)) < outline->body_end) {
        const size_t end = outline_end_of(outline, at);
        project(self, at, end);
        at = end;
    }
}

/* Projects a lead or a tail, and returns its part of a sequence. */
static kmp_bytes project_part(const struct surveyor *self, size_t start, size_t end)
{
    const struct view *view = &self->survey->view;
    if (start == end) {
        return (kmp_bytes){NULL, 0};
    }
    project(self, start, end);
    return self->layout->fastx_fields & FASTX_SEQ && !view->failed
               ? view_value(view, view->count - 1)
               : (kmp_bytes){NULL, 0};
}

static void make_view(const struct surveyor *self)
{
    struct survey *survey = self->survey;
    const struct outline *outline = &survey->outline;
    const struct buffer *text = &survey->view.text;
    survey->lead = project_part(self, 0, outline->lead_end);
    project_body(self);
    survey->tail_at = text->length;
    survey->tail = project_part(self, outline->body_end, outline->tail_end);

    const size_t reach = self->plan->facts.reach;
    const kmp_bytes open = survey_closes_lead(survey) ? survey->tail : survey->lead;
    struct chunk *searched = &survey->searched;
    *searched = chunk_whole(text->data, text->length - (open.data != NULL), 0);
    searched->end -= seam_share(open.length, reach);
    if (survey->lead.data != NULL) {
        const size_t share = seam_share(survey->lead.length, reach);
        searched->begin = min_size(share + (share == survey->lead.length), searched->end);
    }
}

/* Notes that the record whose values are the bytes [from, to) of the view has a match. */
static void note_match(const struct surveyor *self, size_t record, size_t from, size_t to)
{
    struct survey *survey = self->survey;
    struct outline *outline = &survey->outline;
    if (record < outline->lead_end || record >= outline->body_end) {
        *(record < outline->lead_end ? &survey->lead_matches : &survey->tail_matches) = true;
        return;
    }
    if (self->plan->selection.lines.every == EVERY_IN_LINE) {
        coverage_clear(self->toolkit->coverage);
        if (!sweep_cover(self->plan, self->toolkit->coverage, survey->searched, from, to)) {
            return;
        }
    }
    bitmap_set(outline->marks, outline_end_of(outline, record) - 1);
    survey->match_count++;
}

static void judge_records(const struct surveyor *self)
{
    struct survey *survey = self->survey;
    const struct view *view = &survey->view;
    const struct value *values = view->values;
    struct sweep sweep = {self->plan, self->toolkit->finder, .text = survey->searched};
    memset(survey->outline.marks, 0,
           masks_for(survey->outline.body_end) * sizeof *survey->outline.marks);
    size_t next = 0;
    for (size_t from = sweep.text.begin, at = 0; (at = sweep_next(&sweep, from)) != SIZE_MAX;) {
        size_t first = next;
        for (; next < view->count && values[next].at <= at; next++) {
            first = values[next].record != values[first].record ? next : first;
        }
        while (next < view->count && values[next].record == values[first].record) {
            next++;
        }
        from = next < view->count ? values[next].at : view->text.length;
        note_match(self, values[first].record, values[first].at, from);
    }
}

static bool find_occurrences(const struct surveyor *self)
{
    struct survey *survey = self->survey;
    if (survey->occurrences == NULL &&
        (survey->occurrences = findings_new(&occurrence_selector)) == NULL) {
        return false;
    }
    const struct chunk window = sweep_window(self->plan, &survey->searched, survey->searched.begin);
    occurrence_scan(self->plan, self->toolkit, &window, survey->occurrences);
    return true;
}

bool survey_make(struct survey *survey, const struct plan *plan, struct toolkit *toolkit,
                 const struct layout *layout, struct passage passage)
{
    const struct surveyor self = {survey, plan, toolkit, layout};
    const struct line_selection *lines = &plan->selection.lines;
    const struct outline *outline = &survey->outline;
    survey->match_count = 0;
    survey->lead_matches = survey->tail_matches = false;
    if (!outline_make(&survey->outline, layout, passage) ||
        !outline_start_view(outline, &survey->view)) {
        return false;
    }
    make_view(&self);
    if (survey->view.failed || plan->selection.unit == UNIT_OCCURRENCES) {
        return !survey->view.failed && find_occurrences(&self);
    }
    judge_records(&self);
    survey->is_utf8 = lines->withholding == WITHHOLD_LINES &&
                      (lines->invert || survey->match_count >= MANY_HITS) &&
                      plan->facts.kernels->is_utf8(passage.text + outline->lead_end,
                                                   outline->body_end - outline->lead_end);
    return true;
}

void survey_free(struct survey *survey)
{
    outline_free(&survey->outline);
    view_free(&survey->view);
    findings_free(&occurrence_selector, survey->occurrences);
}
