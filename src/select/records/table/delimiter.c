/* Telling the delimiter of a table from its first records. */
#include "select/records/table/sample.h"

/* How often one delimiter occurs in each record of the sample, but for blank ones and comments. */
struct delimiter_counts {
    size_t counts[SAMPLE_RECORDS];
    size_t records;
    size_t present;  /* records that have it */
    size_t agreeing; /* the most records that have it equally often */
    size_t last_run; /* records at the end that have it equally often */
};

/* Whether the byte at `at` is the comma that many logs put in a time: 10:00:00,123 and a space. */
static bool is_in_time(const uint8_t *text, size_t start, size_t at, size_t end)
{
    static const char SHAPE[] = ":00,000 ";
    enum { BEFORE = 3, LENGTH = sizeof SHAPE - 1 };
    size_t same = 0;
    while (at >= start + BEFORE && at - BEFORE + LENGTH <= end && same < LENGTH) {
        const uint8_t byte = text[at - BEFORE + same];
        if ((byte >= '0' && byte <= '9' ? '0' : byte) != (uint8_t)SHAPE[same]) {
            break;
        }
        same++;
    }
    return same == LENGTH;
}

/* Quotes that open in the middle of a field hide delimiters here too: an access log has its commas
 * and semicolons in those. */
static size_t count_delimiters(const struct record_index *index, size_t start, size_t end)
{
    size_t all = 0;
    size_t unquoted = 0;
    bool is_quoted = false;
    for (size_t at = start; at < end; at++) {
        const bool is_delimiter =
            bitmap_has(index->separators, at) && !is_in_time(index->segment.text, start, at, end);
        is_quoted ^= index->segment.text[at] == '"';
        all += is_delimiter;
        unquoted += is_delimiter && !is_quoted;
    }
    return is_quoted ? all : unquoted;
}

static void count_records(const struct record_index *index, bool with_comments,
                          struct delimiter_counts *counts)
{
    const uint8_t *text = index->segment.text;
    for (size_t at = 0, next = 0; at < index->body_end && counts->records < SAMPLE_RECORDS;
         at = next) {
        next = record_index_end_of(index, at);
        const size_t end = before_line_end(text, at, next);
        if (at < end && (with_comments || text[at] != '#')) {
            counts->counts[counts->records++] = count_delimiters(index, at, end);
        }
    }
}

static bool count_in_sample(const struct table *table, struct segment sample,
                            struct record_index *index, struct delimiter_counts *counts)
{
    *counts = (struct delimiter_counts){0};
    if (!record_index_make(index, &table->base, sample)) {
        return false;
    }
    count_records(index, false, counts);
    if (counts->records == 0) {
        count_records(index, true, counts);
    }
    for (size_t i = 0; i < counts->records; i++) {
        size_t equal = 0;
        for (size_t j = 0; j <= i && counts->counts[i] > 0; j++) {
            equal += counts->counts[j] == counts->counts[i];
        }
        counts->present += equal > 0;
        counts->agreeing = max_size(counts->agreeing, equal);
        const bool goes_on = i > 0 && counts->counts[i] == counts->counts[i - 1];
        counts->last_run = equal == 0 ? 0 : goes_on ? counts->last_run + 1 : 1;
    }
    return true;
}

enum fit { FIT_NONE, FIT_WEAK, FIT_HALF, FIT_STRONG };

/* Short rows and titles lower the share of records that have the delimiter. */
static enum fit fit_of(const struct delimiter_counts *counts)
{
    const bool in_first = counts->counts[0] > 0;
    if (2 * (in_first ? counts->present : counts->agreeing) > counts->records) {
        return FIT_STRONG;
    }
    if (!in_first && counts->last_run < 2) {
        return FIT_NONE;
    }
    return 2 * counts->present >= counts->records ? FIT_HALF : FIT_WEAK;
}

/* The greater, the likelier: by fit, then by the share of records that have the delimiter, and then
 * by the share that agree on its count. */
static uint64_t score_of(const struct delimiter_counts *counts)
{
    enum { SCALE = 1 << 16 };
    const uint64_t records = max_size(counts->records, 1);
    const uint64_t present = counts->present * (SCALE - 1) / records;
    const uint64_t agreeing = counts->agreeing * (SCALE - 1) / records;
    return fit_of(counts) == FIT_NONE
               ? 0
               : ((uint64_t)fit_of(counts) * SCALE + present) * SCALE + agreeing;
}

enum sniff_status sniff_delimiter(struct table *table, struct segment sample,
                                  struct record_index *scratch)
{
    struct delimiter_counts best = {0};
    struct delimiter_counts counts;
    struct delimiter likeliest = {0};
    bool is_tied = false;
    for (const char *usual = USUAL_DELIMITERS; *usual != '\0'; usual++) {
        table->delimiter = (struct delimiter){{(uint8_t)*usual}, 1};
        if (!count_in_sample(table, sample, scratch, &counts)) {
            return SNIFFED_NO_MEMORY;
        }
        if (score_of(&counts) > score_of(&best)) {
            best = counts;
            likeliest = table->delimiter;
            is_tied = false;
        } else if (score_of(&counts) == score_of(&best)) {
            is_tied = likeliest.length > 0 && likeliest.bytes[0] != '\t';
        }
    }
    table->delimiter = (struct delimiter){0};
    if (!count_in_sample(table, sample, scratch, &counts)) {
        return SNIFFED_NO_MEMORY;
    }
    /* Where every record has blanks, a few stray commas or bars do not make a table. */
    const bool has_rival = counts.present == counts.records && fit_of(&best) != FIT_STRONG;
    if (has_rival && fit_of(&best) != FIT_HALF) {
        return SNIFFED_CLEARLY;
    }
    table->delimiter = likeliest;
    return is_tied || has_rival ? SNIFFED_UNCLEARLY : SNIFFED_CLEARLY;
}
