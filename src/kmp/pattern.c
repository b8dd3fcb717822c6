/* Knuth-Morris-Pratt. The filter only ever moves the start of the open match forward, so the usual
 * argument holds: each step reads a new byte or shortens the open match. */
#include "kmp/pattern.h"

#include <stdlib.h>

#include "kmp/probes.h"
#include "kmp/sieve.h"

/* After this many false candidates the filter is reviewed. If they came in less than SPARSE bytes,
 * another probe is cheaper than they are; in less than DENSE, no filter is. */
enum { REVIEW_MISSES = 8, SPARSE = REVIEW_MISSES * 2048, DENSE = REVIEW_MISSES * 12 };

/* Where candidates are rare, it is quicker to skip to the next than to test every start. */
enum { SHORT_VERDICT = 8 * MASK_BITS };

struct kmp_pattern {
    const struct filter_kernels *kernels;
    struct kmp_probes probes;
    size_t length;
    const uint8_t *bytes; /* followed by padding, so that eight can be read from any of them */
    uint32_t border[];    /* of each prefix, by its length; `bytes` points past the last */
};

/* The length of the open match after `byte`, given that it was `matched`, less than the whole. */
static inline size_t kmp_step(const kmp_pattern *pattern, size_t matched, uint8_t byte)
{
    assert(matched < pattern->length);
    while (matched > 0 && pattern->bytes[matched] != byte) {
        matched = pattern->border[matched];
    }
    return matched + (pattern->bytes[matched] == byte);
}

kmp_status kmp_pattern_new(const void *bytes, size_t length, kmp_simd simd, kmp_pattern **pattern)
{
    *pattern = NULL;
    if (length == 0 || length > min_size(KMP_MAX_BYTES, SIZE_MAX / 8)) {
        return length == 0 ? KMP_ERROR_EMPTY : KMP_ERROR_TOO_LARGE;
    }
    if (kmp_simd_choose(simd, &simd) != KMP_OK) {
        return KMP_ERROR_SIMD;
    }
    kmp_pattern *p = calloc(1, sizeof *p + (length + 1) * sizeof *p->border + length + 8);
    if (p == NULL) {
        return KMP_ERROR_MEMORY;
    }
    p->kernels = VEC_PICK(kmp_filter_kernels, simd);
    p->length = length;
    p->bytes = memcpy(p->border + length + 1, bytes, length);
    p->probes = kmp_probes_choose(p->bytes, length);
    size_t matched = 0;
    for (size_t i = 1; i < length; i++) {
        matched = kmp_step(p, matched, p->bytes[i]);
        if (matched > 0) { /* most pages of a huge table are then never touched */
            p->border[i + 1] = (uint32_t)matched;
        }
    }
    *pattern = p;
    return KMP_OK;
}

void kmp_pattern_free(kmp_pattern *pattern)
{
    free(pattern);
}

void kmp_pattern_stream(const kmp_pattern *pattern, kmp_stream *stream)
{
    search_start(&stream->search, pattern, NULL);
    stream->search.one = (struct kmp_pattern_state){.probes = pattern->probes};
    kmp_pattern_feed(&stream->search, NULL, 0, false);
}

void kmp_pattern_feed(struct kmp_search *s, const void *text, size_t length, bool last)
{
    search_move_on(s, text, length, last);
    sieve_reset(&s->sieve, s->length, s->pattern->length, s->last);
    s->sieve.summary = 0;
    s->one.reviewed_at = 0;
    s->one.misses = 0;
}

static void run_filter(void *context, struct kmp_sieve *sieve, size_t from)
{
    const struct kmp_search *s = context;
    const struct filter_kernels *kernels = s->pattern->kernels;
    const struct kmp_probes *probes = &s->one.probes;
    /* A verdict ends where the first probe's loads become aligned, and all later ones stay so. */
    const size_t phase = (uintptr_t)(s->text + from + probes->offset[0]) % MASK_BITS;
    size_t most = SIEVE_STARTS - phase;
    if ((sieve->summary & (sieve->summary - 1)) == 0) { /* candidates have been rare */
        from += phase == 0 ? kernels->skip(probes, s->text + from, sieve->covered - from - 1) : 0;
        most = SHORT_VERDICT - phase;
    }
    const size_t starts = sieve_place(sieve, from, most);
    sieve->summary = kernels->probes(probes, s->text + from, starts, sieve->masks);
}

void kmp_pattern_shorten(struct kmp_search *s, uint64_t most)
{
    size_t matched = most > 0 ? s->one.matched : 0;
    while (matched > most) {
        matched = s->pattern->border[matched];
    }
    s->one.matched = matched;
}

/* Gives up on the open match, or on its longer parts, where the filter rules their starts out. */
static void move_to_candidate(struct kmp_search *s)
{
    const size_t start = sieve_next(&s->sieve, s->at - s->one.matched, run_filter, s);
    s->at = max_size(s->at, start);
    kmp_pattern_shorten(s, s->at - start);
    if (start >= s->sieve.covered) {
        s->rest_until = s->length;
    }
}

/* Notes that a candidate failed at `offset` in the pattern. If that happens often, the byte there
 * is what tells this text from the pattern, and becomes a probe. */
static void note_miss(struct kmp_search *s, size_t offset)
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
        slot = one->next_victim++ % MAX_PROBES;
        s->rest_until = s->at + SIEVE_REST;
        one->reviewed_at = s->rest_until;
    } else {
        return;
    }
    one->probes.offset[slot] = (uint32_t)offset;
    one->probes.byte[slot] = s->pattern->bytes[offset];
    sieve_forget(&s->sieve);
}

/* Lengthens the open match for as long as the text agrees, eight bytes at a time. */
static void extend(struct kmp_search *s)
{
    const uint8_t *text = s->text + s->at;
    const uint8_t *wanted = s->pattern->bytes + s->one.matched;
    const size_t available = s->length - s->at;
    const size_t limit = min_size(available, s->pattern->length - s->one.matched);
    size_t same = 0;
    while (same < limit && available - same >= sizeof(uint64_t)) {
        const uint64_t differs = load_u64(text + same) ^ load_u64(wanted + same);
        if (differs != 0) {
            same += lowest_bit(differs) / 8;
            break;
        }
        same += sizeof differs;
    }
    while (same < limit && text[same] == wanted[same]) {
        same++;
    }
    same = min_size(same, limit);
    s->at += same;
    s->one.matched += same;
}

/* Runs KMP by itself, up to a match or `limit`. */
static void run_unaided(struct kmp_search *s, size_t limit)
{
    const kmp_pattern *pattern = s->pattern;
    size_t at = s->at;
    size_t matched = s->one.matched;
    while (at < limit && matched < pattern->length) {
        matched = kmp_step(pattern, matched, s->text[at++]);
    }
    s->at = at;
    s->one.matched = matched;
}

/* Runs KMP on the next candidate, up to a match or a mismatch. */
static void try_candidate(struct kmp_search *s)
{
    move_to_candidate(s);
    if (s->pattern->length <= EXACT_LENGTH && s->at - s->one.matched < s->sieve.covered) {
        s->at += s->pattern->length - s->one.matched; /* the filter has compared every byte */
        s->one.matched = s->pattern->length;
        return;
    }
    extend(s);
    const size_t matched = s->one.matched;
    if (matched < s->pattern->length && s->at < s->length) {
        s->one.matched = kmp_step(s->pattern, matched, s->text[s->at++]);
        if (s->at >= s->rest_until) {
            note_miss(s, matched);
        }
    }
}

bool kmp_pattern_advance(struct kmp_search *s, kmp_match *match)
{
    const size_t length = s->pattern->length;
    while (s->at < s->length) {
        if (s->one.matched > s->at) { /* the open match began in an earlier piece */
            run_unaided(s, min_size(s->one.matched, s->length));
        } else if (s->at < s->rest_until) {
            run_unaided(s, min_size(s->rest_until, s->length));
        } else {
            try_candidate(s);
        }
        if (s->one.matched == length) {
            s->one.matched = s->pattern->border[length];
            *match = (kmp_match){.start = s->offset + s->at - length, .end = s->offset + s->at};
            return true;
        }
    }
    return false;
}

static struct kmp_search *start_on_buffer(const kmp_pattern *pattern, kmp_stream *stream,
                                          const void *text, size_t length)
{
    kmp_pattern_stream(pattern, stream);
    kmp_pattern_feed(&stream->search, text, length, true);
    return &stream->search;
}

bool kmp_pattern_find(const kmp_pattern *pattern, const void *text, size_t length, kmp_match *match)
{
    kmp_stream stream;
    return kmp_pattern_advance(start_on_buffer(pattern, &stream, text, length), match);
}

uint64_t kmp_pattern_count(const kmp_pattern *pattern, const void *text, size_t length)
{
    kmp_stream stream;
    struct kmp_search *s = start_on_buffer(pattern, &stream, text, length);
    uint64_t count = 0;
    for (kmp_match match; kmp_pattern_advance(s, &match);) {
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
    if (pattern->length <= EXACT_LENGTH) {
        for (size_t base = 0; base < s->sieve.covered; base += SIEVE_STARTS) {
            const size_t count = min_size(s->sieve.covered - base, SIEVE_STARTS);
            pattern->kernels->probes(&pattern->probes, s->text + base, count,
                                     starts + base / MASK_BITS);
        }
        return;
    }
    for (kmp_match match; kmp_pattern_advance(s, &match);) {
        starts[match.start / MASK_BITS] |= UINT64_C(1) << match.start % MASK_BITS;
    }
}
