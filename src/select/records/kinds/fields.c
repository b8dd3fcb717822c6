/* Choosing the format of an input that --field searches. */
#include <stdio.h>

#include "select/records/json/json.h"
#include "select/records/kinds/kinds.h"
#include "select/records/table/log.h"

/* If the first rows lack a name of --field, the sample grows to this size before that is an error.
 * A program may print a long banner before its JSON, and a log may gain a column. */
enum { LONGEST_PREAMBLE = 1 << 20 };

static bool check(const struct record_settings *settings, char error[DETECTOR_ERROR_SIZE])
{
    for (size_t i = 0; i < settings->field_count; i++) {
        const struct field *field = &settings->fields[i];
        if (field->numbers.first == SIZE_MAX) {
            snprintf(error, DETECTOR_ERROR_SIZE, "--field: '%.*s' is no column; they count from 1",
                     (int)field->text.length, (const char *)field->text.data);
            return false;
        }
    }
    return true;
}

/* What the lines of a sample are, apart from blank ones. */
struct line_census {
    size_t lines;
    size_t objects;
    bool starts_with_name; /* the first line is a name of --field, so it heads a single column */
};

static bool is_field_name(const struct record_settings *settings, kmp_bytes line)
{
    for (size_t i = 0; i < settings->field_count; i++) {
        if (bytes_equal(settings->fields[i].text, line)) {
            return true;
        }
    }
    return false;
}

static struct line_census count_lines(const struct record_settings *settings, struct segment sample)
{
    struct line_census census = {0};
    for (size_t at = segment_bom_length(sample), next = 0; at < sample.length; at = next) {
        next = past_newline(sample.text, sample.length, at);
        const kmp_bytes line = {sample.text + at, before_line_end(sample.text, at, next) - at};
        if (line.length > 0) {
            if (census.lines == 0) {
                census.starts_with_name = is_field_name(settings, line);
            }
            if (json_starts_object(line.data, line.length)) {
                census.objects++;
            }
            census.lines++;
        }
    }
    return census;
}

/* Whether table_detect took a JSON object for the header. It would take {"tags":["a","id","b"]} for
 * a row with the name id. */
static bool has_object_for_header(const struct layout_detector *detector, struct segment sample)
{
    return json_starts_object(sample.text + detector->header_start,
                              detector->header_end - detector->header_start);
}

/* Detects the layout of a sample that has no header in a comment. The sample is JSON Lines if half
 * its lines are objects, or if any line is an object and no row has the names of --field. */
static enum detection detect_json_or_table(struct layout_detector *detector, struct segment sample)
{
    const enum json_document document = json_find_document(detector->kernels, sample);
    if (document == JSON_DOCUMENT) {
        return detector_fail(detector, "this JSON is not one object on each line; convert it with "
                                       "jq -c . or, for an array, jq -c '.[]'");
    }
    if (document == JSON_MAYBE_DOCUMENT) {
        return DETECTION_NEEDS_MORE;
    }
    const struct line_census census = count_lines(detector->settings, sample);
    const bool has_objects = census.objects > 0 && !census.starts_with_name;
    if (has_objects && 2 * census.objects >= census.lines) {
        return json_accept(detector);
    }
    const enum detection table = table_detect(detector, sample);
    /* A table that needs more text is waited for, unless live input has paused. */
    const bool is_table = table == DETECTION_READY
                              ? !has_object_for_header(detector, sample)
                              : table == DETECTION_NEEDS_MORE && !detector->is_early;
    if (!has_objects || is_table) {
        return table;
    }
    detector->header_start = detector->header_end = 0;
    detector->hint = NULL;
    return json_accept(detector);
}

static enum detection detect_by_names(struct layout_detector *detector, struct segment sample)
{
    const struct record_settings *settings = detector->settings;
    if (log_has_header(detector, sample)) {
        return log_detect(detector, sample);
    }
    return settings->has_delimiter || settings->has_quoting
               ? table_detect(detector, sample)
               : detect_json_or_table(detector, sample);
}

/* Column numbers always mean a table, so a sample that looks like JSON Lines only draws a hint. */
static enum detection detect_by_numbers(struct layout_detector *detector, struct segment sample)
{
    static const struct hint JSON_LINES =
        FILES_HINT("JSON Lines is no table: its fields have no fixed places",
                   "give --field a key, or a path such as user.id");
    const enum detection detection = table_detect(detector, sample);
    if (json_starts_object(sample.text, sample.length)) {
        detector->hint = &JSON_LINES;
    }
    return detection;
}

static enum detection detect(struct layout_detector *detector, struct segment sample)
{
    if (detector->layout != NULL) { /* only tables have doubts */
        const bool is_log = ((const struct table *)detector->layout)->is_log;
        return is_log ? log_detect(detector, sample) : table_detect(detector, sample);
    }
    if (!detector->settings->has_names) {
        return detect_by_numbers(detector, sample);
    }
    detector->lacks_name = false;
    const enum detection detection = detect_by_names(detector, sample);
    const bool may_read_on =
        !sample.is_whole && !detector->is_early && sample.length < LONGEST_PREAMBLE;
    return detection == DETECTION_FAILED && detector->lacks_name && may_read_on
               ? DETECTION_NEEDS_MORE
               : detection;
}

const struct record_kind field_records = {
    .sample_lines = SAMPLE_RECORDS,
    .check = check,
    .detect = detect,
};
