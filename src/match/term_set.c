#include "match/term_set.h"

#include <stdlib.h>

#include "kmp/dict.h"
#include "kmp/pattern.h"

static size_t longest_term(const struct term_set *set)
{
    size_t longest = 0;
    for (size_t i = 0; i < set->count; i++) {
        longest = max_size(longest, set->terms[i].length);
    }
    return longest;
}

/* Folds each term in place, so the terms must be the set's own copies. */
static bool fold_accents(struct term_set *set)
{
    struct folded folded = {0};
    const bool has_room = accent_fold_init(&set->accent_fold, set->kernels) &&
                          folded_init(&folded, longest_term(set));
    for (size_t i = 0; has_room && i < set->count; i++) {
        kmp_bytes *term = &set->terms[i];
        if (accent_fold_text(&set->accent_fold, term->data, term->length, &folded)) {
            term->length = folded.length;
            /* The destination is term->data, reached through a pointer that is not const. */
            memcpy(set->folded + ((const uint8_t *)term->data - set->folded), folded.text,
                   folded.length);
        }
    }
    if (has_room) {
        accent_fold_narrow(&set->accent_fold, set->terms, set->count, set->rules.ignores_case);
    }
    folded_free(&folded);
    return has_room;
}

static size_t total_length(const struct term_set *set)
{
    size_t total = 0;
    for (size_t i = 0; i < set->count; i++) {
        total += set->terms[i].length;
    }
    return total;
}

/* Makes `folded` hold a copy of each term, which is folded if `fold` is not NULL. */
static bool copy_terms(struct term_set *set, const struct case_fold *fold)
{
    uint8_t *copies = malloc(total_length(set) + 1);
    if (copies == NULL) {
        return false;
    }
    uint8_t *out = copies;
    for (size_t i = 0; i < set->count; i++) {
        kmp_bytes *term = &set->terms[i];
        if (fold != NULL) {
            term->length = case_fold_text(fold, term->data, term->length, out, NULL);
        } else {
            memcpy(out, term->data, term->length);
        }
        term->data = out;
        out += term->length;
    }
    free(set->folded);
    set->folded = copies;
    return true;
}

static bool fold_terms(struct term_set *set)
{
    if (set->rules.ignores_accents) {
        if (!copy_terms(set, NULL) || !fold_accents(set)) {
            return false;
        }
    }
    if (!set->rules.ignores_case) {
        return true;
    }
    if (!case_fold_init(&set->case_fold, set->terms, set->count, set->rules.utf8, set->kernels)) {
        return false;
    }
    return copy_terms(set, &set->case_fold);
}

static bool all_terms_are_equal(const struct term_set *set)
{
    size_t count = 1;
    while (count < set->count && bytes_equal(set->terms[count], set->terms[0])) {
        count++;
    }
    return count == set->count;
}

static enum anchor choose_anchor(const struct term_set *set)
{
    if (set->rules.extent == EXTENT_LINE && !set->has_line_ends) {
        return ANCHOR_LINES;
    }
    if (set->rules.extent != EXTENT_WORD || !word_filter_suits(set->terms, set->count)) {
        return ANCHOR_NONE;
    }
    size_t tokens = 0;
    for (size_t i = 0; i < set->count; i++) {
        const kmp_bytes term = set->terms[i];
        tokens += token_length(term.data, term.length) == term.length;
    }
    /* The word filter sees only the first token of a term. Where most terms have several, as
     * domains do, it passes many places that the dictionary's own filter would not, and the search
     * took twice as long. */
    if (2 * tokens < set->count) {
        return ANCHOR_NONE;
    }
    return tokens == set->count ? ANCHOR_TOKENS : ANCHOR_WORDS;
}

static bool build_anchored(struct term_set *set, bool either_case)
{
    const bool needs_filter = set->anchor == ANCHOR_WORDS || set->anchor == ANCHOR_TOKENS;
    const bool needs_table = set->anchor == ANCHOR_LINES || set->anchor == ANCHOR_TOKENS;
    if (needs_filter &&
        !word_filter_init(&set->words, set->terms, set->count, either_case, set->kernels)) {
        return false;
    }
    return !needs_table || term_table_init(&set->table, set->terms, set->count, either_case);
}

kmp_status term_set_build_automaton(const struct term_set *set)
{
    struct term_automaton *automaton = set->automaton;
    if (automaton == NULL) {
        return KMP_OK;
    }
    kmp_status status = KMP_OK;
    pthread_mutex_lock(&automaton->lock);
    if (automaton->dict == NULL) {
        status =
            kmp_dict_new(set->terms, set->count, automaton->flags, set->simd, &automaton->dict);
    }
    if (status == KMP_OK && automaton->nesting == NULL) {
        automaton->nesting = nesting_new(automaton->dict, set->terms, set->count, &set->boundary);
        status = automaton->nesting != NULL ? KMP_OK : KMP_ERROR_MEMORY;
    }
    pthread_mutex_unlock(&automaton->lock);
    return status;
}

static kmp_status compile_dictionary(struct term_set *set, bool by_start)
{
    if (total_length(set) > KMP_MAX_BYTES) {
        return KMP_ERROR_TOO_LARGE;
    }
    const bool either_case = set->case_fold.has_ascii_case;
    set->anchor = choose_anchor(set);
    set->automaton = calloc(1, sizeof *set->automaton);
    if (set->automaton == NULL) {
        return KMP_ERROR_MEMORY;
    }
    pthread_mutex_init(&set->automaton->lock, NULL);
    set->automaton->flags = (by_start && set->anchor == ANCHOR_NONE ? KMP_DICT_LONGEST : 0U) |
                            (either_case ? KMP_DICT_IGNORE_CASE : 0U);
    if (!build_anchored(set, either_case)) {
        return KMP_ERROR_MEMORY;
    }
    return set->anchor == ANCHOR_LINES ? KMP_OK : term_set_build_automaton(set);
}

kmp_status term_set_compile(struct term_set *set, const struct matcher_settings *settings)
{
    boundary_init(&set->boundary, set->rules.extent, settings->ends, set->rules.utf8,
                  settings->ignores_bom_and_cr);
    if (!fold_terms(set)) {
        return KMP_ERROR_MEMORY;
    }
    set->longest = longest_term(set) * (set->rules.ignores_case ? set->case_fold.shrinkage : 1);
    if (all_terms_are_equal(set)) {
        return kmp_pattern_compile(set->terms[0].data, set->terms[0].length,
                                   set->case_fold.has_ascii_case, set->simd, &set->pattern);
    }
    return compile_dictionary(set, settings->by_start);
}

void term_set_free(struct term_set *set)
{
    word_filter_free(&set->words);
    term_table_free(&set->table);
    if (set->automaton != NULL) {
        nesting_free(set->automaton->nesting);
        kmp_dict_free(set->automaton->dict);
        pthread_mutex_destroy(&set->automaton->lock);
        free(set->automaton);
    }
    kmp_pattern_free(set->pattern);
    accent_fold_free(&set->accent_fold);
    case_fold_free(&set->case_fold);
    free(set->folded);
}

size_t term_set_first_equal(const struct term_set *set, size_t term)
{
    const kmp_bytes bytes = set->terms[term];
    if (set->anchor == ANCHOR_LINES) {
        const struct chunk text = chunk_whole(bytes.data, bytes.length, 0);
        return term_table_find(&set->table, &text, 0, bytes.length);
    }
    kmp_match match = {0};
    if (set->automaton != NULL) {
        kmp_dict_prefix(set->automaton->dict, bytes.data, bytes.length, &match);
    }
    return match.pattern;
}

bool term_set_has_equal_terms(const struct term_set *set)
{
    if (set->anchor == ANCHOR_LINES) {
        return set->table.count < set->count;
    }
    const size_t distinct =
        set->automaton != NULL ? set->automaton->dict->forward.trie.key_count : 1;
    return distinct < set->count;
}
