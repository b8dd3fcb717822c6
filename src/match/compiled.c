#include "match/compiled.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "match/engine.h"

enum {
    /* A pattern this short may be so common that its lines are best counted on bitmaps of its
     * matches and the line ends, without visiting each match. */
    MASKED_LENGTH = 4,
    /* Up to this max_span, a chunk has exactly the size that is asked for, however small. */
    SHORT_SPAN = 64,
    /* Escapes, colour codes and accents may stretch a match by BASE_STRETCH bytes, and by
     * STRETCH_PER_BYTE more for each byte of the longest term. A colour for each letter stretches a
     * word 25 times. Higher limits would widen the margins of every chunk. */
    BASE_STRETCH = 4096,
    STRETCH_PER_BYTE = 64,
    MOST_STRETCH = 1 << 20,
    /* How an escape is read depends on no more than this much of the text on either side. */
    ESCAPE_CONTEXT = 4 * LONGEST_ESCAPE,
};

static bool is_all_nuls(kmp_bytes pattern)
{
    const uint8_t *bytes = pattern.data;
    return pattern.length == 0 ||
           (bytes[0] == 0 && memcmp(bytes, bytes + 1, pattern.length - 1) == 0);
}

static struct term_rules rules_for(const struct spelling *spelling,
                                   const struct matcher_settings *settings)
{
    const bool ignores_case = settings->ignore_case || spelling->indicator != INDICATOR_NONE;
    /* Only -i, -w and -x ask what a character is. */
    const bool has_rules = settings->ignore_case || settings->extent != EXTENT_ANY;
    switch (spelling->form) {
    case FORM_BASE64:
    case FORM_HEX:
        return (struct term_rules){0};
    case FORM_UTF16:
        return (struct term_rules){.ignores_case = ignores_case};
    default:
        return (struct term_rules){.ignores_case = ignores_case,
                                   .ignores_accents = settings->ignore_accents,
                                   .utf8 = has_rules && settings->utf8,
                                   .extent =
                                       is_network_prefix(spelling) ? EXTENT_ANY : settings->extent};
    }
}

static bool are_same_rules(struct term_rules a, struct term_rules b)
{
    return a.ignores_case == b.ignores_case && a.ignores_accents == b.ignores_accents &&
           a.utf8 == b.utf8 && a.extent == b.extent;
}

/* Updates `has_empty`, `is_ascii` and `is_utf8` for one pattern. */
static void describe_pattern(struct matcher_info *info, kmp_bytes pattern)
{
    info->has_empty |= pattern.length == 0;
    if (ascii_prefix(pattern.data, pattern.length) < pattern.length) {
        info->is_ascii = false;
        info->is_utf8 &= info->kernels->is_utf8(pattern.data, pattern.length);
    }
}

/* Deals with a spelling that holds a line end, and says whether it can match at all. Within lines
 * it can only where that line end is escaped. */
static bool admit_line_ends(struct matcher *matcher, struct term_set *set,
                            const struct spelling *spelling, bool within_lines)
{
    struct matcher_info *info = &matcher->info;
    info->crosses_lines |= !within_lines;
    info->misses_utf16 |= within_lines && spelling->form == FORM_UTF16 && info->ends.other != 0;
    const bool can_match = !within_lines || matcher->decodes;
    set->has_line_ends |= can_match;
    return can_match;
}

/* Makes the next set, of the spellings that have these rules. */
static void collect_terms(struct matcher *matcher, struct term_rules rules,
                          const struct matcher_settings *settings)
{
    struct matcher_info *info = &matcher->info;
    struct term_set *set = &matcher->sets[matcher->set_count];
    *set = (struct term_set){.rules = rules,
                             .kernels = info->kernels,
                             .simd = info->simd,
                             .terms = matcher->terms + info->term_count,
                             .first = info->term_count};
    for (size_t i = 0; i < spellings_count(&matcher->spellings); i++) {
        const struct spelling spelling = spellings_get(&matcher->spellings, i);
        const kmp_bytes bytes = spelling.bytes;
        if (info->has_forms && !are_same_rules(rules_for(&spelling, settings), rules)) {
            continue;
        }
        if (i < info->pattern_count) {
            describe_pattern(info, bytes);
        }
        info->may_match_nuls |= is_all_nuls(bytes);
        if (bytes.length == 0) {
            continue;
        }
        const bool has_line_end =
            info->kernels->find_end(bytes.data, bytes.length, info->ends) < bytes.length;
        if (!has_line_end || admit_line_ends(matcher, set, &spelling, settings->within_lines)) {
            matcher->spelling_of[info->term_count] = (uint32_t)i;
            matcher->terms[info->term_count++] = bytes;
        }
    }
    set->count = info->term_count - set->first;
    /* The empty pattern is no term, but needs the boundary of the first set. */
    if (set->count > 0 || (matcher->set_count == 0 && info->has_empty)) {
        matcher->set_count++;
    }
}

static void collect_sets(struct matcher *matcher, const struct matcher_settings *settings)
{
    /* A sample spelling for each set of rules that there can be. */
    static const struct spelling KINDS[MOST_TERM_SETS] = {
        {.form = FORM_PLAIN},  {.form = FORM_PLAIN, .indicator = INDICATOR_DOMAIN},
        {.form = FORM_UTF16},  {.form = FORM_UTF16, .indicator = INDICATOR_DOMAIN},
        {.form = FORM_BASE64}, {{"0.", 2}, .indicator = INDICATOR_IPV4},
    };
    for (size_t kind = 0; kind < (matcher->info.has_forms ? MOST_TERM_SETS : 1); kind++) {
        const struct term_rules rules = rules_for(&KINDS[kind], settings);
        bool is_new = KINDS[kind].indicator == INDICATOR_NONE || settings->indicators;
        for (size_t earlier = 0; earlier < kind; earlier++) {
            is_new &= !are_same_rules(rules_for(&KINDS[earlier], settings), rules);
        }
        if (is_new) {
            collect_terms(matcher, rules, settings);
        }
    }
    matcher->set_count = max_size(matcher->set_count, 1);
}

/* Fills in `next_equal` for a set, and adds to `*repeats` the terms that equal an earlier one. */
static bool link_equal_terms(struct matcher *matcher, const struct term_set *set, size_t *repeats)
{
    if (!term_set_has_equal_terms(set)) {
        return true;
    }
    if (matcher->next_equal == NULL) {
        matcher->next_equal = calloc_array(matcher->info.term_count, sizeof *matcher->next_equal);
    }
    uint32_t *next = matcher->next_equal;
    for (size_t i = set->count; next != NULL && i-- > 0;) {
        const size_t term = set->first + i;
        const size_t first = set->first + term_set_first_equal(set, i);
        if (first != term) {
            next[term] = next[first];
            next[first] = (uint32_t)term;
            ++*repeats;
        }
    }
    return next != NULL;
}

/* Tells the fold of escapes which bytes it need decode. */
static void narrow_escapes(struct matcher *matcher, const struct matcher_settings *settings)
{
    bool can_match[256] = {false};
    size_t shortest = matcher_has_boundary(matcher) ? 0 : SIZE_MAX;
    for (size_t term = 0; term < matcher->info.term_count; term++) {
        const kmp_bytes bytes = matcher->terms[term];
        shortest = min_size(shortest, bytes.length);
        for (size_t at = 0; at < bytes.length; at++) {
            can_match[((const uint8_t *)bytes.data)[at]] = true;
        }
    }
    const bool folds = settings->ignore_case || settings->ignore_accents;
    for (int byte = 0; byte < 256; byte++) {
        can_match[byte] |=
            matcher_has_boundary(matcher) || (folds && byte >= 0x80) ||
            (forms_have(settings->forms, FORM_BASE64) && base64_digit_value(byte) >= 0);
    }
    escape_fold_narrow(&matcher->escapes, can_match, shortest);
}

/* Fills in `first_digits`. The pattern decides the low four bits of a group's second digit, or the
 * low two of its third, and the higher bits may be anything. */
static void note_first_digits(struct matcher *matcher)
{
    enum { SECOND_DIGIT_MASK = 0x0f };
    bool is_noted[2][SECOND_DIGIT_MASK + 1] = {{false}};
    for (size_t i = 0; i < matcher->spellings.other_count; i++) {
        const struct spelling *spelling = &matcher->spellings.others[i];
        const struct partial_digit digit = spelling->base64.before;
        const size_t place = digit.mask == SECOND_DIGIT_MASK ? 0 : 1;
        if (spelling->form != FORM_BASE64 || digit.mask == 0 || is_noted[place][digit.bits]) {
            continue;
        }
        is_noted[place][digit.bits] = true;
        for (unsigned value = digit.bits; value < MASK_BITS; value += digit.mask + 1U) {
            matcher->first_digits[place] |= UINT64_C(1) << value;
        }
    }
}

/* Sets `most_at_one_end`, `longest_match` and `max_span`. */
static void measure_matches(struct matcher *matcher, const struct matcher_settings *settings,
                            size_t repeats)
{
    size_t longest = 0;
    for (size_t i = 0; i < matcher->set_count; i++) {
        longest = max_size(longest, matcher->sets[i].longest);
    }
    matcher->most_at_one_end =
        min_size(longest + (settings->counts_each_pattern ? repeats : 0), matcher->info.term_count);
    matcher->longest_match = longest + (matcher->info.has_forms ? 2 * (size_t)EDGE_REACH : 0);
    size_t context = matcher->info.has_forms ? EDGE_REACH : UTF8_MAX;
    if (matcher->decodes || settings->ignore_accents) {
        const size_t stretch =
            min_size(longest, MOST_STRETCH / STRETCH_PER_BYTE) * STRETCH_PER_BYTE;
        matcher->longest_match = longest + min_size(BASE_STRETCH + stretch, MOST_STRETCH);
        context = ESCAPE_CONTEXT;
    }
    matcher->info.max_span = matcher->longest_match + 2 * context;
}

static void describe(struct matcher *matcher, const struct matcher_settings *settings)
{
    struct matcher_info *info = &matcher->info;
    const struct term_set *set = &matcher->sets[0];
    const bool unbounded = settings->extent == EXTENT_ANY;
    size_t empty_count = 0;
    while (info->term_count == 0 && empty_count < info->pattern_count &&
           matcher->spellings.patterns[empty_count].length == 0) {
        empty_count++;
    }
    info->matches_every_line = empty_count > 0 && empty_count == info->pattern_count && unbounded;
    info->is_costly = set->automaton != NULL || info->has_forms;
    info->prefers_starts = set->anchor != ANCHOR_NONE && matcher->set_count == 1;
    info->can_count_lines = set->pattern != NULL && set->terms[0].length <= MASKED_LENGTH &&
                            !info->has_empty && !info->has_forms && unbounded;
}

static bool spell_patterns(struct matcher *matcher, const kmp_bytes *patterns,
                           const struct matcher_settings *settings)
{
    const struct escape_kinds kinds = {.escapes = forms_have(settings->forms, FORM_ESCAPED),
                                       .colours = forms_have(settings->forms, FORM_COLOR),
                                       .wraps = forms_have(settings->forms, FORM_WRAPPED)};
    matcher->decodes = kinds.escapes || kinds.colours || kinds.wraps;
    if (matcher->decodes) {
        escape_fold_init(&matcher->escapes, kinds, matcher->info.kernels);
    }
    const struct spelling_settings spelling = {
        .forms = settings->forms,
        .has_indicators = settings->indicators,
        .ignores_case = settings->ignore_case && settings->utf8,
        .escapes = matcher->decodes ? &matcher->escapes : NULL,
        .decodings = settings->decodings,
        .decoding_count = settings->decoding_count,
    };
    if (!spellings_make(&matcher->spellings, patterns, matcher->info.pattern_count, &spelling)) {
        return false;
    }
    const size_t count = spellings_count(&matcher->spellings);
    matcher->terms = calloc_array(count, sizeof *matcher->terms);
    matcher->spelling_of = calloc_array(count, sizeof *matcher->spelling_of);
    matcher->info.crosses_lines = kinds.wraps && !settings->within_lines;
    return matcher->terms != NULL && matcher->spelling_of != NULL;
}

static kmp_status compile_sets(struct matcher *matcher, const struct matcher_settings *settings)
{
    size_t repeats = 0;
    for (size_t i = 0; i < matcher->set_count; i++) {
        const kmp_status status = term_set_compile(&matcher->sets[i], settings);
        if (status != KMP_OK) {
            return status;
        }
        if ((settings->forms != 0 || matcher->info.has_forms) &&
            !link_equal_terms(matcher, &matcher->sets[i], &repeats)) {
            return KMP_ERROR_MEMORY;
        }
    }
    if (matcher->decodes) {
        narrow_escapes(matcher, settings);
    }
    note_first_digits(matcher);
    measure_matches(matcher, settings, repeats);
    describe(matcher, settings);
    return KMP_OK;
}

kmp_status matcher_new(const kmp_bytes *patterns, size_t count,
                       const struct matcher_settings *settings, struct matcher **matcher)
{
    struct matcher *self = *matcher = calloc(1, sizeof *self);
    if (self == NULL) {
        return KMP_ERROR_MEMORY;
    }
    self->info =
        (struct matcher_info){.pattern_count = count,
                              .ignores_case = settings->ignore_case,
                              .has_forms = settings->ignore_accents || settings->indicators ||
                                           (settings->forms & ~FORM_BIT(FORM_REVERSE)) != 0,
                              .is_ascii = true,
                              .is_utf8 = true,
                              .ends = settings->ends};
    self->edges = (struct edge_settings){settings->extent, settings->keeps_characters};
    self->waits_for_characters =
        settings->utf8 || settings->ignore_accents || settings->keeps_characters;
    self->has_indicators = settings->indicators;
    if (settings->indicators) {
        boundary_init(&self->boundary, settings->extent, settings->ends, settings->utf8,
                      settings->ignores_bom_and_cr);
    }
    self->counts_each_pattern = settings->counts_each_pattern;
    kmp_simd_choose(KMP_SIMD_AUTO, &self->info.simd);
    self->info.kernels = VEC_PICK(text_kernels, self->info.simd);
    if (count > KMP_MAX_BYTES) {
        return KMP_ERROR_TOO_LARGE;
    }
    if (!spell_patterns(self, patterns, settings)) {
        return KMP_ERROR_MEMORY;
    }
    collect_sets(self, settings);
    return compile_sets(self, settings);
}

void matcher_free(struct matcher *matcher)
{
    if (matcher == NULL) {
        return;
    }
    for (size_t i = 0; i < matcher->set_count; i++) {
        term_set_free(&matcher->sets[i]);
    }
    free(matcher->next_equal);
    free(matcher->spelling_of);
    free(matcher->terms);
    spellings_free(&matcher->spellings);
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
    return matcher_spelling(matcher, term).pattern;
}

enum form matcher_form(const struct matcher *matcher, size_t term)
{
    assert(term < matcher->info.term_count);
    return matcher_spelling(matcher, term).form;
}

size_t matcher_first_equal(const struct matcher *matcher, size_t term)
{
    const struct term_set *set = matcher->sets;
    while (term >= set->first + set->count) {
        set++;
    }
    return set->first + term_set_first_equal(set, term - set->first);
}

bool matcher_next_equal(const struct matcher *matcher, size_t *term)
{
    const bool is_listed_apart = matcher->info.has_forms;
    *term = matcher->next_equal != NULL && !is_listed_apart ? matcher->next_equal[*term] : 0;
    return *term != 0;
}

struct chunking matcher_chunking(const struct matcher *matcher, enum order order, size_t size)
{
    const struct matcher_info *info = &matcher->info;
    /* The margins are then at most half as long as a chunk, however long the patterns. */
    const size_t least_size = (info->has_forms ? 4 : 2) * info->max_span;
    struct chunking chunking = {
        .size = info->max_span > SHORT_SPAN ? max_size(size, least_size) : size,
        .behind = info->max_span,
        .ahead = info->max_span,
        .barrier = info->crosses_lines ? NO_BARRIER : info->ends.terminator,
    };
    /* With forms, colour codes may lie between a match and the character that decides on it. */
    const size_t with_forms = min_size(BASE_STRETCH + ESCAPE_CONTEXT, info->max_span);
    if (order == BY_START) {
        chunking.behind = info->has_forms ? with_forms : 2 * (size_t)UTF8_MAX;
    } else if (info->has_forms) {
        chunking.ahead = with_forms;
    } else {
        const bool sees_next = matcher->edges.extent != EXTENT_ANY || info->ignores_case;
        chunking.ahead = sees_next ? UTF8_MAX : 0;
    }
    return chunking;
}

const char *matcher_engine_name(const struct matcher *matcher, enum order order)
{
    const struct term_set *set = &matcher->sets[0];
    return set->pattern != NULL ? "KMP" : engine_for(set, order)->name;
}

bool matcher_may_chain(const struct matcher *matcher, size_t term)
{
    return !matcher->info.has_forms &&
           nesting_longest(term_set_nesting(matcher->sets), term, SIDE_SUFFIX) != NO_TERM;
}

size_t matcher_chain_length(const struct matcher *matcher, size_t term, uint64_t offset)
{
    const struct term_set *set = &matcher->sets[0];
    if (matcher->info.has_forms) {
        return 1;
    }
    return boundary_may_be_in_bom(&set->boundary, offset)
               ? 0
               : nesting_count(term_set_nesting(set), term);
}

void tally_add_up(const struct matcher *matcher, struct term_count *tally, uint64_t *totals)
{
    const size_t term_count = matcher->info.term_count;
    if (matcher->info.has_forms) {
        for (size_t term = 0; term < term_count; term++) {
            totals[matcher_pattern(matcher, term)] += tally[term].alone + tally[term].chained;
        }
        return;
    }
    for (size_t longest = 0; longest < term_count; longest++) {
        size_t term = tally[longest].chained > 0 ? longest : NO_TERM;
        for (; term != NO_TERM;
             term = nesting_next(term_set_nesting(matcher->sets), term, SIDE_SUFFIX)) {
            tally[term].alone += tally[longest].chained;
        }
    }
    for (size_t term = 0; term < term_count; term++) {
        totals[matcher_pattern(matcher, term)] += tally[matcher_first_equal(matcher, term)].alone;
    }
}
