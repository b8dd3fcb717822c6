#include "select/lines/context.h"

void context_free(struct context *context)
{
    buffer_free(&context->queue);
}

static void clear_queue(struct context *context)
{
    context->queue.length = 0;
    context->queue_start = 0;
    context->queue_tried = 0;
    context->queue_lines = 0;
    context->untried_lines = 0;
}

void context_reset(struct context *context)
{
    context->shown_end = NOWHERE;
    context->selected_end = NOWHERE;
    context->pending = 0;
    context->next_number = 1;
    context->has_group = false;
    clear_queue(context);
}

/* Emits a line. Returns false if the binary rule will withhold it, so that it does not count as
 * shown. */
static bool show(struct context *context, enum event_kind kind, struct text_slice text,
                 uint64_t number, bool in_chunk)
{
    const bool has_matches = (kind == EVENT_LINE) != context->selection->invert;
    const bool may_be_withheld = has_matches || context->selection->withholding == WITHHOLD_LINES;
    /* A line that cannot be withheld is marked as UTF-8, so that it is not tested later. */
    text.is_utf8 = !may_be_withheld || !events_would_withhold(context->owner->events, text);
    selector_emit(context->owner, kind, text, number, in_chunk);
    if (text.is_utf8) {
        context->shown_end = text.offset + text.length;
        context->next_number = number + 1;
    }
    return text.is_utf8;
}

/* Drops the oldest lines of the queue until `count` more would fit. */
static void make_room(struct context *context, uint64_t count)
{
    struct buffer *queue = &context->queue;
    if (count == context->selection->before) {
        clear_queue(context);
    }
    for (; context->queue_lines + count > context->selection->before; context->queue_lines--) {
        context->queue_start =
            end_of_line(context->owner->plan, queue->data, context->queue_start, queue->length);
    }
    if (context->queue_tried < context->queue_start) {
        context->queue_tried = context->queue_start;
        context->untried_lines = context->queue_lines;
    }
    if (context->queue_start > queue->length / 2) {
        buffer_drop(queue, context->queue_start);
        context->queue_tried -= context->queue_start;
        context->queue_start = 0;
    }
}

/* Queues as many of the last lines of `lines` as leading context can use. */
static bool enqueue(struct context *context, struct text_slice lines)
{
    size_t start = lines.length;
    uint64_t count = 0;
    for (; start > 0 && count < context->selection->before; count++) {
        start = start_of_line(context->owner->plan, lines.text, start - 1, 0);
    }
    if (count == 0) {
        return true;
    }
    make_room(context, count);
    context->queue_lines += count;
    context->untried_lines += count;
    return buffer_append(&context->queue, lines.text + start, lines.length - start);
}

/* Shows the queue, which ends where the line with this offset and number starts. */
static void show_queue(struct context *context, uint64_t offset, uint64_t number)
{
    const struct buffer *queue = &context->queue;
    const struct text_slice all = {
        .text = queue->data, .length = queue->length, .offset = offset - queue->length};
    for (; context->untried_lines > 0; context->untried_lines--) {
        const size_t start = context->queue_tried;
        context->queue_tried = end_of_line(context->owner->plan, all.text, start, all.length);
        if (show(context, EVENT_CONTEXT, subslice(all, start, context->queue_tried),
                 number - context->untried_lines, false)) {
            context->queue_start = context->queue_tried;
            context->queue_lines = context->untried_lines - 1;
        }
    }
}

bool context_select(struct context *context, struct text_slice line, uint64_t number)
{
    const struct line_selection *selection = context->selection;
    if (!selection->groups) {
        selector_emit(context->owner, EVENT_LINE, line, number, context->in_chunk);
        return true;
    }
    /* As in GNU grep, a run of inverted lines is one group even if some are withheld. */
    if (!selection->invert || line.offset != context->selected_end) {
        const uint64_t first = line.offset - (context->queue.length - context->queue_start);
        if (first != context->shown_end) {
            events_add(context->owner->events, context->has_group ? EVENT_GAP : EVENT_FIRST_GAP,
                       (struct text_slice){0}, 0);
        }
        context->has_group = true;
        show_queue(context, line.offset, number);
    }
    context->selected_end = line.offset + line.length;
    const bool shown = show(context, EVENT_LINE, line, number, context->in_chunk);
    context->pending = shown ? selection->after : 0;
    if (shown) {
        clear_queue(context);
    }
    return shown || enqueue(context, line);
}

bool context_reject(struct context *context, struct text_slice lines)
{
    size_t at = 0;
    for (; context->pending > 0 && at < lines.length; context->pending--) {
        const size_t end = end_of_line(context->owner->plan, lines.text, at, lines.length);
        if (!show(context, EVENT_CONTEXT, subslice(lines, at, end), context->next_number,
                  context->in_chunk)) {
            context->pending = 0;
            break;
        }
        at = end;
    }
    return enqueue(context, subslice(lines, at, lines.length));
}
