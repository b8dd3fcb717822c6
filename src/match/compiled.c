#include "match/compiled.h"

#include "base/memory.h"
#include "base/utf8.h"
#include "kmp/pattern.h"

enum {
    /* A pattern this short may be so common that its lines are best counted on masks. */
    MASKED_LENGTH = 4,
    /* Up to this max_span, a chunk has exactly the size that is asked for, however small. */
    SHORT_SPAN = 64,
};

static bool is_all_nuls(kmp_bytes pattern)
{
    const uint8_t *bytes = pattern.data;
    return pattern.length == 0 ||
           (bytes[0] == 0 && memcmp(bytes, bytes + 1, pattern.length - 1) == 0);
}

static void collect_terms(struct matcher *matcher, const kmp_bytes *patterns,
                          const struct matcher_settings *settings)
{
    const size_t forward_count = matcher->info.pattern_count - settings->reverse_count;
    matcher->info.is_ascii = true;
    matcher->info.is_utf8 = true;
    for (size_t i = 0; i < matcher->info.pattern_count; i++) {
        const kmp_bytes pattern = patterns[i];
        matcher->info.may_match_nuls |= is_all_nuls(pattern);
        if (pattern.length == 0) {
            matcher->info.has_empty = true;
            continue;
        }
        if (matcher->info.kernels->find_end(pattern.data, pattern.length, matcher->boundary.ends) <
            pattern.length) {
            if (settings->within_lines) {
                matcher->has_impossible = true;
                continue;
            }
            matcher->info.crosses_lines = true;
        }
        if (ascii_prefix(pattern.data, pattern.length) < pattern.length) {
            matcher->info.is_ascii = false;
            matcher->info.is_utf8 &= matcher->info.kernels->is_utf8(pattern.data, pattern.length);
        }
        matcher->first_reverse += i < forward_count;
        matcher->origin[matcher->info.term_count] =
            (uint32_t)(i < forward_count ? i : settings->reverse_of[i - forward_count]);
        matcher->terms[matcher->info.term_count++] = pattern;
    }
}

static bool fold_terms(struct matcher *matcher)
{
    size_t total = 1;
    for (size_t i = 0; i < matcher->info.term_count; i++) {
        total += matcher->terms[i].length;
    }
    matcher->folded = malloc(total);
    if (matcher->folded == NULL ||
        !fold_init(&matcher->fold, matcher->terms, matcher->info.term_count, matcher->boundary.utf8,
                   matcher->info.kernels)) {
        return false;
    }
    uint8_t *out = matcher->folded;
    for (size_t i = 0; i < matcher->info.term_count; i++) {
        kmp_bytes *term = &matcher->terms[i];
        *term = (kmp_bytes){out, fold_text(&matcher->fold, term->data, term->length, out, NULL)};
        out += term->length;
    }
    return true;
}

static bool all_terms_are_equal(const struct matcher *matcher)
{
    size_t count = 1;
    while (count < matcher->info.term_count &&
           bytes_equal(matcher->terms[count], matcher->terms[0])) {
        count++;
    }
    return count == matcher->info.term_count;
}

static size_t find_max_span(const struct matcher *matcher)
{
    size_t longest = 0;
    for (size_t i = 0; i < matcher->info.term_count; i++) {
        longest = max_size(longest, matcher->terms[i].length);
    }
    return longest * (matcher->info.ignores_case ? matcher->fold.shrinkage : 1) +
           2 * (size_t)UTF8_MAX;
}

static enum anchor choose_anchor(const struct matcher *matcher)
{
    if (matcher->boundary.extent == EXTENT_LINE && !matcher->info.crosses_lines) {
        return ANCHOR_LINES;
    }
    const size_t count = matcher->info.term_count;
    if (matcher->boundary.extent != EXTENT_WORD || !word_filter_suits(matcher->terms, count)) {
        return ANCHOR_NONE;
    }
    for (size_t i = 0; i < count; i++) {
        const kmp_bytes term = matcher->terms[i];
        if (token_length(term.data, term.length) < term.length) {
            return ANCHOR_WORDS;
        }
    }
    return ANCHOR_TOKENS;
}

static bool build_anchored(struct matcher *matcher, bool either_case)
{
    const enum anchor anchor = matcher->anchor;
    const size_t count = matcher->info.term_count;
    return ((anchor != ANCHOR_WORDS && anchor != ANCHOR_TOKENS) ||
            word_filter_init(&matcher->words, matcher->terms, count, either_case,
                             matcher->info.kernels)) &&
           ((anchor != ANCHOR_LINES && anchor != ANCHOR_TOKENS) ||
            term_table_init(&matcher->table, matcher->terms, count, either_case));
}

static kmp_status compile(struct matcher *matcher, bool by_start)
{
    const bool either_case = matcher->fold.has_ascii_case;
    if (all_terms_are_equal(matcher)) {
        return kmp_pattern_compile(matcher->terms[0].data, matcher->terms[0].length, either_case,
                                   matcher->info.simd, &matcher->pattern);
    }
    matcher->anchor = choose_anchor(matcher);
    const unsigned flags = (by_start && matcher->anchor == ANCHOR_NONE ? KMP_DICT_LONGEST : 0U) |
                           (either_case ? KMP_DICT_IGNORE_CASE : 0U);
    const kmp_status status = kmp_dict_new(matcher->terms, matcher->info.term_count, flags,
                                           matcher->info.simd, &matcher->dict);
    if (status != KMP_OK) {
        return status;
    }
    matcher->nesting =
        nesting_new(matcher->dict, matcher->terms, matcher->info.term_count, &matcher->boundary);
    return matcher->nesting != NULL && build_anchored(matcher, either_case) ? KMP_OK
                                                                            : KMP_ERROR_MEMORY;
}

static bool link_equal_terms(struct matcher *matcher)
{
    uint32_t *next = matcher->next_equal = calloc_array(matcher->info.term_count, sizeof *next);
    for (size_t term = matcher->info.term_count; next != NULL && term-- > 0;) {
        const size_t first = matcher_first_equal(matcher, term);
        if (first != term) {
            next[term] = next[first];
            next[first] = (uint32_t)term;
        }
    }
    return next != NULL;
}

static void describe(struct matcher *matcher)
{
    struct matcher_info *info = &matcher->info;
    const bool unbounded = matcher->boundary.extent == EXTENT_ANY;
    info->matches_every_line =
        info->has_empty && info->term_count == 0 && !matcher->has_impossible && unbounded;
    info->is_costly = matcher->dict != NULL;
    info->prefers_starts = matcher->anchor != ANCHOR_NONE;
    info->can_count_lines = matcher->pattern != NULL && matcher->terms[0].length <= MASKED_LENGTH &&
                            !info->has_empty && unbounded;
    info->engine = matcher->pattern != NULL ? "KMP" : "Aho-Corasick";
}

static kmp_status build(struct matcher *matcher, const kmp_bytes *patterns, size_t count,
                        const struct matcher_settings *settings)
{
    if (kmp_simd_choose(KMP_SIMD_AUTO, &matcher->info.simd) != KMP_OK) {
        return KMP_ERROR_SIMD;
    }
    if (count > KMP_MAX_BYTES) {
        return KMP_ERROR_TOO_LARGE;
    }
    matcher->info.kernels = VEC_PICK(text_kernels, matcher->info.simd);
    boundary_init(&matcher->boundary, settings->extent, settings->ends, settings->utf8,
                  settings->ignores_bom_and_cr);
    matcher->terms = calloc_array(count, sizeof *matcher->terms);
    matcher->origin = calloc_array(count, sizeof *matcher->origin);
    if (matcher->terms == NULL || matcher->origin == NULL) {
        return KMP_ERROR_MEMORY;
    }
    collect_terms(matcher, patterns, settings);
    if (matcher->info.ignores_case && !fold_terms(matcher)) {
        return KMP_ERROR_MEMORY;
    }
    matcher->info.max_span = find_max_span(matcher);
    const kmp_status status = compile(matcher, settings->by_start);
    return status == KMP_OK && settings->reverse_count > 0 && !link_equal_terms(matcher)
               ? KMP_ERROR_MEMORY
               : status;
}

kmp_status matcher_new(const kmp_bytes *patterns, size_t count,
                       const struct matcher_settings *settings, struct matcher **matcher)
{
    *matcher = malloc(sizeof **matcher);
    if (*matcher == NULL) {
        return KMP_ERROR_MEMORY;
    }
    **matcher = (struct matcher){.info = {.pattern_count = count,
                                          .ignores_case = settings->ignore_case,
                                          .ends = settings->ends}};
    const kmp_status status = build(*matcher, patterns, count, settings);
    if (status == KMP_OK) {
        describe(*matcher);
    }
    return status;
}

void matcher_free(struct matcher *matcher)
{
    if (matcher == NULL) {
        return;
    }
    word_filter_free(&matcher->words);
    term_table_free(&matcher->table);
    nesting_free(matcher->nesting);
    kmp_dict_free(matcher->dict);
    kmp_pattern_free(matcher->pattern);
    fold_free(&matcher->fold);
    free(matcher->folded);
    free(matcher->next_equal);
    free(matcher->origin);
    free(matcher->terms);
    free(matcher);
}

const struct matcher_info *matcher_info(const struct matcher *matcher)
{
    return &matcher->info;
}

kmp_bytes matcher_term(const struct matcher *matcher, size_t term)
{
    assert(term < matcher->info.term_count);
    return matcher->terms[term];
}

size_t matcher_pattern(const struct matcher *matcher, size_t term)
{
    assert(term < matcher->info.term_count);
    return matcher->origin[term];
}

bool matcher_is_reverse(const struct matcher *matcher, size_t term)
{
    return term >= matcher->first_reverse;
}

size_t matcher_first_equal(const struct matcher *matcher, size_t term)
{
    kmp_match match = {0};
    if (matcher->dict != NULL) {
        kmp_dict_prefix(matcher->dict, matcher->terms[term].data, matcher->terms[term].length,
                        &match);
    }
    return match.pattern;
}

bool matcher_next_equal(const struct matcher *matcher, size_t *term)
{
    *term = matcher->next_equal != NULL ? matcher->next_equal[*term] : 0;
    return *term != 0;
}

struct chunking matcher_chunking(const struct matcher *matcher, enum order order, size_t size)
{
    const size_t max_span = matcher->info.max_span;
    const bool sees_next = matcher->boundary.extent != EXTENT_ANY || matcher->info.ignores_case;
    /* Each byte is then read in no more than two chunks, however long the patterns. */
    return (struct chunking){
        .size = max_span > SHORT_SPAN ? max_size(size, 2 * max_span) : size,
        .behind = order == BY_START ? 2 * (size_t)UTF8_MAX : max_span,
        .ahead = order == BY_START ? max_span
                 : sees_next       ? UTF8_MAX
                                   : 0,
        .barrier = matcher->info.crosses_lines ? NO_BARRIER : matcher->info.ends.terminator,
    };
}

bool matcher_may_chain(const struct matcher *matcher, size_t term)
{
    return nesting_longest(matcher->nesting, term, SIDE_SUFFIX) != NO_TERM;
}

size_t matcher_chain_length(const struct matcher *matcher, size_t term, uint64_t offset)
{
    return boundary_may_be_in_bom(&matcher->boundary, offset)
               ? 0
               : nesting_count(matcher->nesting, term);
}

void tally_add_up(const struct matcher *matcher, struct term_count *tally, uint64_t *totals)
{
    const size_t term_count = matcher->info.term_count;
    for (size_t longest = 0; longest < term_count; longest++) {
        size_t term = tally[longest].chained > 0 ? longest : NO_TERM;
        for (; term != NO_TERM; term = nesting_next(matcher->nesting, term, SIDE_SUFFIX)) {
            tally[term].alone += tally[longest].chained;
        }
    }
    for (size_t term = 0; term < term_count; term++) {
        totals[matcher_pattern(matcher, term)] += tally[matcher_first_equal(matcher, term)].alone;
    }
}
