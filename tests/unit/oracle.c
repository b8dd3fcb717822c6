#include "oracle.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/bits.h"
#include "base/buffer.h"
#include "require.h"

/* Adds a match to those with its end, which stay in order of start. The first pattern wins
 * a tie. */
static void add_match(struct oracle *oracle, size_t *capacity, kmp_match match)
{
    size_t at = oracle->count;
    for (; at > 0 && oracle->matches[at - 1].end == match.end; at--) {
        if (oracle->matches[at - 1].start == match.start) {
            return;
        }
        if (oracle->matches[at - 1].start < match.start) {
            break;
        }
    }
    REQUIRE(oracle->count < *capacity ||
            array_grow(&oracle->matches, capacity, oracle->count, sizeof match));
    memmove(oracle->matches + at + 1, oracle->matches + at, (oracle->count++ - at) * sizeof match);
    oracle->matches[at] = match;
    oracle->longest[match.start] = match;
}

static bool bytes_match(uint8_t a, uint8_t b, bool ignores_case)
{
    return a == b || (ignores_case && a < 0x80 && b < 0x80 && tolower(a) == tolower(b));
}

struct oracle oracle_new(const kmp_bytes *patterns, size_t count, const void *text, size_t length)
{
    return oracle_with_flags(patterns, count, text, length, 0);
}

struct oracle oracle_with_flags(const kmp_bytes *patterns, size_t count, const void *text,
                                size_t length, unsigned flags)
{
    struct oracle oracle = {.patterns = patterns,
                            .flags = flags,
                            .pattern_count = count,
                            .text = text,
                            .length = length,
                            .longest = calloc(length + 1, sizeof *oracle.longest),
                            .fence = fence_new(length)};
    REQUIRE(oracle.longest != NULL);
    for (size_t i = 0; i < count; i++) {
        oracle.max_length = max_size(oracle.max_length, patterns[i].length);
    }
    size_t capacity = 0;
    for (size_t end = 1; end <= length; end++) {
        for (size_t i = 0; i < count; i++) {
            const uint8_t *bytes = patterns[i].data;
            const size_t size = patterns[i].length;
            size_t same = 0;
            while (size <= end && same < size &&
                   bytes_match(bytes[same], oracle.text[end - size + same], flags != 0)) {
                same++;
            }
            if (same == size) {
                add_match(&oracle, &capacity, (kmp_match){end - size, end, i});
            }
        }
    }
    return oracle;
}

void oracle_free(struct oracle *oracle)
{
    free(oracle->matches);
    free(oracle->longest);
    fence_free(oracle->fence);
}

static bool is_same(kmp_match a, kmp_match b)
{
    return a.start == b.start && a.end == b.end && a.pattern == b.pattern;
}

/* The functions that take a needle and no compiled pattern. */
static void check_single_calls(const struct oracle *oracle, const uint8_t *text)
{
    const kmp_bytes needle = oracle->patterns[0];
    const size_t count = oracle->count;
    REQUIRE((oracle->flags != 0 ? kmp_memcasemem : kmp_memmem)(text, oracle->length, needle.data,
                                                               needle.length) ==
            (count > 0 ? text + oracle->matches[0].start : NULL));
    REQUIRE(oracle->flags != 0 || kmp_memrmem(text, oracle->length, needle.data, needle.length) ==
                                      (count > 0 ? text + oracle->matches[count - 1].start : NULL));
}

void check_pattern_buffer(const struct oracle *oracle, const kmp_pattern *pattern, int place)
{
    const size_t length = oracle->length;
    const uint8_t *text = fence_copy(oracle->fence, oracle->text, length, place);
    kmp_match match;
    REQUIRE(kmp_pattern_find(pattern, text, length, &match) == (oracle->count > 0));
    REQUIRE(oracle->count == 0 || is_same(match, oracle->matches[0]));
    REQUIRE(kmp_pattern_count(pattern, text, length) == oracle->count);
    check_single_calls(oracle, text);

    const size_t words = masks_for(length);
    uint64_t *marks = malloc((words + 1) * sizeof *marks);
    REQUIRE(marks != NULL);
    memset(marks, 0xff, (words + 1) * sizeof *marks);
    kmp_pattern_mark(pattern, text, length, marks);
    for (size_t i = 0; i < oracle->count; i++) {
        const uint64_t start = oracle->matches[i].start;
        marks[start / MASK_BITS] ^= UINT64_C(1) << start % MASK_BITS;
    }
    for (size_t w = 0; w <= words; w++) {
        REQUIRE(marks[w] == (w < words ? 0 : UINT64_MAX));
    }
    free(marks);
}

void check_dict_buffer(const struct oracle *oracle, const kmp_dict *dict, int place)
{
    const size_t length = oracle->length;
    const uint8_t *text = fence_copy(oracle->fence, oracle->text, length, place);
    kmp_match match;
    REQUIRE(kmp_dict_find(dict, text, length, &match) == (oracle->count > 0));
    REQUIRE(oracle->count == 0 || is_same(match, oracle->matches[0]));
    REQUIRE(kmp_dict_count(dict, text, length) == oracle->count);
    if (oracle->pattern_count == 1) {
        check_single_calls(oracle, text);
    }
    for (size_t at = 0; at <= length; at += 1 + (length - at) / 16) {
        const kmp_match wanted = oracle->longest[at];
        REQUIRE(kmp_dict_prefix(dict, text + at, length - at, &match) == (wanted.end > 0));
        REQUIRE(wanted.end == 0 || is_same(match, (kmp_match){0, wanted.end - at, wanted.pattern}));
    }
}

struct cutter {
    struct feeding feeding;
    size_t pieces;
    size_t begin; /* of the current piece */
    size_t end;
    const uint8_t *data;
    bool last;
};

/* Each piece overwrites the one before. The last is at times an empty one. */
static bool cut_piece(struct cutter *cutter, const struct oracle *oracle)
{
    if (cutter->last) {
        return false;
    }
    struct feeding *feeding = &cutter->feeding;
    const size_t wanted =
        cutter->pieces++ == 0 ? feeding->first : random_below(&feeding->random, feeding->most + 1);
    const size_t length = min_size(wanted, oracle->length - cutter->end);
    cutter->data = fence_copy(oracle->fence, oracle->text + cutter->end, length, feeding->place);
    cutter->begin = cutter->end;
    cutter->end += length;
    cutter->last = cutter->end == oracle->length && random_below(&feeding->random, 4) > 0;
    return true;
}

static bool wanders_now(struct feeding *feeding)
{
    return feeding->wanders && random_below(&feeding->random, 4) == 0;
}

/* Mostly small, and at times as much as `most`. */
static size_t random_leap(struct random *random, size_t most)
{
    return random_below(random, min_size(most, random_below(random, 32) > 0 ? 8 : 5000) + 1);
}

/* What a stream has passed over. */
struct position {
    size_t index;
    uint64_t least_start;
    uint64_t least_end;
    uint64_t settled;
};

static const kmp_match *next_wanted(const struct oracle *oracle, struct position *position)
{
    for (; position->index < oracle->count; position->index++) {
        const kmp_match *match = &oracle->matches[position->index];
        if (match->start >= position->least_start && match->end >= position->least_end) {
            return match;
        }
    }
    return NULL;
}

/* To either side of `at`, as far as the interface allows. */
static void perhaps_skip(kmp_stream *stream, struct cutter *cutter, size_t at, size_t match_end,
                         struct position *position)
{
    if (wanders_now(&cutter->feeding)) {
        size_t offset = at + random_leap(&cutter->feeding.random, cutter->end - at);
        offset -= random_leap(&cutter->feeding.random, offset - match_end);
        kmp_stream_skip(stream, offset);
        position->least_start = max_size((size_t)position->least_start, offset);
    }
}

/* A stream that has drained its piece lags by less than `most`, and not at all after the last. */
static void check_lag(uint64_t settled, const struct cutter *cutter, size_t most)
{
    REQUIRE(settled <= cutter->end &&
            cutter->end - settled < (cutter->last ? 1 : max_size(most, 1)));
}

static void check_settled(const kmp_stream *stream, struct position *position)
{
    const uint64_t settled = kmp_stream_settled(stream);
    REQUIRE(settled >= position->settled);
    position->settled = settled;
}

void check_stream(const struct oracle *oracle, kmp_stream *stream, struct feeding feeding)
{
    struct cutter cutter = {.feeding = feeding};
    struct position position = {0};
    kmp_match match = {0};
    while (cut_piece(&cutter, oracle)) {
        kmp_stream_feed(stream, cutter.data, cutter.end - cutter.begin, cutter.last);
        for (size_t at = cutter.begin;; at = (size_t)match.end) {
            perhaps_skip(stream, &cutter, at, (size_t)match.end, &position);
            check_settled(stream, &position);
            const bool by_end = wanders_now(&cutter.feeding);
            position.least_end = by_end ? match.end + 1 : position.least_end;
            const kmp_match *wanted = next_wanted(oracle, &position);
            const bool found = (by_end ? kmp_stream_next_end : kmp_stream_next)(stream, &match);
            REQUIRE(found == (wanted != NULL && wanted->end <= cutter.end));
            if (!found) {
                check_settled(stream, &position);
                check_lag(position.settled, &cutter, oracle->max_length);
                perhaps_skip(stream, &cutter, cutter.end, (size_t)match.end, &position);
                break;
            }
            REQUIRE(is_same(match, *wanted) && match.start >= position.settled);
            position.index++;
            position.least_end = match.end + by_end;
        }
    }
    REQUIRE(!kmp_stream_next(stream, &match));
}

static size_t next_start(const struct oracle *oracle, size_t from)
{
    while (from < oracle->length && oracle->longest[from].end == 0) {
        from++;
    }
    return from;
}

void check_longest(const struct oracle *oracle, kmp_longest *longest, struct feeding feeding)
{
    struct cutter cutter = {.feeding = feeding};
    size_t from = 0;
    uint64_t settled = 0;
    kmp_match match;
    kmp_longest_reset(longest);
    while (cut_piece(&cutter, oracle)) {
        kmp_longest_feed(longest, cutter.data, cutter.end - cutter.begin, cutter.last);
        while (kmp_longest_next(longest, &match)) {
            from = next_start(oracle, from);
            REQUIRE(from < oracle->length && is_same(match, oracle->longest[from]));
            REQUIRE(match.start >= settled);
            from = (size_t)match.end;
            if (wanders_now(&cutter.feeding)) {
                from = (size_t)match.start + 1 + random_leap(&cutter.feeding.random, SIZE_MAX - 1);
                kmp_longest_resume(longest, from);
            }
            settled = kmp_longest_settled(longest);
        }
        REQUIRE(kmp_longest_settled(longest) >= settled);
        settled = kmp_longest_settled(longest);
        check_lag(settled, &cutter, 2 * oracle->max_length);
    }
    REQUIRE(next_start(oracle, from) >= oracle->length);
    REQUIRE(!kmp_longest_next(longest, &match));
}

enum { FEEDINGS = 4 };

/* The whole text at once and then in pieces, each with and without wandering. */
static struct feeding choose_feeding(const struct oracle *oracle, int number, struct random *random)
{
    const size_t most = (size_t)1 << random_below(random, highest_bit(oracle->length + 1) + 1);
    const int places[] = {AT_END, 0, (int)random_below(random, PLACES)};
    struct feeding feeding = {.most = most, .wanders = number % 2 == 1};
    feeding.first = number < 2 ? oracle->length : random_below(random, most);
    feeding.place = places[random_below(random, 3)];
    feeding.random.state = random_next(random);
    return feeding;
}

void check_pattern(const struct oracle *oracle, kmp_simd simd, struct random *random)
{
    const kmp_bytes bytes = oracle->patterns[0];
    kmp_pattern *pattern = NULL;
    REQUIRE(kmp_pattern_new(bytes.data, bytes.length, simd, &pattern) == KMP_OK);
    check_pattern_buffer(oracle, pattern, AT_END);
    check_pattern_buffer(oracle, pattern, 0);
    for (int i = 0; i < FEEDINGS; i++) {
        kmp_stream stream;
        kmp_pattern_stream(pattern, &stream);
        check_stream(oracle, &stream, choose_feeding(oracle, i, random));
    }
    kmp_pattern_free(pattern);
}

void check_dict(const struct oracle *oracle, kmp_simd simd, struct random *random)
{
    kmp_dict *dict = NULL;
    kmp_longest *longest = NULL;
    REQUIRE(kmp_dict_new(oracle->patterns, oracle->pattern_count, KMP_DICT_LONGEST | oracle->flags,
                         simd, &dict) == KMP_OK);
    REQUIRE(kmp_longest_new(dict, &longest) == KMP_OK);
    /* Links are made on first use, so each kind of search must at times come first. */
    const int first = (int)random_below(random, FEEDINGS + 1);
    for (int turn = first; turn <= first + FEEDINGS; turn++) {
        const int i = turn % (FEEDINGS + 1);
        if (i == FEEDINGS) {
            check_dict_buffer(oracle, dict, random_below(random, 2) == 0 ? AT_END : 0);
            continue;
        }
        kmp_stream stream;
        kmp_dict_stream(dict, &stream);
        check_stream(oracle, &stream, choose_feeding(oracle, i, random));
        check_longest(oracle, longest, choose_feeding(oracle, i, random));
    }
    kmp_longest_free(longest);
    kmp_dict_free(dict);
}

kmp_simd next_simd(kmp_simd simd)
{
    while (++simd <= KMP_SIMD_NEON) {
        kmp_simd chosen = KMP_SIMD_AUTO;
        if (kmp_simd_choose(simd, &chosen) == KMP_OK) {
            return simd;
        }
    }
    return NO_SIMD;
}
