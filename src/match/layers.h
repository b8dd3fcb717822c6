/* A window of text, and what each pass of decoding makes of it. Layer 0 is the window itself, and
 * each further layer is the one before with its escapes decoded. The passes stop when one changes
 * nothing, so plain text has one layer. */
#ifndef MATCH_LAYERS_H
#define MATCH_LAYERS_H

#include "match/compiled.h"

enum { MOST_LAYERS = 1 + MOST_PASSES };

/* Zeroed, they may be freed. */
struct layers {
    const struct matcher *matcher;
    size_t reach; /* how much a pass keeps on each side of an escape */
    struct chunk window;
    size_t count;
    struct chunk texts[MOST_LAYERS];
    struct folded passes[MOST_PASSES]; /* passes[i] owns the bytes of texts[i + 1], and its map */
};

/* Prepares for windows of up to `capacity` bytes. They must be freed even if memory runs out. */
bool layers_init(struct layers *layers, const struct matcher *matcher, size_t capacity);
void layers_free(struct layers *layers);

/* The first function makes a window the only layer. The second adds the next layer, or returns
 * false if there is none. A form's rules may move the edges of a match into the window's own bytes,
 * so each layer owns a little more than the window does. */
void layers_start(struct layers *layers, const struct chunk *window);
bool layers_decode_next(struct layers *layers);

/* Makes all the layers of a window that may go on. Each owns all its bytes, and ends before any
 * escape that may be only half there. */
void layers_decode_open(struct layers *layers, const struct chunk *window);

/* These two map an offset between the window and a layer, as fold.h does. */
size_t layers_to_window(const struct layers *layers, size_t layer, size_t offset);
size_t layers_from_window(const struct layers *layers, size_t layer, size_t offset);

/* Changes the edges of a match in a layer into those in the window, and stores whether a colour
 * code lies between them. Returns false if the match lies at or near a gap (see fold.h), where the
 * layer joins bytes that are far apart in the text. */
bool layers_locate(const struct layers *layers, size_t layer, struct edges *edges,
                   bool *has_colour);

/* For a pattern that ends in a backslash, and is sought without it: a pass takes the last byte of
 * C:\dir\ for an escape of what follows. If the byte after the match was escaped so, this moves the
 * match to the layer that still has the backslash, and takes that in; or else returns false. */
bool layers_take_backslash(const struct layers *layers, size_t *layer, struct edges *edges);

#endif
