#include "select/records/sequence/sequence.h"

#include <stdio.h>
#include <stdlib.h>

kmp_bytes fastx_id(const uint8_t *text, size_t length)
{
    size_t start = min_size(1, length); /* past the > or @ */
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

/* A line end may lie inside any match in a wrapped sequence. */
size_t fastx_find_escape(const struct layout *layout, const struct record_index *index,
                         const bool wanted[256], size_t at)
{
    (void)layout, (void)wanted;
    return index->has_wraps ? at : index->body_end;
}

struct value_piece fastx_read_piece(const struct layout *layout, unsigned coding, kmp_bytes text,
                                    size_t raw, size_t most)
{
    (void)layout, (void)coding;
    const struct segment segment = {text.data, .length = text.length};
    while (raw < text.length && (segment.text[raw] <= ' ' || fastx_starts_comment(segment, raw))) {
        raw = segment.text[raw] <= ' ' ? raw + 1 : past_newline(segment.text, text.length, raw);
    }
    size_t end = raw;
    while (end < text.length && end - raw < most && segment.text[end] > ' ') {
        end++;
    }
    return (struct value_piece){{raw, end}, end - raw};
}

/* The bit of the field with this name, or 0. */
static unsigned field_named(kmp_bytes name)
{
    if (bytes_equal(name, STRING_BYTES("seq"))) {
        return FASTX_SEQ;
    }
    if (bytes_equal(name, STRING_BYTES("id"))) {
        return FASTX_ID;
    }
    return bytes_equal(name, STRING_BYTES("name")) ? FASTX_NAME : 0;
}

unsigned fastx_chosen_fields(const struct record_settings *settings)
{
    unsigned fields = 0;
    for (size_t i = 0; i < settings->field_count; i++) {
        fields |= field_named(settings->fields[i].text);
    }
    return fields != 0 ? fields : FASTX_SEQ;
}

/* Why these fields cannot be searched together, or with the other settings; or NULL. */
static const char *find_conflict(const struct record_settings *settings, unsigned fields)
{
    if (fields & FASTX_ID && fields & FASTX_NAME) {
        return "--field: id is part of name, so choose one of the two";
    }
    if (fields != FASTX_SEQ && settings->lists_positions) {
        return "positions count in the sequence, so --field must be seq";
    }
    if (fields != FASTX_SEQ && settings->seeks_both_strands) {
        return "--both-strands needs --field=seq: a title has no strands";
    }
    return NULL;
}

static bool check(const struct record_settings *settings, char error[DETECTOR_ERROR_SIZE])
{
    for (size_t i = 0; i < settings->field_count; i++) {
        const kmp_bytes name = settings->fields[i].text;
        if (field_named(name) == 0) {
            snprintf(error, DETECTOR_ERROR_SIZE, "--field: '%.*s' is not one of: seq id name",
                     (int)name.length, (const char *)name.data);
            return false;
        }
    }
    const char *conflict = find_conflict(settings, fastx_chosen_fields(settings));
    snprintf(error, DETECTOR_ERROR_SIZE, "%s", conflict != NULL ? conflict : "");
    return conflict == NULL;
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
    /* An input with no records counts as FASTA. */
    const uint8_t first = start < sample.length ? sample.text[start] : '>';
    if (first != '>' && first != '@') {
        const size_t lines =
            detector->kernels->count_ends(sample.text, start, (struct line_ends){'\n', '\n'});
        snprintf(detector->error, sizeof detector->error,
                 "line %zu: neither FASTA nor FASTQ, whose records begin with > or @", lines + 1);
        return DETECTION_FAILED;
    }
    const unsigned fields = fastx_chosen_fields(detector->settings);
    struct sequence_layout *layout = malloc(sizeof *layout);
    if (layout != NULL) {
        *layout = (struct sequence_layout){
            .base = {.format = first == '>' ? &fasta_format : &fastq_format,
                     .kernels = detector->kernels,
                     .searches_streamed = (fields & FASTX_SEQ) != 0},
            .fields = fields};
    }
    detector->header_start = detector->header_end = start;
    return detector_accept(detector, (struct layout *)layout);
}

const struct record_kind sequence_records = {.sample_lines = 1, .check = check, .detect = detect};
