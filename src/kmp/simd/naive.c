/* The naive search takes one of three routes, by the number of starts: a short text is one mask,
 * the near loop looks for a first candidate, and the far loop takes the rest of a long text, or
 * whatever follows a false candidate. */
#include "kmp/simd/naive.h"

#include "kmp/simd/byte_test.h"

enum {
    /* The first starts are tested by a loop that is quick to enter and to leave, a block at a time.
       With a match every thousand bytes, 8,192 of them were a twentieth quicker than 2,048. */
    NEAR_STARTS = 8192,
    NEAR_BLOCK = 2 * MASK_BITS,
    /* The long loop tests this many starts between branches. */
    BLOCK = VEC_BYTES < MASK_BITS ? 2 * MASK_BITS : 4 * MASK_BITS,
    /* It uses two probes while it has stopped in vain no more than FREE_STOPS times, plus once for
       each BYTES_PER_STOP bytes read. Otherwise it uses all three. */
    FREE_STOPS = 4,
    BYTES_PER_STOP = 1024,
    /* The search gives up after FREE_MISSES false candidates, plus one for each BYTES_PER_MISS
       bytes read. Each counts once more for each BYTES_PER_COMPARISON bytes of the needle. */
    FREE_MISSES = 12,
    BYTES_PER_MISS = 2048,
    BYTES_PER_COMPARISON = 256,
    /* The search for the last match has a slower fallback, so it may compare this many bytes in
       vain for each that it has read. */
    COMPARED_PER_BYTE = 8,
};

/* Whether two strings are equal in `size` bytes, at most eight, from `at` on. */
static ALWAYS_INLINE bool agree_at(const uint8_t *a, const uint8_t *b, size_t at, size_t size)
{
    uint64_t first = 0;
    uint64_t second = 0;
    memcpy(&first, a + at, size);
    memcpy(&second, b + at, size);
    return fold_word(first, CASELESS) == fold_word(second, CASELESS);
}

/* Whether two strings of four bytes or more are equal. The last load overlaps the one before. */
static ALWAYS_INLINE bool are_equal(const uint8_t *a, const uint8_t *b, size_t length)
{
    enum { WORD = sizeof(uint64_t), HALF = WORD / 2 };
    if (length < WORD) {
        return agree_at(a, b, 0, HALF) && agree_at(a, b, length - HALF, HALF);
    }
    for (size_t at = 0; at < length - WORD; at += WORD) {
        if (!agree_at(a, b, at, WORD)) {
            return false;
        }
    }
    return agree_at(a, b, length - WORD, WORD);
}

/* Whether a candidate is a match. */
static ALWAYS_INLINE bool matches_at(const struct needle *needle, const uint8_t *text)
{
    return needle->length <= NAIVE_PROBES || are_equal(text, needle->bytes, needle->length);
}

enum outcome { CONTINUE, FOUND, GIVE_UP };

/* The position of a search, and the cost of its false candidates so far. */
struct progress {
    size_t at;
    size_t misses;
};

/* Compares the candidates in `mask`, whose first bit is the start progress->at. If it finds a match
 * or gives up, it leaves progress->at on that candidate. */
static ALWAYS_INLINE enum outcome verify_candidates(const struct needle *needle,
                                                    const uint8_t *text, uint64_t mask,
                                                    struct progress *progress)
{
    for (; mask != 0; mask &= mask - 1) {
        const size_t at = progress->at + lowest_bit(mask);
        if (matches_at(needle, text + at)) {
            progress->at = at;
            return FOUND;
        }
        progress->misses += 1 + needle->length / BYTES_PER_COMPARISON;
        if (progress->misses > FREE_MISSES + at / BYTES_PER_MISS) {
            progress->at = at;
            return GIVE_UP;
        }
    }
    return CONTINUE;
}

static ALWAYS_INLINE bool finish(const struct needle *needle, const uint8_t *text, size_t length,
                                 kmp_match *match, fallback_fn *fallback, enum outcome outcome,
                                 size_t at)
{
    if (outcome == FOUND) {
        *match = (kmp_match){at, at + needle->length, 0};
    }
    return outcome == GIVE_UP ? fallback(needle, text, length, match, at) : outcome == FOUND;
}

/* The probes as vectors, each with the address that it reads for the first start. */
struct probes {
    const uint8_t *from[NAIVE_PROBES];
    struct byte_test tests[NAIVE_PROBES];
};

static ALWAYS_INLINE struct probes load_probes(const struct needle *needle, const uint8_t *text)
{
    struct probes probes;
    for (size_t i = 0; i < NAIVE_PROBES; i++) {
        probes.from[i] = text + needle->offset[i];
        probes.tests[i] = byte_test_for(needle->byte[i]);
    }
    return probes;
}

/* A lane is zero if the start at `at` plus its number passes the first `count` probes. */
static ALWAYS_INLINE vec probe(const struct probes *probes, size_t count, size_t at)
{
    vec differs = {0};
    for (size_t i = 0; i < count; i++) {
        differs |= byte_test_run(probes->tests[i], vec_load(probes->from[i] + at));
    }
    return differs;
}

/* The candidates among a mask's worth of starts, which are moved back so as not to pass `last`. */
static ALWAYS_INLINE uint64_t probe_mask(const struct probes *probes, size_t at, size_t last)
{
    uint64_t mask = 0;
#pragma GCC unroll 8
    for (size_t lane = 0; lane < MASK_BITS; lane += VEC_BYTES) {
        const size_t from = min_size(at + lane, last);
        mask |= vec_zeros(probe(probes, NAIVE_PROBES, from)) << (from - at);
    }
    return mask;
}

/* The first block from `at` on that has a start which passes `count` probes, or is not whole. */
static ALWAYS_INLINE size_t skip_blocks(const struct probes *probes, size_t count, size_t at,
                                        size_t starts)
{
    for (; at + BLOCK <= starts; at += BLOCK) {
        vec least = vec_splat(UINT8_MAX);
#pragma GCC unroll 16
        for (size_t lane = 0; lane < BLOCK; lane += VEC_BYTES) {
            if (lane % MASK_BITS == 0) {
                vec_prefetch(probes->from[0] + at + lane);
            }
            least = vec_min(least, probe(probes, count, at + lane));
        }
        if (vec_zeros(least) != 0) {
            break;
        }
    }
    return at;
}

/* Goes on from `from`, in a text with more starts than a vector has. */
static NEVER_INLINE bool search_far(const struct needle *needle, const uint8_t *text, size_t length,
                                    kmp_match *match, fallback_fn *fallback, size_t from)
{
    const size_t starts = length - needle->length + 1;
    const struct probes probes = load_probes(needle, text);
    struct progress progress = {0};
    enum outcome outcome = CONTINUE;
    for (size_t stops = 0, next = from; outcome == CONTINUE && next < starts; stops++) {
        next = stops <= FREE_STOPS + next / BYTES_PER_STOP
                   ? skip_blocks(&probes, NAIVE_PROBES - 1, next, starts)
                   : skip_blocks(&probes, NAIVE_PROBES, next, starts);
        const size_t end = min_size(next + BLOCK, starts);
        for (size_t half = 0; half < BLOCK && outcome == CONTINUE; half += MASK_BITS) {
            progress.at = min_size(next + half, starts - VEC_BYTES);
            const uint64_t mask = probe_mask(&probes, progress.at, starts - VEC_BYTES);
            outcome = verify_candidates(needle, text, mask, &progress);
        }
        /* Stepping back a little aligns the loads of the first probe. */
        next = end == starts ? end : end - (uintptr_t)(probes.from[0] + end) % MASK_BITS;
    }
    return finish(needle, text, length, match, fallback, outcome, progress.at);
}

/* Most calls run only the functions below. The rarer steps are tail calls, so that the common ones
 * save no registers. */

#ifdef VEC_avx512
/* The first candidate in the block of NEAR_BLOCK starts at `at`, or NOT_FOUND. A vector fills a
 * mask here, so all the probes are tested at once, whatever `count` is. With a match every few
 * hundred bytes, that was a tenth quicker than the version below. */
static ALWAYS_INLINE size_t first_in_block(const struct probes *probes, size_t count, size_t at)
{
    (void)count;
    const uint64_t low = vec_zeros(probe(probes, NAIVE_PROBES, at));
    const uint64_t high = vec_zeros(probe(probes, NAIVE_PROBES, at + MASK_BITS));
    const size_t in_low = low != 0 ? lowest_bit(low) : MASK_BITS;
    const size_t in_high = high != 0 ? lowest_bit(high) : MASK_BITS;
    /* Either mask is as likely to have the first candidate, so a branch would be mispredicted. */
    const size_t is_in_high = -(in_low / MASK_BITS);
    return (low | high) != 0 ? at + in_low + (in_high & is_in_high) : NOT_FOUND;
}
#else
/* The first candidate in the block of NEAR_BLOCK starts at `at`, or NOT_FOUND. It tests the probes
 * after the first `count` only if some start passes those. */
static ALWAYS_INLINE size_t first_in_block(const struct probes *probes, size_t count, size_t at)
{
    enum { VECTORS = NEAR_BLOCK / VEC_BYTES, PER_MASK = MASK_BITS / VEC_BYTES };
    vec least = probe(probes, count, at);
#pragma GCC unroll 16
    for (size_t i = 1; i < VECTORS; i++) {
        least = vec_min(least, probe(probes, count, at + i * VEC_BYTES));
    }
    if (vec_zeros(least) == 0) {
        return NOT_FOUND;
    }
    uint64_t masks[2] = {0};
#pragma GCC unroll 16
    for (size_t i = 0; i < VECTORS; i++) {
        masks[i / PER_MASK] |= vec_zeros(probe(probes, NAIVE_PROBES, at + i * VEC_BYTES))
                               << i % PER_MASK * VEC_BYTES;
    }
    /* Either mask is as likely to have the first candidate, so a branch would be mispredicted. */
    const uint64_t is_second = -(uint64_t)(masks[0] == 0);
    const uint64_t mask = masks[0] | (masks[1] & is_second);
    return mask != 0 ? at + (size_t)(is_second & MASK_BITS) + lowest_bit(mask) : NOT_FOUND;
}
#endif

/* The first candidate in [at, end), or NOT_FOUND. There is none before `at`, and `end` is at least
 * MASK_BITS. */
static ALWAYS_INLINE size_t scan_near(const struct probes *probes, size_t count, size_t at,
                                      size_t end)
{
    for (; at + NEAR_BLOCK <= end; at += NEAR_BLOCK) {
        vec_prefetch(probes->from[0] + at);
        vec_prefetch(probes->from[0] + at + MASK_BITS);
        const size_t found = first_in_block(probes, count, at);
        if (found != NOT_FOUND) {
            return found;
        }
    }
    for (; at < end; at += MASK_BITS) {
        at = min_size(at, end - MASK_BITS);
        const uint64_t mask = probe_mask(probes, at, SIZE_MAX);
        if (mask != 0) {
            return at + lowest_bit(mask);
        }
    }
    return NOT_FOUND;
}

#ifdef VEC_avx512
/* The candidates of a text that has no more starts than a vector. A masked load does not touch the
 * bytes that it leaves out, so the text may have any length. */
static ALWAYS_INLINE uint64_t probe_few_starts(const struct needle *needle, const uint8_t *text,
                                               size_t length)
{
    const uint64_t starts = (UINT64_C(2) << (length - needle->length)) - 1;
    vec differs = {0};
    for (size_t i = 0; i < NAIVE_PROBES; i++) {
        differs |= byte_test_run(byte_test_for(needle->byte[i]),
                                 (vec)_mm512_maskz_loadu_epi8(starts, text + needle->offset[i]));
    }
    return vec_zeros(differs) & starts;
}
#else
#ifdef VEC_NARROWER
/* A text that does not fill a vector goes to the same function for the next narrower ones. */
#define NARROWER(name) VEC_EXPAND(name, VEC_NARROWER)
#else
/* The candidates of a text that is shorter than any vector. */
static ALWAYS_INLINE uint64_t probe_bytes(const struct needle *needle, const uint8_t *text,
                                          size_t length)
{
    uint64_t mask = 0;
    for (size_t at = 0; at + needle->length <= length; at++) {
        bool passes = true;
        for (size_t i = 0; i < NAIVE_PROBES; i++) {
            passes &= fold_byte(text[at + needle->offset[i]], CASELESS) ==
                      fold_byte(needle->byte[i], CASELESS);
        }
        mask |= (uint64_t)passes << at;
    }
    return mask;
}
#endif

/* The starts that pass one probe, in a text that fills a vector. A load that would pass the end is
 * moved back, and its mask shifted to make up for that. */
static ALWAYS_INLINE uint64_t probe_one_vector(const struct needle *needle, size_t i,
                                               const uint8_t *text, size_t length)
{
    const size_t from = min_size(needle->offset[i], length - VEC_BYTES);
    return vec_zeros(byte_test_run(byte_test_for(needle->byte[i]), vec_load(text + from))) >>
           (needle->offset[i] - from);
}

/* The candidates of a text that has no more starts than a vector. */
static ALWAYS_INLINE uint64_t probe_few_starts(const struct needle *needle, const uint8_t *text,
                                               size_t length)
{
#ifndef VEC_NARROWER
    if (length < VEC_BYTES) {
        return probe_bytes(needle, text, length);
    }
#endif
    const uint64_t starts = (UINT64_C(2) << (length - needle->length)) - 1;
    return starts & probe_one_vector(needle, 0, text, length) &
           probe_one_vector(needle, 1, text, length) & probe_one_vector(needle, 2, text, length);
}
#endif

/* `mask` has all the candidates of the text. */
static NEVER_INLINE bool verify_and_finish(const struct needle *needle, const uint8_t *text,
                                           size_t length, kmp_match *match, fallback_fn *fallback,
                                           uint64_t mask)
{
    struct progress progress = {0};
    const enum outcome outcome = verify_candidates(needle, text, mask, &progress);
    return finish(needle, text, length, match, fallback, outcome, progress.at);
}

/* The candidates of a text that has no more starts than a mask. */
static ALWAYS_INLINE uint64_t probe_short_text(const struct needle *needle, const uint8_t *text,
                                               size_t length)
{
    const size_t starts = length - needle->length + 1;
    if (starts <= VEC_BYTES) {
        return probe_few_starts(needle, text, length);
    }
    const struct probes probes = load_probes(needle, text);
    uint64_t mask = vec_zeros(probe(&probes, NAIVE_PROBES, 0));
    /* The last vector ends with the text. Those between are needed only if vectors are narrow. */
    const size_t last = starts - VEC_BYTES;
    for (size_t at = VEC_BYTES; 2 * VEC_BYTES < MASK_BITS && at < last; at += VEC_BYTES) {
        mask |= vec_zeros(probe(&probes, NAIVE_PROBES, at)) << at;
    }
    return mask | vec_zeros(probe(&probes, NAIVE_PROBES, last)) << last;
}

/* The first candidate below NEAR_STARTS, or NOT_FOUND, in a text with more starts than a mask. */
static ALWAYS_INLINE size_t first_near_candidate(const struct needle *needle, const uint8_t *text,
                                                 size_t length)
{
    const size_t starts = length - needle->length + 1;
    const struct probes probes = load_probes(needle, text);
    const uint64_t mask = probe_mask(&probes, 0, SIZE_MAX);
    if (mask != 0) {
        return lowest_bit(mask);
    }
    if (starts < MASK_BITS + NEAR_BLOCK) {
        return scan_near(&probes, NAIVE_PROBES, MASK_BITS, starts);
    }
    /* Stepping back a little aligns the loads of the first probe. */
    const size_t next = MASK_BITS - (uintptr_t)probes.from[0] % VEC_BYTES;
    const size_t end = min_size(starts, NEAR_STARTS);
    return needle->has_rare_probes ? scan_near(&probes, NAIVE_PROBES - 1, next, end)
                                   : scan_near(&probes, NAIVE_PROBES, next, end);
}

/* For more starts than a mask has. */
static NEVER_INLINE bool search_near(const struct needle *needle, const uint8_t *text,
                                     size_t length, kmp_match *match, fallback_fn *fallback)
{
    const size_t at = first_near_candidate(needle, text, length);
    if (at != NOT_FOUND) {
        return matches_at(needle, text + at)
                   ? finish(needle, text, length, match, fallback, FOUND, at)
                   : search_far(needle, text, length, match, fallback, at + 1);
    }
    /* Stepping back a little aligns the loads of the first probe. */
    return length - needle->length >= NEAR_STARTS &&
           search_far(needle, text, length, match, fallback,
                      NEAR_STARTS - (uintptr_t)(text + needle->offset[0]) % MASK_BITS);
}

bool VEC_NAME(CASED_NAME(kmp_naive_search))(const struct needle *needle, const uint8_t *text,
                                            size_t length, kmp_match *match, fallback_fn *fallback)
{
    if (length < needle->length) {
        return false;
    }
#ifdef NARROWER
    if (length < VEC_BYTES) {
        return NARROWER(CASED_NAME(kmp_naive_search))(needle, text, length, match, fallback);
    }
#endif
    if (length - needle->length >= MASK_BITS) {
        return search_near(needle, text, length, match, fallback);
    }
    const uint64_t mask = probe_short_text(needle, text, length);
    return mask != 0 && verify_and_finish(needle, text, length, match, fallback, mask);
}

/* The rest of a call of kmp_memmem, once it has found its first candidate. */
static NEVER_INLINE void *memmem_from(const uint8_t *text, size_t length, const uint8_t *bytes,
                                      size_t needle_length, size_t at)
{
    const struct needle needle = {.bytes = bytes, .length = needle_length};
    return matches_at(&needle, text + at)
               ? (void *)(text + at)
               : kmp_memmem_resume(text + at + 1, length - at - 1, bytes, needle_length, CASELESS);
}

/* For more starts than a mask has. */
static NEVER_INLINE void *memmem_near(const uint8_t *text, size_t length, const uint8_t *bytes,
                                      size_t needle_length)
{
    const struct needle needle = guess_probes(bytes, needle_length, CASELESS);
    const size_t at = first_near_candidate(&needle, text, length);
    if (at != NOT_FOUND) {
        return memmem_from(text, length, bytes, needle_length, at);
    }
    return length - needle_length >= NEAR_STARTS
               ? kmp_memmem_resume(text + NEAR_STARTS, length - NEAR_STARTS, bytes, needle_length,
                                   CASELESS)
               : NULL;
}

void *VEC_NAME(CASED_NAME(kmp_naive_memmem))(const uint8_t *text, size_t length,
                                             const uint8_t *bytes, size_t needle_length)
{
#ifdef NARROWER
    if (length < VEC_BYTES) {
        return NARROWER(CASED_NAME(kmp_naive_memmem))(text, length, bytes, needle_length);
    }
#endif
    if (length - needle_length >= MASK_BITS) {
        return memmem_near(text, length, bytes, needle_length);
    }
    const struct needle needle = guess_probes(bytes, needle_length, CASELESS);
    const uint64_t mask = probe_short_text(&needle, text, length);
    return mask != 0 ? memmem_from(text, length, bytes, needle_length, lowest_bit(mask)) : NULL;
}

#if !CASELESS
/* The last match among the candidates of a short text. */
static ALWAYS_INLINE size_t verify_backward(const struct needle *needle, const uint8_t *text,
                                            uint64_t mask)
{
    while (mask != 0 && !matches_at(needle, text + highest_bit(mask))) {
        mask ^= UINT64_C(1) << highest_bit(mask);
    }
    return mask != 0 ? highest_bit(mask) : NOT_FOUND;
}

/* For more starts than a vector has. */
static NEVER_INLINE size_t search_backward(const struct needle *needle, const uint8_t *text,
                                           size_t length)
{
    const size_t starts = length - needle->length + 1;
    const struct probes probes = load_probes(needle, text);
    size_t compared = 0;
    for (size_t end = starts; end > 0;) {
        const size_t from = end - min_size(end, MASK_BITS);
        uint64_t mask = from > 0 ? probe_mask(&probes, from, SIZE_MAX)
                                 : probe_mask(&probes, 0, starts - VEC_BYTES) & low_bits(end);
        for (; mask != 0; mask ^= UINT64_C(1) << highest_bit(mask)) {
            const size_t at = from + highest_bit(mask);
            if (matches_at(needle, text + at)) {
                return at;
            }
            compared += needle->length;
            if (compared / COMPARED_PER_BYTE > length - at) {
                return kmp_two_way_last(needle, text, at + needle->length - 1);
            }
        }
        end = from;
    }
    return NOT_FOUND;
}

size_t VEC_NAME(kmp_naive_search_last)(const struct needle *needle, const uint8_t *text,
                                       size_t length)
{
#ifdef NARROWER
    if (length < VEC_BYTES) {
        return NARROWER(kmp_naive_search_last)(needle, text, length);
    }
#endif
    if (length - needle->length >= VEC_BYTES) {
        return search_backward(needle, text, length);
    }
    return verify_backward(needle, text, probe_few_starts(needle, text, length));
}
#endif
