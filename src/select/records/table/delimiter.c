#include "select/records/table/delimiter.h"

/* How often one delimiter occurs in each record of the sample, but for blank ones and comments. */
struct census {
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
static size_t count_delimiters(const struct outline *outline, size_t start, size_t end)
{
    size_t all = 0;
    size_t unquoted = 0;
    bool is_quoted = false;
    for (size_t at = start; at < end; at++) {
        const bool is_delimiter = bitmap_has(outline->separators, at) &&
                                  !is_in_time(outline->passage.text, start, at, end);
        is_quoted ^= outline->passage.text[at] == '"';
        all += is_delimiter;
        unquoted += is_delimiter && !is_quoted;
    }
    return is_quoted ? all : unquoted;
}

static void count_records(const struct outline *outline, bool with_comments, struct census *census)
{
    const uint8_t *text = outline->passage.text;
    for (size_t at = 0, next = 0; at < outline->body_end && census->records < SAMPLE_RECORDS;
         at = next) {
        next = outline_end_of(outline, at);
        const size_t end = before_line_end(text, at, next);
        if (at < end && (with_comments || text[at] != '#')) {
            census->counts[census->records++] = count_delimiters(outline, at, end);
        }
    }
}

static bool take_census(const struct layout *layout, struct passage sample, struct outline *outline,
                        struct census *census)
{
    *census = (struct census){0};
    if (!outline_make(outline, layout, sample)) {
        return false;
    }
    count_records(outline, false, census);
    if (census->records == 0) {
        count_records(outline, true, census);
    }
    for (size_t i = 0; i < census->records; i++) {
        size_t equal = 0;
        for (size_t j = 0; j <= i && census->counts[i] > 0; j++) {
            equal += census->counts[j] == census->counts[i];
        }
        census->present += equal > 0;
        census->agreeing = max_size(census->agreeing, equal);
        const bool goes_on = i > 0 && census->counts[i] == census->counts[i - 1];
        census->last_run = equal == 0 ? 0 : goes_on ? census->last_run + 1 : 1;
    }
    return true;
}

enum fit { FIT_NONE, FIT_WEAK, FIT_HALF, FIT_STRONG };

/* Short rows and titles lower the share of records that have the delimiter. */
static enum fit fit_of(const struct census *census)
{
    const bool in_first = census->counts[0] > 0;
    if (2 * (in_first ? census->present : census->agreeing) > census->records) {
        return FIT_STRONG;
    }
    if (!in_first && census->last_run < 2) {
        return FIT_NONE;
    }
    return 2 * census->present >= census->records ? FIT_HALF : FIT_WEAK;
}

/* The greater, the likelier: by fit, then by the share of records that have the delimiter, and then
 * by the share that agree on its count. */
static uint64_t score_of(const struct census *census)
{
    enum { SCALE = 1 << 16 };
    const uint64_t records = max_size(census->records, 1);
    const uint64_t present = census->present * (SCALE - 1) / records;
    const uint64_t agreeing = census->agreeing * (SCALE - 1) / records;
    return fit_of(census) == FIT_NONE
               ? 0
               : ((uint64_t)fit_of(census) * SCALE + present) * SCALE + agreeing;
}

enum sniffed sniff_delimiter(struct layout *layout, struct passage sample, struct outline *scratch)
{
    struct census best = {0};
    struct census census;
    struct delimiter likeliest = {0};
    bool is_tied = false;
    for (const char *usual = USUAL_DELIMITERS; *usual != '\0'; usual++) {
        layout->delimiter = (struct delimiter){{(uint8_t)*usual}, 1};
        if (!take_census(layout, sample, scratch, &census)) {
            return SNIFFED_NO_MEMORY;
        }
        if (score_of(&census) > score_of(&best)) {
            best = census;
            likeliest = layout->delimiter;
            is_tied = false;
        } else if (score_of(&census) == score_of(&best)) {
            is_tied = likeliest.length > 0 && likeliest.bytes[0] != '\t';
        }
    }
    layout->delimiter = (struct delimiter){0};
    if (!take_census(layout, sample, scratch, &census)) {
        return SNIFFED_NO_MEMORY;
    }
    /* Where every record has blanks, a few stray commas or bars do not make a table. */
    const bool has_rival = census.present == census.records && fit_of(&best) != FIT_STRONG;
    if (has_rival && fit_of(&best) != FIT_HALF) {
        return SNIFFED_CLEARLY;
    }
    layout->delimiter = likeliest;
    return is_tied || has_rival ? SNIFFED_UNCLEARLY : SNIFFED_CLEARLY;
}
