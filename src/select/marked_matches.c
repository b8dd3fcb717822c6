#include "select/marked_matches.h"

#include "select/records/table/cell.h"

static bool project_segment(struct scratch *scratch, const struct layout *layout,
                            const struct line *line)
{
    const struct segment record = {line->text, line->length + line->terminated, line->offset == 0,
                                   .is_whole = true};
    if (!record_index_make(&scratch->index, layout, record) ||
        !record_index_start_view(&scratch->index, &scratch->projection)) {
        return false;
    }
    layout->format->project(layout, &scratch->index, 0, record.length, &scratch->projection);
    return !scratch->projection.failed;
}

void marked_matches_start(struct marked_matches *matches, const struct plan *plan,
                          struct scratch *scratch, const struct layout *layout,
                          const struct line *line)
{
    const struct projection *projection = &scratch->projection;
    struct chunk text = chunk_whole(line->text, line->length, line->offset);
    matches->has_next = false;
    matches->layout = layout;
    matches->failed = layout != NULL && !project_segment(scratch, layout, line);
    if (layout != NULL && !matches->failed) {
        text = chunk_whole(projection->text.data, projection->text.length, 0);
        matches->cursor = value_cursor_start(projection, (kmp_bytes){line->text, line->length});
        matches->rewritten = &scratch->rewritten;
    }
    matches->found = line_matches_start(plan, scratch->line_finder, text);
}

/* Whether there is another match, and it starts before `offset`. */
static inline bool has_match_before(struct marked_matches *matches, size_t offset)
{
    matches->has_next = matches->has_next || line_matches_next(&matches->found, &matches->next);
    return matches->has_next && matches->next.start < offset;
}

/* Takes the match that has been found ahead. Its offsets are those of the text that is searched. */
static inline struct line_match take_match(struct marked_matches *matches)
{
    const struct rewriting *rewriting = &matches->found.plan->selection.rewriting;
    struct line_match mark = {(size_t)matches->next.start, (size_t)matches->next.end,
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
static bool rewrite_value(struct marked_matches *matches, struct line_match *mark)
{
    struct value_cursor *cursor = &matches->cursor;
    value_cursor_seek(cursor, mark->start);
    const struct value *value = &cursor->projection->values[cursor->index];
    const size_t end = value->at + projection_value(cursor->projection, cursor->index).length;
    const uint8_t *text = cursor->projection->text.data;
    struct buffer *out = matches->rewritten;
    out->length = 0;
    size_t at = value->at;
    for (struct line_match next = *mark;; next = take_match(matches)) {
        if (!buffer_append(out, text + at, next.start - at) ||
            !buffer_append(out, next.replacement.data, next.replacement.length)) {
            return false;
        }
        at = next.end;
        if (!has_match_before(matches, end)) {
            break;
        }
    }
    struct raw_span raw = value_cursor_locate(cursor, value->at, end);
    if (!buffer_append(out, text + at, end - at) ||
        !cell_encode(out, &matches->layout->delimiter, value->coding, cursor->segment, &raw)) {
        return false;
    }
    *mark = (struct line_match){raw.start, raw.end, mark->pattern, mark->text, buffer_bytes(out)};
    return true;
}

bool marked_matches_next(struct marked_matches *matches, struct line_match *mark)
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
    const struct raw_span raw = value_cursor_locate(&matches->cursor, mark->start, mark->end);
    mark->start = raw.start;
    mark->end = raw.end;
    return true;
}
