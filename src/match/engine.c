#include "match/engine.h"

#include "kmp/search.h"

static bool take_match(const struct pass *pass, kmp_match match, struct span *span)
{
    *span = (struct span){pass->fed + (size_t)match.start, pass->fed + (size_t)match.end,
                          match.pattern};
    return span->start < pass->view.end;
}

/* KMP or Aho-Corasick, which find matches by end. For one pattern that is the order by start too.
 */

static void feed_stream(struct pass *pass, size_t from, size_t to, bool last)
{
    const struct matcher *matcher = pass->matcher;
    if (matcher->pattern != NULL) {
        kmp_pattern_stream(matcher->pattern, &pass->stream);
    } else {
        kmp_dict_stream(matcher->dict, &pass->stream);
    }
    pass->fed = from;
    kmp_stream_feed(&pass->stream, pass->view.text + from, to - from, last);
}

static void start_stream(struct pass *pass, enum order order)
{
    const struct chunk *view = &pass->view;
    feed_stream(pass, order == BY_START ? view->begin : 0,
                order == BY_START ? view->length : view->end, true);
}

static bool next_in_stream(struct pass *pass, struct span *span)
{
    kmp_match match;
    return kmp_stream_next_end(&pass->stream, &match) && take_match(pass, match, span);
}

static void skip_in_stream(struct pass *pass, size_t offset)
{
    kmp_stream_skip(&pass->stream, offset - pass->fed);
}

size_t engine_open_length(struct pass *pass, bool whole_too)
{
    feed_stream(pass, pass->view.begin, pass->view.length, false);
    size_t open = 0;
    for (struct span span; next_in_stream(pass, &span);) {
        open = whole_too && span.end == pass->view.length ? span.end - span.start : 0;
    }
    return max_size(open, kmp_stream_open_length(&pass->stream));
}

/* The library's leftmost-longest search, resumed at each place where a match may start. */

static bool prepare_longest(struct pass *pass)
{
    return kmp_longest_new(pass->matcher->dict, &pass->longest) == KMP_OK;
}

static void start_longest(struct pass *pass, enum order order)
{
    (void)order;
    pass->fed = pass->view.begin;
    kmp_longest_reset(pass->longest);
    kmp_longest_feed(pass->longest, pass->view.text + pass->fed, pass->view.length - pass->fed,
                     true);
}

static void skip_longest(struct pass *pass, size_t offset)
{
    kmp_longest_resume(pass->longest, offset - pass->fed);
}

static bool next_longest(struct pass *pass, struct span *span)
{
    kmp_match match;
    if (!kmp_longest_next(pass->longest, &match) || !take_match(pass, match, span)) {
        return false;
    }
    skip_longest(pass, next_place(pass, span->start));
    return true;
}

/* A walk down the trie from each line start, or from each word that the word filter passes. */

static void start_anchored(struct pass *pass, enum order order)
{
    (void)order;
    pass->place = pass->view.begin;
    pass->words = (struct word_cursor){0};
}

static bool next_anchored(struct pass *pass, struct span *span)
{
    const struct matcher *matcher = pass->matcher;
    const struct chunk *view = &pass->view;
    const bool words = matcher->anchor == ANCHOR_WORDS;
    for (;;) {
        const size_t at = words ? word_filter_next(&matcher->words, &pass->words, view, pass->place)
                                : pass->place;
        if (at >= view->end) {
            return false;
        }
        pass->place = words ? at + 1 : next_place(pass, at);
        kmp_match match;
        if (kmp_dict_prefix(matcher->dict, view->text + at, view->length - at, &match)) {
            *span = (struct span){at, at + (size_t)match.end, match.pattern};
            return true;
        }
    }
}

static void skip_anchored(struct pass *pass, size_t offset)
{
    pass->place = offset;
}

const struct engine *engine_for(const struct matcher *matcher, enum order order)
{
    static const struct engine STREAM = {NULL, start_stream, next_in_stream, skip_in_stream};
    static const struct engine LONGEST = {prepare_longest, start_longest, next_longest,
                                          skip_longest};
    static const struct engine ANCHORED = {NULL, start_anchored, next_anchored, skip_anchored};
    if (order == BY_END || matcher->pattern != NULL) {
        return &STREAM;
    }
    return matcher->anchor != ANCHOR_NONE ? &ANCHORED : &LONGEST;
}
