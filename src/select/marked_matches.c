#include "select/marked_matches.h"

static bool make_view(struct toolkit *toolkit, const struct layout *layout, const struct line *line)
{
    const struct passage record = {line->text, line->length + line->terminated, line->offset == 0,
                                   .is_whole = true};
    if (!outline_make(&toolkit->outline, layout, record) ||
        !outline_start_view(&toolkit->outline, &toolkit->view)) {
        return false;
    }
    layout->format->project(layout, &toolkit->outline, 0, record.length, &toolkit->view);
    return !toolkit->view.failed;
}

bool marked_matches_start(struct marked_matches *matches, const struct plan *plan,
                          struct toolkit *toolkit, const struct layout *layout,
                          const struct line *line)
{
    const struct view *view = &toolkit->view;
    struct chunk text = chunk_whole(line->text, line->length, line->offset);
    matches->layout = layout;
    if (layout != NULL) {
        if (!make_view(toolkit, layout, line)) {
            return false;
        }
        text = chunk_whole(view->text.data, view->text.length, 0);
        matches->cursor = view_cursor_start(view, (kmp_bytes){line->text, line->length});
    }
    matches->found = line_matches_start(plan, toolkit->line_finder, text);
    return true;
}

bool marked_matches_next(struct marked_matches *matches, struct mark *mark)
{
    kmp_match match;
    if (!line_matches_next(&matches->found, &match)) {
        return false;
    }
    const size_t start = (size_t)match.start;
    const size_t end = (size_t)match.end;
    *mark =
        (struct mark){start, end, match.pattern, {matches->found.line.text + start, end - start}};
    if (matches->layout != NULL) {
        const struct raw_span raw = view_cursor_locate(&matches->cursor, start, end);
        mark->start = raw.start;
        mark->end = raw.end;
    }
    return true;
}
