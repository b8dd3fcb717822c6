#include "select/records/sequence/sequence.h"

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

void fastx_project_lines(const struct layout *layout, const struct record_index *index,
                         size_t record, struct raw_span lines, struct projection *projection)
{
    const uint8_t *text = index->segment.text;
    size_t length = 0;
    for (size_t at = lines.start, end = 0; at < lines.end; at = end) {
        end = index->has_comments ? past_newline(text, lines.end, at) : lines.end;
        if (!fastx_starts_comment(index->segment, at)) {
            length += layout->kernels->remove_whitespace(text + at, end - at,
                                                         projection_next(projection) + length);
        }
    }
    projection_commit(projection, record, lines.start, length, CODING_ESCAPED);
}

size_t fastx_locate(const struct layout *layout, unsigned coding, kmp_bytes record, size_t raw,
                    size_t count)
{
    (void)layout, (void)coding;
    const struct segment segment = {record.data, .length = record.length};
    const bool seeks_next = count == 0;
    while (raw < record.length && (count > 0 || seeks_next)) {
        if (fastx_starts_comment(segment, raw)) {
            raw = past_newline(segment.text, record.length, raw);
        } else if (segment.text[raw] > ' ' && seeks_next) {
            break;
        } else {
            count -= segment.text[raw++] > ' ';
        }
    }
    return raw;
}

/* The start of the first line from `at` on that is neither blank nor a comment. */
static size_t skip_preamble(struct segment sample, size_t at)
{
    for (size_t next = 0; at < sample.length; at = next) {
        next = past_newline(sample.text, sample.length, at);
        if (before_line_end(sample.text, at, next) > at && sample.text[at] != FASTX_COMMENT &&
            sample.text[at] != '#') {
            break;
        }
    }
    return at;
}

static enum detection detect(struct layout_detector *detector, struct segment sample)
{
    const size_t start = skip_preamble(sample, segment_bom_length(sample));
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
    const unsigned fields = ((const struct sequence_settings *)detector->settings)->fields;
    struct sequence_layout *layout = malloc(sizeof *layout);
    if (layout != NULL) {
        *layout = (struct sequence_layout){{first == '>' ? &fasta_format : &fastq_format,
                                            detector->kernels,
                                            .searches_streamed = (fields & FASTX_SEQ) != 0},
                                           fields};
    }
    detector->header_start = detector->header_end = start;
    return detector_accept(detector, (struct layout *)layout);
}

const struct record_kind sequence_records = {.sample_lines = 1, .detect = detect};
