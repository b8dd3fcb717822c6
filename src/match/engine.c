#include "match/engine.h"

/* Turns a match of the library's into a span. Returns false if it starts past the owned bytes. */
static bool take_match(const struct engine_state *state, kmp_match match, struct span *span)
{
    *span = (struct span){state->fed + (size_t)match.start, state->fed + (size_t)match.end,
                          match.pattern, FORM_PLAIN};
    return span->start < state->haystack.end;
}

/* KMP or Aho-Corasick, which find matches by end. For one pattern, both orders are the same. */

static void feed_stream(struct engine_state *state, size_t from, size_t to, bool last)
{
    const struct term_set *set = state->set;
    if (set->pattern != NULL) {
        kmp_pattern_stream(set->pattern, &state->stream);
    } else {
        kmp_dict_stream(set->automaton->dict, &state->stream);
    }
    state->fed = from;
    kmp_stream_feed(&state->stream, state->haystack.text + from, to - from, last);
}

static void start_stream(struct engine_state *state, enum order order)
{
    const struct chunk *haystack = &state->haystack;
    if (order == BY_START) {
        feed_stream(state, haystack->begin, haystack->length, true);
    } else {
        /* The margin has room for escapes and accents. Those are folded away by now, so the length
         * of the longest term is enough. */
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

static struct open_end open_end_of_stream(struct engine_state *state)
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
    return kmp_longest_new(state->set->automaton->dict, &state->longest) == KMP_OK;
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

/* A lookup of each line. */

static void start_lines(struct engine_state *state, enum order order)
{
    (void)order;
    state->place = state->haystack.begin;
    state->lines.next = state->lines.count = state->lines.skipped = 0;
}

/* Makes queries of the next lines, and returns their number: at most LINE_BATCH + 1, since a line
 * is tried with its final CR and then without. */
static size_t list_lines(struct engine_state *state, struct term_query *queries)
{
    const struct term_set *set = state->set;
    const struct chunk haystack = state->haystack;
    size_t count = 0;
    size_t at = state->place;
    while (at < haystack.end && count < LINE_BATCH) {
        const size_t end = at + set->kernels->find_end(haystack.text + at, haystack.length - at,
                                                       set->boundary.ends);
        queries[count++] = (struct term_query){.start = at, .end = end};
        if (end > at && haystack.text[end - 1] == '\r') {
            queries[count++] = (struct term_query){.start = at, .end = end - 1};
        }
        /* The first line may start after a byte-order mark, so each offset there is tried. */
        at = 1 + (boundary_may_be_in_bom(&set->boundary, haystack.offset + at) ? at : end);
    }
    state->place = at;
    return count;
}

/* Fills the next batch. The rounds are limited, since the caller may want only the first match. */
static void look_up_lines(struct engine_state *state)
{
    enum { MOST_ROUNDS = 16 };
    const struct term_table *table = &state->set->table;
    struct line_batch *lines = &state->lines;
    size_t count = 0;
    for (size_t round = 0;
         round < MOST_ROUNDS && count < LINE_BATCH && state->place < state->haystack.end; round++) {
        struct term_query *queries = lines->queries + count;
        count += term_table_filter(table, &state->haystack, queries, list_lines(state, queries));
    }
    term_table_look_up(table, &state->haystack, lines->queries, count, lines->terms);
    lines->next = 0;
    lines->count = count;
}

static bool next_line(struct engine_state *state, struct span *span)
{
    struct line_batch *lines = &state->lines;
    for (;;) {
        while (lines->next < lines->count) {
            const struct term_query *query = &lines->queries[lines->next];
            const size_t term = lines->terms[lines->next++];
            if (term != NO_TERM && query->start >= lines->skipped) {
                lines->skipped = query->start + 1;
                *span = (struct span){query->start, query->end, term, FORM_PLAIN};
                return true;
            }
        }
        if (state->place >= state->haystack.end) {
            return false;
        }
        look_up_lines(state);
    }
}

static void skip_lines(struct engine_state *state, size_t offset)
{
    state->lines.skipped = offset;
    state->place = max_size(state->place, offset);
}

/* Only the automaton knows whether part of a line could become a term. If there is no memory to
 * build it, all of the text counts as undecided. */
static struct open_end open_end_of_lines(struct engine_state *state)
{
    if (term_set_build_automaton(state->set) != KMP_OK) {
        return (struct open_end){.partial = state->haystack.length - state->haystack.begin};
    }
    return open_end_of_stream(state);
}

/* A lookup at each word that the word filter passes. */

static void start_words(struct engine_state *state, enum order order)
{
    (void)order;
    state->place = state->haystack.begin;
    state->words = (struct word_cursor){0};
}

static bool find_at_word(const struct engine_state *state, size_t at, struct span *span)
{
    const struct term_set *set = state->set;
    const uint8_t *text = state->haystack.text + at;
    const size_t length = state->haystack.length - at;
    if (set->anchor == ANCHOR_TOKENS) {
        const size_t end = at + token_length(text, length);
        *span = (struct span){at, end, term_table_find(&set->table, &state->haystack, at, end),
                              FORM_PLAIN};
        return span->term != NO_TERM;
    }
    kmp_match match = {0};
    const bool found = kmp_dict_prefix(set->automaton->dict, text, length, &match);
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

static void skip_words(struct engine_state *state, size_t offset)
{
    state->place = offset;
}

const struct engine *engine_for(const struct term_set *set, enum order order)
{
    static const struct engine STREAM = {.name = "Aho-Corasick",
                                         .gives_longest = true,
                                         .start = start_stream,
                                         .next = next_in_stream,
                                         .skip = skip_in_stream,
                                         .open_end = open_end_of_stream};
    static const struct engine LONGEST = {.name = "Aho-Corasick",
                                          .gives_longest = true,
                                          .prepare = prepare_longest,
                                          .start = start_longest,
                                          .next = next_longest,
                                          .skip = skip_longest,
                                          .open_end = open_end_of_stream};
    static const struct engine LINES = {.name = "hash table",
                                        .gives_longest = false,
                                        .start = start_lines,
                                        .next = next_line,
                                        .skip = skip_lines,
                                        .open_end = open_end_of_lines};
    static const struct engine WORDS = {.name = "trie",
                                        .gives_longest = true,
                                        .start = start_words,
                                        .next = next_word,
                                        .skip = skip_words,
                                        .open_end = open_end_of_stream};
    static const struct engine TOKENS = {.name = "hash table",
                                         .gives_longest = true,
                                         .start = start_words,
                                         .next = next_word,
                                         .skip = skip_words,
                                         .open_end = open_end_of_stream};
    static const struct engine *const BY_ANCHOR[] = {[ANCHOR_NONE] = &LONGEST,
                                                     [ANCHOR_LINES] = &LINES,
                                                     [ANCHOR_WORDS] = &WORDS,
                                                     [ANCHOR_TOKENS] = &TOKENS};
    return order == BY_END || set->pattern != NULL ? &STREAM : BY_ANCHOR[set->anchor];
}
