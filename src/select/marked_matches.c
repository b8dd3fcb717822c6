#include "select/marked_matches.h"

#include "select/records/table/cell.h"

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

void marked_matches_start(struct marked_matches *matches, const struct plan *plan,
                          struct toolkit *toolkit, const struct layout *layout,
                          const struct line *line)
{
    const struct view *view = &toolkit->view;
    struct chunk text = chunk_whole(line->text, line->length, line->offset);
    matches->has_next = false;
    matches->layout = layout;
    matches->failed = layout != NULL && !make_view(toolkit, layout, line);
    if (layout != NULL && !matches->failed) {
        text = chunk_whole(view->text.data, view->text.length, 0);
        matches->cursor = view_cursor_start(view, (kmp_bytes){line->text, line->length});
        matches->rewritten = &toolkit->rewritten;
    }
    matches->found = line_matches_start(plan, toolkit->line_finder, text);
}

/* Whether there is another match, and it starts before `offset`. */
static inline bool has_match_before(struct marked_matches *matches, size_t offset)
{
    matches->has_next = matches->has_next || line_matches_next(&matches->found, &matches->next);
    return matches->has_next && matches->next.start < offset;
}

/* Takes the match that has been found ahead. Its offsets are those of the text that is searched. */
static inline struct mark take_match(struct marked_matches *matches)
{
    const struct rewriting *rewriting = &matches->found.plan->selection.rewriting;
    struct mark mark = {(size_t)matches->next.start, (size_t)matches->next.end,
                        matches->next.pattern,
                        .replacement = replacement_for(rewriting, matches->next.pattern)};
    matches->has_next = false;
    uint64_t covered = mark.end;
    while (rewriting->redacts && has_match_before(matches, (size_t)covered)) {
        cover_match(rewriting, &covered, matches->next.start, matches->next.end);
        matches->has_next = false;
    }
    mark.end = (size_t)covered;
    mark.text = (kmp_bytes){matches->found.line.text + mark.start, mark.end - mark.start};
    return mark;
}

/* Widens a match to its whole value, with this and the later matches in that replaced. */
static bool rewrite_value(struct marked_matches *matches, struct mark *mark)
{
    struct view_cursor *cursor = &matches->cursor;
    view_cursor_seek(cursor, mark->start);
    const struct value *value = &cursor->view->values[cursor->index];
    const size_t end = value->at + view_value(cursor->view, cursor->index).length;
    const uint8_t *text = cursor->view->text.data;
    struct buffer *out = matches->rewritten;
    out->length = 0;
    size_t at = value->at;
    for (struct mark next = *mark;; next = take_match(matches)) {
        if (!buffer_append(out, text + at, next.start - at) ||
            !buffer_append(out, next.replacement.data, next.replacement.length)) {
            return false;
        }
        at = next.end;
        if (!has_match_before(matches, end)) {
            break;
        }
    }
    struct raw_span raw = view_cursor_locate(cursor, value->at, end);
    if (!buffer_append(out, text + at, end - at) ||
        !cell_encode(out, &matches->layout->delimiter, value->coding, cursor->passage, &raw)) {
        return false;
    }
    *mark = (struct mark){raw.start, raw.end, mark->pattern, mark->text, buffer_bytes(out)};
    return true;
}

bool marked_matches_next(struct marked_matches *matches, struct mark *mark)
{
    if (matches->failed || !has_match_before(matches, SIZE_MAX)) {
        return false;
    }
    *mark = take_match(matches);
    if (matches->layout == NULL) {
        return true;
    }
    if (mark->replacement.data != NULL && matches->found.plan->selection.records.is_rewritten) {
        matches->failed = !rewrite_value(matches, mark);
        return !matches->failed;
    }
    const struct raw_span raw = view_cursor_locate(&matches->cursor, mark->start, mark->end);
    mark->start = raw.start;
    mark->end = raw.end;
    return true;
}
