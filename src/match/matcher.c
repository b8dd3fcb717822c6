#include "match/compiled.h"

#include <stdlib.h>

#include "base/utf8.h"

enum {
    /* A pattern this short may be so common that its lines are best counted on masks. */
    MASKED_LENGTH = 4,
    /* Up to this reach, a chunk has exactly the size that is asked for, however small. */
    SHORT_REACH = 64,
};

static bool is_all_nuls(kmp_bytes pattern)
{
    const uint8_t *bytes = pattern.data;
    return pattern.length == 0 ||
           (bytes[0] == 0 && memcmp(bytes, bytes + 1, pattern.length - 1) == 0);
}

static void collect_terms(struct matcher *matcher, const kmp_bytes *patterns, bool within_lines)
{
    matcher->facts.is_ascii = true;
    matcher->facts.is_utf8 = true;
    for (size_t i = 0; i < matcher->facts.pattern_count; i++) {
        const kmp_bytes pattern = patterns[i];
        matcher->facts.may_match_nuls |= is_all_nuls(pattern);
        if (pattern.length == 0) {
            matcher->facts.has_empty = true;
            continue;
        }
        if (matcher->facts.kernels->find_end(pattern.data, pattern.length, matcher->boundary.ends) <
            pattern.length) {
            if (within_lines) {
                matcher->has_impossible = true;
                continue;
            }
            matcher->facts.crosses_lines = true;
        }
        if (ascii_prefix(pattern.data, pattern.length) < pattern.length) {
            matcher->facts.is_ascii = false;
            matcher->facts.is_utf8 &= matcher->facts.kernels->is_utf8(pattern.data, pattern.length);
        }
        matcher->origin[matcher->facts.term_count] = (uint32_t)i;
        matcher->terms[matcher->facts.term_count++] = pattern;
    }
}

static bool fold_terms(struct matcher *matcher)
{
    size_t total = 1;
    for (size_t i = 0; i < matcher->facts.term_count; i++) {
        total += matcher->terms[i].length;
    }
    matcher->folded = malloc(total);
    if (matcher->folded == NULL ||
        !fold_init(&matcher->fold, matcher->terms, matcher->facts.term_count,
                   matcher->boundary.utf8, matcher->facts.kernels)) {
        return false;
    }
    uint8_t *out = matcher->folded;
    for (size_t i = 0; i < matcher->facts.term_count; i++) {
        kmp_bytes *term = &matcher->terms[i];
        *term = (kmp_bytes){out, fold_text(&matcher->fold, term->data, term->length, out, NULL)};
        out += term->length;
    }
    return true;
}

static bool all_terms_are_equal(const struct matcher *matcher)
{
    size_t count = 1;
    while (count < matcher->facts.term_count &&
           bytes_equal(matcher->terms[count], matcher->terms[0])) {
        count++;
    }
    return count == matcher->facts.term_count;
}

static size_t measure_reach(const struct matcher *matcher)
{
    size_t longest = 0;
    for (size_t i = 0; i < matcher->facts.term_count; i++) {
        longest = max_size(longest, matcher->terms[i].length);
    }
    return longest * (matcher->facts.ignores_case ? matcher->fold.shrinkage : 1) +
           2 * (size_t)UTF8_MAX;
}

static enum anchor choose_anchor(const struct matcher *matcher)
{
    if (matcher->boundary.extent == EXTENT_LINE && !matcher->facts.crosses_lines) {
        return ANCHOR_LINES;
    }
    return matcher->boundary.extent == EXTENT_WORD &&
                   word_filter_suits(matcher->terms, matcher->facts.term_count)
               ? ANCHOR_WORDS
               : ANCHOR_NONE;
}

static kmp_status compile(struct matcher *matcher, bool by_start)
{
    if (all_terms_are_equal(matcher)) {
        return kmp_pattern_new(matcher->terms[0].data, matcher->terms[0].length,
                               matcher->facts.simd, &matcher->pattern);
    }
    matcher->anchor = choose_anchor(matcher);
    const unsigned flags = by_start && matcher->anchor == ANCHOR_NONE ? KMP_DICT_LONGEST : 0;
    const kmp_status status = kmp_dict_new(matcher->terms, matcher->facts.term_count, flags,
                                           matcher->facts.simd, &matcher->dict);
    if (status != KMP_OK) {
        return status;
    }
    matcher->nesting =
        nesting_new(matcher->dict, matcher->terms, matcher->facts.term_count, &matcher->boundary);
    const bool built = matcher->nesting != NULL &&
                       (matcher->anchor != ANCHOR_WORDS ||
                        word_filter_init(&matcher->words, matcher->terms, matcher->facts.term_count,
                                         matcher->facts.kernels));
    return built ? KMP_OK : KMP_ERROR_MEMORY;
}

static bool link_equal_terms(struct matcher *matcher)
{
    uint32_t *next = matcher->next_equal = calloc(matcher->facts.term_count + 1, sizeof *next);
    for (size_t term = matcher->facts.term_count; next != NULL && term-- > 0;) {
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
    struct matcher_facts *facts = &matcher->facts;
    const bool unbounded = matcher->boundary.extent == EXTENT_ANY;
    facts->matches_every_line =
        facts->has_empty && facts->term_count == 0 && !matcher->has_impossible && unbounded;
    facts->is_costly = matcher->dict != NULL;
    facts->prefers_starts = matcher->anchor != ANCHOR_NONE;
    facts->can_count_lines = matcher->pattern != NULL &&
                             matcher->terms[0].length <= MASKED_LENGTH && !facts->has_empty &&
                             unbounded;
    facts->engine = matcher->pattern != NULL ? "KMP" : "Aho-Corasick";
}

static kmp_status build(struct matcher *matcher, const kmp_bytes *patterns, size_t count,
                        const struct matcher_settings *settings)
{
    if (kmp_simd_choose(KMP_SIMD_AUTO, &matcher->facts.simd) != KMP_OK) {
        return KMP_ERROR_SIMD;
    }
    if (count > KMP_MAX_BYTES) {
        return KMP_ERROR_TOO_LARGE;
    }
    matcher->facts.kernels = VEC_PICK(text_kernels, matcher->facts.simd);
    boundary_init(&matcher->boundary, settings->extent, settings->ends, settings->utf8,
                  settings->lenient);
    matcher->terms = calloc(count + 1, sizeof *matcher->terms);
    matcher->origin = calloc(count + 1, sizeof *matcher->origin);
    if (matcher->terms == NULL || matcher->origin == NULL) {
        return KMP_ERROR_MEMORY;
    }
    collect_terms(matcher, patterns, settings->within_lines);
    if (matcher->facts.ignores_case && !fold_terms(matcher)) {
        return KMP_ERROR_MEMORY;
    }
    matcher->facts.reach = measure_reach(matcher);
    const kmp_status status = compile(matcher, settings->by_start);
    return status == KMP_OK && settings->is_mirrored && !link_equal_terms(matcher)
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
    **matcher = (struct matcher){.facts = {.pattern_count = count,
                                           .ignores_case = settings->ignore_case,
                                           .ends = settings->ends},
                                 .mirror = settings->is_mirrored ? count / 2 : count};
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

const struct matcher_facts *matcher_facts(const struct matcher *matcher)
{
    return &matcher->facts;
}

kmp_bytes matcher_term(const struct matcher *matcher, size_t term)
{
    assert(term < matcher->facts.term_count);
    return matcher->terms[term];
}

size_t matcher_pattern(const struct matcher *matcher, size_t term)
{
    assert(term < matcher->facts.term_count);
    return matcher->origin[term] - (matcher_is_mirrored(matcher, term) ? matcher->mirror : 0);
}

bool matcher_is_mirrored(const struct matcher *matcher, size_t term)
{
    return matcher->origin[term] >= matcher->mirror;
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

struct cut matcher_cut(const struct matcher *matcher, enum order order, size_t size)
{
    const size_t reach = matcher->facts.reach;
    const bool sees_next = matcher->boundary.extent != EXTENT_ANY || matcher->facts.ignores_case;
    /* Each byte is then read in no more than two chunks, however long the patterns. */
    return (struct cut){
        .size = reach > SHORT_REACH ? max_size(size, 2 * reach) : size,
        .behind = order == BY_START ? 2 * (size_t)UTF8_MAX : reach,
        .ahead = order == BY_START ? reach
                 : sees_next       ? UTF8_MAX
                                   : 0,
        .barrier = matcher->facts.crosses_lines ? NO_BARRIER : matcher->facts.ends.usual,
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
