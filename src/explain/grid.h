/* A grid with one column for each symbol, in which --explain and --trace draw.
 *
 *     struct grid grid = grid_make(out, style, "pattern", count);
 *     grid_fit(&grid, symbols, 1);
 *     while (grid_next_block(&grid, count)) { grid_symbol_row(&grid, "pattern", symbols); }
 */
#ifndef EXPLAIN_GRID_H
#define EXPLAIN_GRID_H

#include <stdio.h>

#include "explain/symbols.h"

/* How --explain and --trace print. */
struct explain_style {
    bool json;
    bool utf8;    /* may print UTF-8; characters are shown if LC_CTYPE knows their width */
    size_t width; /* terminal columns, 0 = unknown */
};

/* Rows of a label and cells. Cells that do not fit the screen go to further blocks of rows. */
struct grid {
    FILE *out;
    bool utf8;
    size_t width;  /* screen columns in a line */
    size_t margin; /* screen columns for the label */
    size_t cell;   /* screen columns in a cell, the blank at its right included */
    size_t first;  /* the current block is the cells [first, end) */
    size_t end;
    size_t cursor; /* screen columns written in this line */
};

/* A grid wide enough for labels like `longest_label` and numbers up to `largest`. */
struct grid grid_make(FILE *out, struct explain_style style, const char *longest_label,
                      size_t largest);
/* Widens the cells to hold each symbol with `padding` columns to spare: 2 allows brackets. */
void grid_fit(struct grid *grid, const struct symbols *symbols, size_t padding);
/* Moves to the next block of `count` cells in all; false after the last. */
bool grid_next_block(struct grid *grid, size_t count);

/* A row is drawn by grid_label, then its cells from left to right, and then grid_end_row. Cells
 * outside the current block are dropped. */
void grid_label(struct grid *grid, const char *label);
/* `brackets` is empty, or the two characters to put around the symbol. */
void grid_symbol(struct grid *grid, size_t index, kmp_bytes symbol, const char *brackets);
/* Whether a note of `length` columns fits to the right of the block. */
bool grid_has_room(const struct grid *grid, size_t length);
void grid_note(struct grid *grid, const char *note);
void grid_end_row(struct grid *grid);

/* These three each draw a whole row. The first numbers `count` cells from `base` upwards. */
void grid_index_row(struct grid *grid, const char *label, size_t base, size_t count);
/* The numbers are printed as ptrdiff_t, so a table may hold -1. */
void grid_number_row(struct grid *grid, const char *label, const size_t *numbers, size_t count);
/* If the symbols are bytes, a second row shows any multibyte characters that they spell. */
void grid_symbol_row(struct grid *grid, const char *label, const struct symbols *symbols);

#endif
