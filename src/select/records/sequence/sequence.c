#include "select/records/sequence/sequence.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

kmp_bytes fastx_id(const uint8_t *text, size_t length)
{
    size_t start = min_size(1, length);
    while (start < length && (text[start] == ' ' || text[start] == '\t')) {
        start++;
    }
    size_t end = start;
    while (end < length && text[end] > ' ') {
        end++;
    }
    return (kmp_bytes){text + start, end - start};
}

bool fastx_project_title(const struct layout *layout, const uint8_t *text, size_t start, size_t end,
                         struct projection *projection)
{
    const unsigned fields = ((const struct sequence_layout *)layout)->fields;
    if ((fields & (FASTX_ID | FASTX_NAME)) != 0 && start < end) {
        const kmp_bytes value =
            fields & FASTX_ID
                ? fastx_id(text + start, end - start)
                : (kmp_bytes){text + start + 1, before_line_end(text, start + 1, end) - start - 1};
        memcpy(projection_next(projection), value.data, value.length);
        projection_commit(projection, start, (size_t)((const uint8_t *)value.data - text),
                          value.length, CODING_PLAIN);
    }
    return (fields & FASTX_SEQ) != 0;
}

/* The start of the first line from `at` on that is not blank. */
static size_t skip_blank_lines(struct segment sample, size_t at)
{
    for (size_t next = 0; at < sample.length; at = next) {
        next = past_newline(sample.text, sample.length, at);
        if (before_line_end(sample.text, at, next) > at) {
            break;
        }
    }
    return at;
}

static enum detection detect(struct layout_detector *detector, struct segment sample)
{
    const size_t start = skip_blank_lines(sample, segment_bom_length(sample));
    if (start == sample.length && !sample.is_whole) {
        return DETECTION_NEEDS_MORE;
    }
    const uint8_t first = start < sample.length ? sample.text[start] : '>';
    if (first != '>' && first != '@') {
        const size_t lines =
            detector->kernels->count_ends(sample.text, start, (struct line_ends){'\n', '\n'});
        snprintf(detector->error, sizeof detector->error,
                 "line %zu: neither FASTA nor FASTQ, whose records begin with > or @", lines + 1);
        return DETECTION_FAILED;
    }
    struct sequence_layout *layout = malloc(sizeof *layout);
    if (layout == NULL) {
        return detector_fail(detector, strerror(ENOMEM));
    }
    const unsigned fields = ((const struct sequence_settings *)detector->settings)->fields;
    *layout = (struct sequence_layout){{first == '>' ? &fasta_format : &fastq_format,
                                        detector->kernels, (fields & FASTX_SEQ) != 0},
                                       fields};
    detector->layout = &layout->base;
    detector->header_start = detector->header_end = start;
    return DETECTION_READY;
}

const struct record_kind sequence_records = {.sample_lines = 1, .detect = detect};
