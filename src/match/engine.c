#include "match/engine.h"

static bool take_match(const struct engine_state *state, kmp_match match, struct span *span)
{
    *span = (struct span){state->fed + (size_t)match.start, state->fed + (size_t)match.end,
                          match.pattern, FORM_PLAIN};
    return span->start < state->haystack.end;
}

/* KMP or Aho-Corasick, which find matches by end. For one pattern that is the order by start too.
 */

static void feed_stream(struct engine_state *state, size_t from, size_t to, bool last)
{
    const struct term_set *set = state->set;
    if (set->pattern != NULL) {
        kmp_pattern_stream(set->pattern, &state->stream);
    } else {
        kmp_dict_stream(set->dict, &state->stream);
    }
    state->fed = from;
    kmp_stream_feed(&state->stream, state->haystack.text + from, to - from, last);
}

static void start_stream(struct engine_state *state, enum order order)
{
    const struct chunk *haystack = &state->haystack;
    if (order == BY_START) {
        feed_stream(state, haystack->begin, haystack->length, true);
    } else { /* the margin allows for escapes and accents, but the haystack has none left */
        const size_t behind = min_size(haystack->begin, state->set->longest);
        feed_stream(state, haystack->begin - behind, haystack->end, true);
    }
}

static bool next_in_stream(struct engine_state *state, struct span *span)
{
    kmp_match match;
    return kmp_stream_next_end(&state->stream, &match) && take_match(state, match, span);
}

static void skip_in_stream(struct engine_state *state, size_t offset)
{
    kmp_stream_skip(&state->stream, offset - min_size(offset, state->fed));
}

struct open_end engine_open_end(struct engine_state *state)
{
    const size_t length = state->haystack.length;
    feed_stream(state, state->haystack.begin, length, false);
    struct open_end open = {0};
    for (struct span span; next_in_stream(state, &span);) {
        open.whole = span.end == length ? span.end - span.start : 0;
        open.term = span.term;
    }
    open.partial = length - state->fed - (size_t)kmp_stream_settled(&state->stream);
    return open;
}

/* The library's leftmost-longest search, resumed at each place where a match may start. */

static bool prepare_longest(struct engine_state *state)
{
    return kmp_longest_new(state->set->dict, &state->longest) == KMP_OK;
}

static void start_longest(struct engine_state *state, enum order order)
{
    (void)order;
    state->fed = state->haystack.begin;
    kmp_longest_reset(state->longest);
    kmp_longest_feed(state->longest, state->haystack.text + state->fed,
                     state->haystack.length - state->fed, true);
}

static void skip_longest(struct engine_state *state, size_t offset)
{
    kmp_longest_resume(state->longest, offset - state->fed);
}

static bool next_longest(struct engine_state *state, struct span *span)
{
    kmp_match match;
    if (!kmp_longest_next(state->longest, &match) || !take_match(state, match, span)) {
        return false;
    }
    skip_longest(state, next_allowed_start(state, span->start));
    return true;
}

/* A lookup at each line start, or at each word that the word filter passes. */

static void start_anchored(struct engine_state *state, enum order order)
{
    (void)order;
    state->place = state->haystack.begin;
    state->words = (struct word_cursor){0};
}

static bool find_term(const struct engine_state *state, size_t start, size_t end, struct span *span)
{
    *span = (struct span){
        start, end, term_table_find(&state->set->table, &state->haystack, start, end), FORM_PLAIN};
    return span->term != NO_TERM;
}

/* A line is tried with its final CR, and then without. */
static bool next_line(struct engine_state *state, struct span *span)
{
    const struct boundary *boundary = &state->set->boundary;
    const struct chunk *haystack = &state->haystack;
    while (state->place < haystack->end) {
        const size_t at = state->place;
        const size_t end = at + state->set->kernels->find_end(
                                    haystack->text + at, haystack->length - at, boundary->ends);
        state->place = 1 + (boundary_may_be_in_bom(boundary, haystack->offset + at) ? at : end);
        if (find_term(state, at, end, span) ||
            (end > at && haystack->text[end - 1] == '\r' && find_term(state, at, end - 1, span))) {
            return true;
        }
    }
    return false;
}

static bool find_at_word(const struct engine_state *state, size_t at, struct span *span)
{
    const struct term_set *set = state->set;
    const uint8_t *text = state->haystack.text + at;
    const size_t length = state->haystack.length - at;
    if (set->anchor == ANCHOR_TOKENS) {
        return find_term(state, at, at + token_length(text, length), span);
    }
    kmp_match match = {0};
    const bool found = kmp_dict_prefix(set->dict, text, length, &match);
    *span = (struct span){at, at + (size_t)match.end, match.pattern, FORM_PLAIN};
    return found;
}

static bool next_word(struct engine_state *state, struct span *span)
{
    const struct chunk *haystack = &state->haystack;
    for (size_t at = 0; (at = word_filter_next(&state->set->words, &state->words, haystack,
                                               state->place)) < haystack->end;) {
        state->place = at + 1;
        if (find_at_word(state, at, span)) {
            return true;
        }
    }
    return false;
}

static void skip_anchored(struct engine_state *state, size_t offset)
{
    state->place = offset;
}

const struct engine *engine_for(const struct term_set *set, enum order order)
{
    static const struct engine STREAM = {NULL, start_stream, next_in_stream, skip_in_stream};
    static const struct engine LONGEST = {prepare_longest, start_longest, next_longest,
                                          skip_longest};
    static const struct engine LINES = {NULL, start_anchored, next_line, skip_anchored};
    static const struct engine WORDS = {NULL, start_anchored, next_word, skip_anchored};
    if (order == BY_END || set->pattern != NULL) {
        return &STREAM;
    }
    return set->anchor == ANCHOR_NONE ? &LONGEST : set->anchor == ANCHOR_LINES ? &LINES : &WORDS;
}
