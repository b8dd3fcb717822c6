/* Showing selected lines with the lines around them. It is given every line, in order. */
#ifndef SELECT_LINES_CONTEXT_H
#define SELECT_LINES_CONTEXT_H

#include "select/selector.h"

/* The state of -A, -B and -C in one input. The owner sets the first two members, and zeroes the
 * rest. */
struct context {
    struct selector *owner;
    const struct line_selection *selection;
    bool in_chunk;         /* the lines that are being given lie in the current chunk */
    bool has_group;        /* a group of lines has been started; a header does not count */
    uint64_t shown_end;    /* the offset after the last line shown, or NOWHERE */
    uint64_t selected_end; /* likewise for the last line selected */
    uint64_t next_number;  /* of the line at shown_end */
    uint64_t pending;      /* lines of trailing context that are still due */

    /* The latest lines that have not been shown, as many as leading context needs. */
    struct buffer queue;
    size_t queue_start;     /* the bytes before this have left the queue */
    size_t queue_tried;     /* the lines before this were withheld, and are not emitted again */
    uint64_t queue_lines;   /* from `queue_start` on */
    uint64_t untried_lines; /* from `queue_tried` on */
};

void context_free(struct context *context);

/* Starts on another input. */
void context_reset(struct context *context);

/* These take a line that is selected, and a run of whole lines that are not. They return false if
 * memory runs out. */
bool context_select(struct context *context, struct text_slice line, uint64_t number);
bool context_reject(struct context *context, struct text_slice lines);

#endif
