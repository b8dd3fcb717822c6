/* Working out the layout of an input from its first lines. The result depends only on a sample of
 * whole lines, and so not on how the input is cut into chunks. */
#ifndef SELECT_RECORDS_TABLE_LAYOUT_H
#define SELECT_RECORDS_TABLE_LAYOUT_H

#include "select/records/table/header.h"

enum { DETECTOR_ERROR_SIZE = 1024 };

enum detection { DETECTION_READY, DETECTION_NEEDS_MORE, DETECTION_FAILED };

/* It starts zeroed, but for its settings and the layout's kernels. */
struct layout_detector {
    const struct record_settings *settings;
    struct layout layout;
    size_t header_start;      /* what comes before is no record */
    size_t header_end;        /* where the records to be searched start */
    struct table_shape shape; /* of a table; it has no cells if there are no rows */
    char error[DETECTOR_ERROR_SIZE];

    size_t *columns;
    struct rows rows;
};

/* How many lines a sample should have at first, not counting blank ones and those that begin with
 * #. */
size_t detector_lines_wanted(const struct record_settings *settings);

/* `sample` starts the input. More is asked for only if it is not whole. */
enum detection detector_decide(struct layout_detector *detector, struct segment sample);

void detector_free(struct layout_detector *detector);

#endif
