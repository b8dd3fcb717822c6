#include "select/context.h"

#include "select/line_matches.h"

bool context_init(struct context *context, const struct plan *plan, struct sink *sink)
{
    *context = (struct context){.plan = plan, .sink = sink};
    if (!plan->settings->line_matches) {
        return true;
    }
    context->matches = line_matches_new(plan->query, plan->cut.size);
    return context->matches != NULL;
}

void context_free(struct context *context)
{
    line_matches_free(context->matches);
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
    clear_queue(context);
}

static inline bool show(struct context *context, struct run run, uint64_t number, bool selected)
{
    const bool terminated =
        is_line_end(context->plan->query->boundary.ends, run.text[run.length - 1]);
    const struct line line = {.text = run.text,
                              .length = run.length - terminated,
                              .terminated = terminated,
                              .selected = selected,
                              .is_utf8 = run.is_utf8,
                              .offset = run.offset,
                              .number = number,
                              .matches = context->matches};
    if (!context->sink->line(context->sink, &line)) {
        return false;
    }
    context->shown_end = run.offset + run.length;
    context->next_number = number + 1;
    return true;
}

/* Drops the oldest lines of the queue until `count` more would fit. */
static void make_room(struct context *context, uint64_t count)
{
    struct buffer *queue = &context->queue;
    if (count == context->plan->settings->before) {
        clear_queue(context);
    }
    for (; context->queue_lines + count > context->plan->settings->before; context->queue_lines--) {
        context->queue_start =
            end_of_line(context->plan->query, queue->data, context->queue_start, queue->length);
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
static bool enqueue(struct context *context, struct run lines)
{
    size_t start = lines.length;
    uint64_t count = 0;
    for (; start > 0 && count < context->plan->settings->before; count++) {
        start = start_of_line(context->plan->query, lines.text, start - 1, 0);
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
    const struct run all = {queue->data, queue->length, offset - queue->length, false};
    for (; context->untried_lines > 0; context->untried_lines--) {
        const size_t start = context->queue_tried;
        context->queue_tried = end_of_line(context->plan->query, all.text, start, all.length);
        if (show(context, run_part(all, start, context->queue_tried),
                 number - context->untried_lines, false)) {
            context->queue_start = context->queue_tried;
            context->queue_lines = context->untried_lines - 1;
        }
    }
}

bool context_select(struct context *context, struct run line, uint64_t number)
{
    const struct search_settings *settings = context->plan->settings;
    if (!settings->groups) {
        show(context, line, number, true);
        return true;
    }
    /* As in GNU grep, a run of inverted lines is one group even if some are held back. */
    if (!settings->invert || line.offset != context->selected_end) {
        const uint64_t first = line.offset - (context->queue.length - context->queue_start);
        if (first != context->shown_end && context->sink->gap != NULL) {
            context->sink->gap(context->sink);
        }
        show_queue(context, line.offset, number);
    }
    context->selected_end = line.offset + line.length;
    const bool shown = show(context, line, number, true);
    context->pending = shown ? settings->after : 0;
    if (shown) {
        clear_queue(context);
    }
    return shown || enqueue(context, line);
}

bool context_reject(struct context *context, struct run lines)
{
    size_t at = 0;
    for (; context->pending > 0 && at < lines.length; context->pending--) {
        const size_t end = end_of_line(context->plan->query, lines.text, at, lines.length);
        if (!show(context, run_part(lines, at, end), context->next_number, false)) {
            context->pending = 0;
            break;
        }
        at = end;
    }
    return enqueue(context, run_part(lines, at, lines.length));
}
