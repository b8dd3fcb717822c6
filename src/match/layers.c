#include "match/layers.h"

/* The most bytes by which an edge of a match may differ from that of its term. */
enum { EDGE_SLACK = EDGE_REACH + UTF8_MAX };

bool layers_init(struct layers *layers, const struct matcher *matcher, size_t capacity)
{
    /* A pass must keep enough around a change for any match that holds the change. That is the rest
     * of an escape that a later pass decodes, and the match as it is without escapes. Accents can
     * make such a match much longer than any term. */
    size_t longest = matcher->sets[0].rules.ignores_accents ? matcher->longest_match : 0;
    for (size_t i = 0; i < matcher->set_count; i++) {
        longest = max_size(longest, matcher->sets[i].longest);
    }
    *layers = (struct layers){.matcher = matcher,
                              .reach = LONGEST_ESCAPE + longest + 3 * (size_t)EDGE_SLACK};
    bool has_room = true;
    for (size_t i = 0; matcher->decodes && has_room && i < MOST_PASSES; i++) {
        has_room = folded_init(&layers->passes[i], capacity);
    }
    return has_room;
}

void layers_free(struct layers *layers)
{
    for (size_t i = 0; i < MOST_PASSES; i++) {
        folded_free(&layers->passes[i]);
    }
}

/* Decodes the last layer into one more, or returns false if that would be the same. */
static bool add_layer(struct layers *layers, size_t reach)
{
    if (!layers->matcher->decodes || layers->count == MOST_LAYERS) {
        return false;
    }
    const struct chunk *last = &layers->texts[layers->count - 1];
    struct folded *pass = &layers->passes[layers->count - 1];
    if (!escape_fold_text(&layers->matcher->escapes, last->text, last->length, reach, pass)) {
        return false;
    }
    layers->texts[layers->count++] = chunk_whole(pass->text, pass->length, last->offset);
    return true;
}

/* Lets the last layer own what the window does, and a little more. */
static void assign_ownership(struct layers *layers)
{
    const size_t layer = layers->count - 1;
    struct chunk *text = &layers->texts[layer];
    const size_t begin = layers_from_window(layers, layer, layers->window.begin);
    const size_t end = layers_from_window(layers, layer, layers->window.end);
    text->begin = begin - min_size(begin, EDGE_SLACK);
    text->end = min_size(end + EDGE_SLACK, text->length);
}

void layers_start(struct layers *layers, const struct chunk *window)
{
    layers->window = *window;
    layers->texts[0] = *window;
    layers->count = 1;
    assign_ownership(layers);
}

bool layers_decode_next(struct layers *layers)
{
    if (!add_layer(layers, layers->reach)) {
        return false;
    }
    assign_ownership(layers);
    return true;
}

void layers_decode_open(struct layers *layers, const struct chunk *window)
{
    const struct matcher *matcher = layers->matcher;
    layers->texts[0] = chunk_whole(window->text, window->length, window->offset);
    layers->count = 1;
    do {
        struct chunk *last = &layers->texts[layers->count - 1];
        if (matcher->decodes) {
            last->length = escape_fold_complete_length(&matcher->escapes, last->text, last->length);
            last->end = last->length;
        }
    } while (add_layer(layers, KEEP_ALL));
}

size_t layers_to_window(const struct layers *layers, size_t layer, size_t offset)
{
    for (; layer > 0; layer--) {
        offset = fold_map_to_text(&layers->passes[layer - 1].map, offset);
    }
    return offset;
}

size_t layers_from_window(const struct layers *layers, size_t layer, size_t offset)
{
    for (size_t pass = 0; pass < layer; pass++) {
        offset = fold_map_to_folded(&layers->passes[pass].map, offset);
    }
    return offset;
}

/* Whether the byte at `at` of a layer other than the first was escaped in the layer before. */
static bool was_escaped(const struct layers *layers, size_t layer, size_t at)
{
    const struct fold_map *map = &layers->passes[layer - 1].map;
    return fold_map_end_to_text(map, at + 1) - fold_map_to_text(map, at) > 1;
}

/* Whether two bytes of a layer are equal quotes, of which only the `inner` one was escaped. */
static bool is_false_pair(const struct layers *layers, size_t layer, size_t inner, size_t outer)
{
    const uint8_t *text = layers->texts[layer].text;
    return (text[inner] == '"' || text[inner] == '\'') && text[outer] == text[inner] &&
           was_escaped(layers, layer, inner) && !was_escaped(layers, layer, outer);
}

/* The string "a\"" decodes to "a"" and then, as if a quote were doubled, to "a". The quote that
 * opens or closes the string is no part of a match inside it. */
static void leave_out_string_quotes(const struct layers *layers, size_t layer, struct edges *edges)
{
    const struct fold_map *map = &layers->passes[layer].map;
    const size_t first = edges->start;
    const size_t last = edges->end - 1;
    if (last == first) {
        return;
    }
    if (is_false_pair(layers, layer, last - 1, last) &&
        fold_map_to_folded(map, last - 1) == fold_map_to_folded(map, last)) {
        edges->end--;
    }
    if (first + 1 < edges->end && is_false_pair(layers, layer, first + 1, first) &&
        fold_map_to_folded(map, first) == fold_map_to_folded(map, first + 1)) {
        edges->start++;
    }
}

bool layers_locate(const struct layers *layers, size_t layer, struct edges *edges, bool *has_colour)
{
    *has_colour = false;
    for (; layer > 0; layer--) {
        const struct fold_map *map = &layers->passes[layer - 1].map;
        if (fold_map_has_gap(map, edges->start - min_size(edges->start, EDGE_SLACK),
                             edges->end + EDGE_SLACK)) {
            return false;
        }
        *edges = (struct edges){fold_map_to_text(map, edges->start),
                                fold_map_end_to_text(map, edges->end)};
        *has_colour |= fold_map_omits(map, edges->start, edges->end);
        if (layer > 1) {
            leave_out_string_quotes(layers, layer - 1, edges);
        }
    }
    return true;
}

bool layers_take_backslash(const struct layers *layers, size_t *layer, struct edges *edges)
{
    while (*layer > 0 && edges->end < layers->texts[*layer].length) {
        const struct fold_map *map = &layers->passes[--*layer].map;
        if (fold_map_has_gap(map, edges->start, edges->end + 1)) {
            return false;
        }
        const bool is_escaped = was_escaped(layers, *layer + 1, edges->end);
        *edges =
            (struct edges){fold_map_to_text(map, edges->start), fold_map_to_text(map, edges->end)};
        if (is_escaped && layers->texts[*layer].text[edges->end] == '\\') {
            edges->end++;
            return true;
        }
    }
    return false;
}
