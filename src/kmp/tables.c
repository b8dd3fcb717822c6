#include <kmpgrep/tables.h>

#include <stdlib.h>

#include "base/bits.h"
#include "base/memory.h"

static size_t *new_pmt(const void *pattern, size_t length)
{
    size_t *pmt = calloc_array(length, sizeof(size_t));
    if (pmt != NULL) {
        kmp_table_pmt(pattern, length, pmt);
    }
    return pmt;
}

/* One step of KMP: how many bytes match once `byte` follows a match of `matched`, which is less
 * than the pattern's length. */
static size_t advance(const uint8_t *pattern, const size_t *pmt, size_t matched, uint8_t byte)
{
    while (matched > 0 && pattern[matched] != byte) {
        matched = pmt[matched - 1];
    }
    return pattern[matched] == byte ? matched + 1 : 0;
}

void kmp_table_pmt(const void *pattern, size_t length, size_t *pmt)
{
    const uint8_t *bytes = pattern;
    for (size_t i = 0; i < length; i++) {
        pmt[i] = i == 0 ? 0 : advance(bytes, pmt, pmt[i - 1], bytes[i]);
    }
}

kmp_status kmp_table_next(const void *pattern, size_t length, ptrdiff_t *next)
{
    size_t *pmt = new_pmt(pattern, length);
    if (pmt == NULL) {
        return KMP_ERROR_MEMORY;
    }
    next[0] = -1;
    for (size_t i = 0; i < length; i++) {
        next[i + 1] = (ptrdiff_t)pmt[i];
    }
    free(pmt);
    return KMP_OK;
}

void kmp_table_f(const void *pattern, size_t length, size_t *f)
{
    if (length == 0) {
        return;
    }
    f[0] = 0;
    kmp_table_pmt(pattern, length - 1, f + 1);
    for (size_t i = 1; i < length; i++) {
        f[i]++;
    }
}

void kmp_table_next_knuth(const void *pattern, size_t length, size_t *next_knuth)
{
    const uint8_t *bytes = pattern;
    kmp_table_f(pattern, length, next_knuth);
    for (size_t i = 1; i < length; i++) {
        const size_t fallback = next_knuth[i] - 1;
        if (bytes[i] == bytes[fallback]) {
            next_knuth[i] = next_knuth[fallback];
        }
    }
}

kmp_status kmp_table_borders(const void *pattern, size_t length, size_t *borders, size_t *count)
{
    size_t *pmt = new_pmt(pattern, length);
    if (pmt == NULL) {
        return KMP_ERROR_MEMORY;
    }
    /* The next shorter border is the longest border of the one before. */
    size_t found = 0;
    for (size_t border = length; border > 0; found++) {
        border = pmt[border - 1];
        borders[found] = border;
    }
    *count = found;
    free(pmt);
    return KMP_OK;
}

kmp_status kmp_table_periods(const void *pattern, size_t length, size_t *periods, size_t *count)
{
    const kmp_status status = kmp_table_borders(pattern, length, periods, count);
    for (size_t i = 0; status == KMP_OK && i < *count; i++) {
        periods[i] = length - periods[i];
    }
    return status;
}

kmp_status kmp_table_repeats(const void *pattern, size_t length, size_t *repeats)
{
    if (length == 0) {
        *repeats = 0;
        return KMP_OK;
    }
    size_t *pmt = new_pmt(pattern, length);
    if (pmt == NULL) {
        return KMP_ERROR_MEMORY;
    }
    /* If any period below the length divides it, the shortest does (Fine and Wilf). */
    const size_t period = length - pmt[length - 1];
    *repeats = length % period == 0 ? length / period : 1;
    free(pmt);
    return KMP_OK;
}

/* Fills out[first..text_length) with the longest common prefix of the pattern and text[i..].
 * Step i reads `z` only in 1..i - first, so with `first` = 1 it may be `out` itself. */
static void common_prefixes(const uint8_t *pattern, size_t pattern_length, const size_t *z,
                            const uint8_t *text, size_t text_length, size_t first, size_t *out)
{
    /* text[left..right) is the match with a prefix of the pattern that reaches furthest. */
    size_t left = 0;
    size_t right = 0;
    for (size_t i = first; i < text_length; i++) {
        size_t common = i < right ? right - i : 0;
        /* Strictly less: a match that ends exactly at `right` may go on past it. */
        if (common > 0 && z[i - left] < common) {
            out[i] = z[i - left];
            continue;
        }
        while (common < pattern_length && i + common < text_length &&
               pattern[common] == text[i + common]) {
            common++;
        }
        out[i] = common;
        left = i;
        right = i + common;
    }
}

void kmp_table_z(const void *pattern, size_t length, size_t *z)
{
    if (length > 0) {
        z[0] = length;
        common_prefixes(pattern, length, z, pattern, length, 1, z);
    }
}

kmp_status kmp_table_prefix_counts(const void *pattern, size_t length, size_t *counts)
{
    size_t *pmt = new_pmt(pattern, length);
    if (pmt == NULL) {
        return KMP_ERROR_MEMORY;
    }
    for (size_t i = 0; i < length; i++) {
        counts[i] = 1;
    }
    /* Wherever a prefix ends, its longest border ends too. */
    for (size_t i = length; i-- > 0;) {
        if (pmt[i] > 0) {
            counts[pmt[i] - 1] += counts[i];
        }
    }
    free(pmt);
    return KMP_OK;
}

kmp_status kmp_table_short_borders(const void *pattern, size_t length, size_t *counts)
{
    const uint8_t *bytes = pattern;
    size_t *pmt = new_pmt(pattern, length);
    if (pmt == NULL) {
        return KMP_ERROR_MEMORY;
    }
    /* First the longest short border of each prefix: KMP, held back to half the length. */
    size_t border = 0;
    for (size_t i = 0; i < length; i++) {
        border = advance(bytes, pmt, border, bytes[i]);
        if (border > (i + 1) / 2) {
            border = pmt[border - 1];
        }
        counts[i] = border;
    }
    /* The others are its borders. Count those, itself included, in place of the spent table. */
    size_t *chain = pmt;
    for (size_t i = 0; i < length; i++) {
        chain[i] = pmt[i] > 0 ? chain[pmt[i] - 1] + 1 : 1;
        counts[i] = counts[i] > 0 ? chain[counts[i] - 1] : 0;
    }
    free(pmt);
    return KMP_OK;
}

kmp_status kmp_table_extend(const void *pattern, size_t pattern_length, const void *text,
                            size_t text_length, size_t *extend)
{
    /* No common prefix is longer than the text. */
    const size_t length = min_size(pattern_length, text_length);
    size_t *z = calloc_array(length, sizeof(size_t));
    if (z == NULL) {
        return KMP_ERROR_MEMORY;
    }
    kmp_table_z(pattern, length, z);
    common_prefixes(pattern, length, z, text, text_length, 0, extend);
    free(z);
    return KMP_OK;
}

kmp_status kmp_table_overlap(const void *pattern, size_t pattern_length, const void *text,
                             size_t text_length, size_t *overlap)
{
    /* Only the last `length` bytes can take part, so no full match comes before the last step. */
    const size_t length = min_size(pattern_length, text_length);
    const uint8_t *bytes = text;
    size_t *pmt = new_pmt(pattern, length);
    if (pmt == NULL) {
        return KMP_ERROR_MEMORY;
    }
    size_t matched = 0;
    for (size_t i = text_length - length; i < text_length; i++) {
        matched = advance(pattern, pmt, matched, bytes[i]);
    }
    *overlap = matched;
    free(pmt);
    return KMP_OK;
}
