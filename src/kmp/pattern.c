/* Knuth-Morris-Pratt. The filter only ever moves the start of the open match forward, so the usual
 * argument holds: each step reads a new byte or shortens the open match. */
#include "kmp/pattern.h"

#include <stdlib.h>

#include "kmp/ascii_case.h"
#include "kmp/candidates.h"
#include "kmp/probes.h"

/* The probes are reviewed after REVIEW_MISSES false candidates. If those came within SPARSE bytes,
 * another probe costs less than they do. If they came within DENSE bytes, KMP is faster without the
 * filter. */
enum { REVIEW_MISSES = 8, SPARSE = REVIEW_MISSES * 2048, DENSE = REVIEW_MISSES * 12 };

/* How many bytes KMP then reads alone. It is the length of one batch, so that trying the filter
 * again costs a constant for each byte. */
enum { FILTER_PAUSE = BATCH_STARTS };

/* Where candidates are rare, it is quicker to skip to the next than to test every start. */
enum { SHORT_BATCH = 8 * MASK_BITS };

/* When a match comes within CLOSE_MATCHES bytes and more than LONG_TEXT bytes remain, the filter is
 * cheaper than a naive search for each match. */
enum { CLOSE_MATCHES = 512, LONG_TEXT = 4096 };

/* The length of the open match after `byte`, given that it was `matched`, less than the whole. */
static inline size_t kmp_step(const kmp_pattern *pattern, size_t matched, uint8_t byte)
{
    assert(matched < pattern->needle.length);
    byte = fold_byte(byte, pattern->needle.ignores_case);
    while (matched > 0 && pattern->needle.bytes[matched] != byte) {
        matched = pattern->border[matched];
    }
    return matched + (pattern->needle.bytes[matched] == byte);
}

/* The naive search for one byte, for which the C library has its own tuned loop. */
static bool search_byte(const struct needle *needle, const uint8_t *text, size_t length,
                        kmp_match *match, fallback_fn *fallback)
{
    (void)fallback;
    const uint8_t *found = length > 0 ? memchr(text, needle->byte[0], length) : NULL;
    if (found != NULL) {
        *match = (kmp_match){.start = (size_t)(found - text), .end = (size_t)(found - text) + 1};
    }
    return found != NULL;
}

void kmp_pattern_init(kmp_pattern *pattern, const uint8_t *bytes, size_t length, bool ignores_case,
                      kmp_simd simd)
{
    pattern->naive_search = length == 1 && !ignores_case
                                ? search_byte
                                : CASED_PICK(kmp_naive_search, ignores_case, simd);
    pattern->kernels = CASED_PICK(kmp_filter_kernels, ignores_case, simd);
    pattern->needle =
        (struct needle){.bytes = bytes, .length = length, .ignores_case = ignores_case};
    pattern->probes = kmp_probes_choose(&pattern->needle);
}

void kmp_pattern_build_table(kmp_pattern *pattern, uint8_t *copy, uint32_t *border)
{
    struct needle *needle = &pattern->needle;
    needle->bytes = memcpy(copy, needle->bytes, needle->length);
    for (size_t i = 0; needle->ignores_case && i < needle->length; i++) {
        copy[i] = fold_byte(copy[i], true);
    }
    pattern->border = border;
    size_t matched = 0;
    for (size_t i = 1; i < needle->length; i++) {
        matched = kmp_step(pattern, matched, copy[i]);
        if (matched > 0) { /* most pages of a huge table are then never touched */
            border[i + 1] = (uint32_t)matched;
        }
    }
}

kmp_status kmp_pattern_compile(const void *bytes, size_t length, bool ignores_case, kmp_simd simd,
                               kmp_pattern **pattern)
{
    *pattern = NULL;
    if (length == 0 || length > min_size(KMP_MAX_BYTES, SIZE_MAX / 8)) {
        return length == 0 ? KMP_ERROR_EMPTY : KMP_ERROR_TOO_LARGE;
    }
    if (kmp_simd_choose(simd, &simd) != KMP_OK) {
        return KMP_ERROR_SIMD;
    }
    kmp_pattern *p =
        calloc(1, sizeof *p + (length + 1) * sizeof *p->border + length + PATTERN_PADDING);
    if (p == NULL) {
        return KMP_ERROR_MEMORY;
    }
    uint32_t *border = (uint32_t *)(p + 1);
    kmp_pattern_init(p, bytes, length, ignores_case, simd);
    kmp_pattern_build_table(p, (uint8_t *)(border + length + 1), border);
    *pattern = p;
    return KMP_OK;
}

kmp_status kmp_pattern_new(const void *bytes, size_t length, kmp_simd simd, kmp_pattern **pattern)
{
    return kmp_pattern_compile(bytes, length, false, simd, pattern);
}

void kmp_pattern_free(kmp_pattern *pattern)
{
    free(pattern);
}

void kmp_pattern_stream(const kmp_pattern *pattern, kmp_stream *stream)
{
    kmp_search_init(&stream->search, pattern, NULL);
    stream->search.one.matched = 0;
    stream->search.one.found = 0;
    stream->search.one.probes.count = 0;
}

/* Changes from the naive search to the filter and KMP, for the rest of this piece. */
static void start_filtering(struct kmp_search *s)
{
    if (s->one.probes.count == 0) {
        s->one.probes = s->pattern->probes;
        s->one.next_replaced = 0;
    }
    candidates_reset(&s->batch.filtered.candidates, s->length, s->pattern->needle.length, s->last);
    s->batch.filtered.candidates.summary = 0;
    s->one.is_naive = false;
    s->one.reviewed_at = s->at;
    s->one.misses = 0;
}

static void run_filter(void *context, struct kmp_candidates *candidates, size_t from)
{
    const struct kmp_search *s = context;
    const struct filter_kernels *kernels = s->pattern->kernels;
    const struct kmp_probes *probes = &s->one.probes;
    /* A batch ends where the first probe's loads become aligned, and all later ones stay so. */
    const size_t phase = (uintptr_t)(s->text + from + probes->offset[0]) % MASK_BITS;
    size_t most = BATCH_STARTS - phase;
    /* Candidates were rare if no more than one mask of the last batch had any. */
    const bool were_rare = (candidates->summary & (candidates->summary - 1)) == 0;
    if (were_rare) {
        from +=
            phase == 0 ? kernels->skip(probes, s->text + from, candidates->covered - from - 1) : 0;
        most = SHORT_BATCH - phase;
    }
    const size_t starts = candidates_begin_batch(candidates, from, most);
    candidates->summary = kernels->probes(probes, s->text + from, starts, candidates->masks);
}

void kmp_pattern_shorten(struct kmp_search *s, uint64_t most)
{
    size_t matched = most > 0 ? s->one.matched : 0;
    while (matched > most) {
        matched = s->pattern->border[matched];
    }
    s->one.matched = matched;
    s->one.found = 0;
}

/* Moves the start of the open match forward to the next candidate. */
static void move_to_candidate(struct kmp_search *s)
{
    const size_t start =
        candidates_next(&s->batch.filtered.candidates, s->at - s->one.matched, run_filter, s);
    s->at = max_size(s->at, start);
    kmp_pattern_shorten(s, s->at - start);
    if (start >= s->batch.filtered.candidates.covered) {
        s->one.paused_until = s->length;
    }
}

/* Notes that a candidate failed at `offset` in the pattern. If that happens often, the byte there
 * is what tells this text from the pattern, and becomes a probe. */
static void record_miss(struct kmp_search *s, size_t offset)
{
    struct kmp_pattern_state *one = &s->one;
    if (++one->misses < REVIEW_MISSES) {
        return;
    }
    const size_t distance = s->at - one->reviewed_at;
    one->misses = 0;
    one->reviewed_at = s->at;
    size_t slot = one->probes.count;
    if (distance < SPARSE && slot < MAX_PROBES) {
        one->probes.count++;
    } else if (distance < DENSE) {
        slot = one->next_replaced++ % MAX_PROBES;
        s->one.paused_until = s->at + FILTER_PAUSE;
        one->reviewed_at = s->one.paused_until;
    } else {
        return;
    }
    one->probes.offset[slot] = (uint32_t)offset;
    one->probes.byte[slot] = s->pattern->needle.bytes[offset];
    candidates_discard(&s->batch.filtered.candidates);
}

/* Lengthens the open match for as long as the text agrees, eight bytes at a time. */
static void extend(struct kmp_search *s)
{
    const uint8_t *text = s->text + s->at;
    const uint8_t *wanted = s->pattern->needle.bytes + s->one.matched;
    const size_t available = s->length - s->at;
    const size_t limit = min_size(available, s->pattern->needle.length - s->one.matched);
    const bool ignores_case = s->pattern->needle.ignores_case;
    size_t same = 0;
    while (same < limit && available - same >= sizeof(uint64_t)) {
        const uint64_t differs =
            fold_word(load_u64(text + same), ignores_case) ^ load_u64(wanted + same);
        if (differs != 0) {
            same += lowest_bit(differs) / 8;
            break;
        }
        same += sizeof differs;
    }
    while (same < limit && fold_byte(text[same], ignores_case) == wanted[same]) {
        same++;
    }
    same = min_size(same, limit);
    s->at += same;
    s->one.matched += same;
}

/* Runs KMP by itself, up to a match or `limit`. */
static void run_unfiltered(struct kmp_search *s, size_t limit)
{
    const kmp_pattern *pattern = s->pattern;
    size_t at = s->at;
    size_t matched = s->one.matched;
    while (at < limit && matched < pattern->needle.length) {
        matched = kmp_step(pattern, matched, s->text[at++]);
    }
    s->at = at;
    s->one.matched = matched;
}

/* For a pattern whose every byte the filter compares: completes the match at `start`, and notes the
 * later ones in its mask. */
static void accept_candidate(struct kmp_search *s, size_t start)
{
    const struct kmp_candidates *candidates = &s->batch.filtered.candidates;
    const size_t index = start - candidates->base;
    s->one.found = candidates->masks[index / MASK_BITS] >> index % MASK_BITS & ~UINT64_C(1);
    s->one.found_base = start;
    s->one.matched = s->pattern->needle.length;
    s->at = start + s->one.matched;
}

/* Runs KMP on the next candidate, up to a match or a mismatch. */
static void try_candidate(struct kmp_search *s)
{
    move_to_candidate(s);
    if (s->pattern->needle.length <= EXACT_LENGTH &&
        s->at - s->one.matched < s->batch.filtered.candidates.covered) {
        accept_candidate(s, s->at - s->one.matched);
        return;
    }
    extend(s);
    const size_t matched = s->one.matched;
    if (matched < s->pattern->needle.length && s->at < s->length) {
        s->one.matched = kmp_step(s->pattern, matched, s->text[s->at++]);
        if (s->at >= s->one.paused_until) {
            record_miss(s, matched);
        }
    }
}

static bool report(struct kmp_search *s, kmp_match *match)
{
    const size_t length = s->pattern->needle.length;
    s->one.matched = s->pattern->border[length];
    *match = (kmp_match){.start = s->offset + s->at - length, .end = s->offset + s->at};
    return true;
}

NEVER_INLINE bool kmp_pattern_next_kmp(struct kmp_search *s, kmp_match *match)
{
    if (s->one.is_naive) {
        start_filtering(s);
    }
    while (s->at < s->length) {
        if (s->one.matched > s->at) { /* the open match began in an earlier piece */
            run_unfiltered(s, min_size(s->one.matched, s->length));
        } else if (s->at < s->one.paused_until) {
            run_unfiltered(s, min_size(s->one.paused_until, s->length));
        } else {
            try_candidate(s);
        }
        if (s->one.matched == s->pattern->needle.length) {
            return report(s, match);
        }
    }
    return false;
}

/* A fallback that only reports where the naive search stopped, as an empty match. */
static bool report_stop(const struct needle *needle, const uint8_t *text, size_t length,
                        kmp_match *match, size_t from)
{
    (void)needle, (void)text, (void)length;
    *match = (kmp_match){from, from, 0};
    return true;
}

bool kmp_pattern_next_naive(struct kmp_search *s, kmp_match *match)
{
    const struct needle *needle = &s->pattern->needle;
    kmp_match seen;
    if (!s->pattern->naive_search(needle, s->text + s->at, s->length - s->at, &seen, report_stop)) {
        if (s->last) {
            s->at = s->length;
            return false;
        }
        /* A match may begin in the last few bytes, and end in the next piece. */
        s->at = s->length - min_size(s->length - s->at, needle->length - 1);
        return kmp_pattern_next_kmp(s, match);
    }
    s->at += (size_t)seen.end;
    if (seen.end == seen.start) {
        return kmp_pattern_next_kmp(s, match);
    }
    if (seen.start < CLOSE_MATCHES && s->length - s->at > LONG_TEXT) {
        start_filtering(s);
    }
    return report(s, match);
}

static struct kmp_search *start_on_buffer(const kmp_pattern *pattern, kmp_stream *stream,
                                          const void *text, size_t length)
{
    kmp_pattern_stream(pattern, stream);
    kmp_pattern_feed(&stream->search, text, length, true);
    return &stream->search;
}

bool kmp_pattern_resume(const struct needle *needle, const uint8_t *text, size_t length,
                        kmp_match *match, size_t from)
{
    kmp_stream stream;
    struct kmp_search *s = start_on_buffer((const kmp_pattern *)needle, &stream, text, length);
    s->at = from;
    return kmp_pattern_next_kmp(s, match);
}

bool kmp_pattern_find(const kmp_pattern *pattern, const void *text, size_t length, kmp_match *match)
{
    return pattern->naive_search(&pattern->needle, text, length, match, kmp_pattern_resume);
}

uint64_t kmp_pattern_count(const kmp_pattern *pattern, const void *text, size_t length)
{
    kmp_stream stream;
    struct kmp_search *s = start_on_buffer(pattern, &stream, text, length);
    uint64_t count = 0;
    for (kmp_match match; kmp_pattern_next(s, &match);) {
        count++;
    }
    return count;
}

void kmp_pattern_mark(const kmp_pattern *pattern, const void *text, size_t length, uint64_t *starts)
{
    if (length == 0) {
        return;
    }
    memset(starts, 0, masks_for(length) * sizeof *starts);
    kmp_stream stream;
    struct kmp_search *s = start_on_buffer(pattern, &stream, text, length);
    if (pattern->needle.length <= EXACT_LENGTH) {
        start_filtering(s);
        for (size_t base = 0; base < s->batch.filtered.candidates.covered; base += BATCH_STARTS) {
            const size_t count =
                min_size(s->batch.filtered.candidates.covered - base, BATCH_STARTS);
            pattern->kernels->probes(&pattern->probes, s->text + base, count,
                                     starts + base / MASK_BITS);
        }
        return;
    }
    for (kmp_match match; kmp_pattern_next(s, &match);) {
        starts[match.start / MASK_BITS] |= UINT64_C(1) << match.start % MASK_BITS;
    }
}
