#include "match/query.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "match/nesting.h"

static void collect_terms(struct query *query, const kmp_bytes *patterns, bool within_lines)
{
    query->is_ascii = true;
    query->is_utf8 = true;
    for (size_t i = 0; i < query->pattern_count; i++) {
        const kmp_bytes pattern = patterns[i];
        if (pattern.length == 0) {
            query->has_empty = true;
            continue;
        }
        if (query->kernels->find_end(pattern.data, pattern.length, query->boundary.ends) <
            pattern.length) {
            if (within_lines) {
                query->has_impossible = true;
                continue;
            }
            query->crosses_lines = true;
        }
        if (ascii_prefix(pattern.data, pattern.length) < pattern.length) {
            query->is_ascii = false;
            query->is_utf8 &= query->kernels->is_utf8(pattern.data, pattern.length);
        }
        query->origin[query->term_count] = (uint32_t)i;
        query->terms[query->term_count++] = pattern;
    }
}

static bool fold_terms(struct query *query)
{
    size_t total = 1;
    for (size_t i = 0; i < query->term_count; i++) {
        total += query->terms[i].length;
    }
    query->folded = malloc(total);
    if (query->folded == NULL || !fold_init(&query->fold, query->terms, query->term_count,
                                            query->boundary.utf8, query->kernels)) {
        return false;
    }
    uint8_t *out = query->folded;
    for (size_t i = 0; i < query->term_count; i++) {
        kmp_bytes *term = &query->terms[i];
        *term = (kmp_bytes){out, fold_text(&query->fold, term->data, term->length, out, NULL)};
        out += term->length;
    }
    return true;
}

static bool all_terms_are_equal(const struct query *query)
{
    size_t count = 1;
    while (count < query->term_count && bytes_equal(query->terms[count], query->terms[0])) {
        count++;
    }
    return count == query->term_count;
}

static size_t measure_reach(const struct query *query)
{
    size_t longest = 0;
    for (size_t i = 0; i < query->term_count; i++) {
        longest = max_size(longest, query->terms[i].length);
    }
    return longest * (query->ignore_case ? query->fold.shrinkage : 1) + 2 * (size_t)UTF8_MAX;
}

static enum anchor choose_anchor(const struct query *query)
{
    if (query->boundary.extent == EXTENT_LINE && !query->crosses_lines) {
        return ANCHOR_LINES;
    }
    return query->boundary.extent == EXTENT_WORD &&
                   word_filter_suits(query->terms, query->term_count)
               ? ANCHOR_WORDS
               : ANCHOR_NONE;
}

static kmp_status compile(struct query *query, bool by_start)
{
    if (all_terms_are_equal(query)) {
        return kmp_pattern_new(query->terms[0].data, query->terms[0].length, query->simd,
                               &query->pattern);
    }
    query->anchor = choose_anchor(query);
    const unsigned flags = by_start && query->anchor == ANCHOR_NONE ? KMP_DICT_LONGEST : 0;
    const kmp_status status =
        kmp_dict_new(query->terms, query->term_count, flags, query->simd, &query->dict);
    if (status != KMP_OK) {
        return status;
    }
    query->nesting = nesting_new(query->dict, query->terms, query->term_count, &query->boundary);
    const bool built =
        query->nesting != NULL &&
        (query->anchor != ANCHOR_WORDS ||
         word_filter_init(&query->words, query->terms, query->term_count, query->kernels));
    return built ? KMP_OK : KMP_ERROR_MEMORY;
}

kmp_status query_init(struct query *query, const kmp_bytes *patterns, size_t count,
                      const struct query_settings *settings)
{
    *query = (struct query){.ignore_case = settings->ignore_case, .pattern_count = count};
    if (kmp_simd_choose(KMP_SIMD_AUTO, &query->simd) != KMP_OK) {
        return KMP_ERROR_SIMD;
    }
    if (count > KMP_MAX_BYTES) {
        return KMP_ERROR_TOO_LARGE;
    }
    query->kernels = VEC_PICK(text_kernels, query->simd);
    boundary_init(&query->boundary, settings->extent, settings->ends, settings->utf8,
                  settings->lenient);
    query->terms = calloc(count + 1, sizeof *query->terms);
    query->origin = calloc(count + 1, sizeof *query->origin);
    if (query->terms == NULL || query->origin == NULL) {
        return KMP_ERROR_MEMORY;
    }
    collect_terms(query, patterns, settings->within_lines);
    if (query->ignore_case && !fold_terms(query)) {
        return KMP_ERROR_MEMORY;
    }
    query->reach = measure_reach(query);
    return compile(query, settings->by_start);
}

void query_free(struct query *query)
{
    word_filter_free(&query->words);
    nesting_free(query->nesting);
    kmp_dict_free(query->dict);
    kmp_pattern_free(query->pattern);
    fold_free(&query->fold);
    free(query->folded);
    free(query->origin);
    free(query->terms);
}

size_t query_canonical_term(const struct query *query, size_t term)
{
    kmp_match match = {0};
    if (query->dict != NULL) {
        kmp_dict_prefix(query->dict, query->terms[term].data, query->terms[term].length, &match);
    }
    return match.pattern;
}
