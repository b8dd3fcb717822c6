#include "explain/grid.h"

#include <inttypes.h>
#include <string.h>
#include <wchar.h>

#include "base/bits.h"
#include "base/utf8.h"

enum {
    DEFAULT_WIDTH = 100,
    NOTE_GAP = 2,
    CELL_SIZE = 24, /* holds any 64-bit number */
};

/* Names a byte in ASCII. Only a printable one gets a one-letter name, so none is ambiguous. */
static size_t name_byte(uint8_t byte, char name[CELL_SIZE])
{
    static const char *const special[' ' + 1] = {
        ['\0'] = "\\0", ['\t'] = "\\t", ['\n'] = "\\n", ['\r'] = "\\r", [' '] = "sp",
    };
    if (byte <= ' ' && special[byte] != NULL) {
        return (size_t)snprintf(name, CELL_SIZE, "%s", special[byte]);
    }
    return (size_t)snprintf(name, CELL_SIZE, byte > ' ' && byte <= '~' ? "%c" : "%02X", byte);
}

/* A character that has no width of its own, or that may not be printed, is named by its number. */
static size_t draw_character(const struct grid *grid, kmp_bytes character, char name[CELL_SIZE])
{
    uint32_t code = 0;
    utf8_decode(character.data, character.length, &code);
    const int width = grid->utf8 ? wcwidth((wchar_t)code) : 0;
    if (width <= 0) {
        return (size_t)snprintf(name, CELL_SIZE, "U+%04" PRIX32, code);
    }
    snprintf(name, CELL_SIZE, "%.*s", (int)character.length, (const char *)character.data);
    return (size_t)width;
}

/* Stores what to draw for a symbol, and returns its width on the screen. */
static size_t draw_symbol(const struct grid *grid, kmp_bytes symbol, char name[CELL_SIZE])
{
    if (symbol.length > 1) {
        return draw_character(grid, symbol, name);
    }
    const uint8_t byte = *(const uint8_t *)symbol.data;
    if (byte == ' ' && grid->utf8) {
        snprintf(name, CELL_SIZE, "\xe2\x90\xa3"); /* U+2423 OPEN BOX */
        return 1;
    }
    return name_byte(byte, name);
}

struct grid grid_make(FILE *out, struct explain_style style, const char *longest_label,
                      size_t largest)
{
    const size_t digits = (size_t)snprintf(NULL, 0, "%zu", largest);
    return (struct grid){
        .out = out,
        .utf8 = style.utf8,
        .width = style.width > 0 ? style.width : DEFAULT_WIDTH,
        .margin = strlen(longest_label) + 1,
        .cell = max_size(digits, 2) + 1, /* -1 takes two columns */
    };
}

void grid_fit(struct grid *grid, const struct symbols *symbols, size_t padding)
{
    for (size_t i = 0; i < symbols->count; i++) {
        char name[CELL_SIZE];
        const size_t cell = draw_symbol(grid, symbols->items[i], name) + padding;
        grid->cell = max_size(grid->cell, cell);
    }
}

bool grid_next_block(struct grid *grid, size_t count)
{
    const size_t room = grid->width - min_size(grid->width, grid->margin);
    grid->first = grid->end;
    grid->end = min_size(grid->first + max_size(room / grid->cell, 1), count);
    return grid->first < count;
}

/* The screen column at which a cell starts. */
static size_t cell_start(const struct grid *grid, size_t index)
{
    return grid->margin + (index - grid->first) * grid->cell;
}

/* Blanks are written only on the way to something else, so no line ends in one. */
static void move_to(struct grid *grid, size_t column)
{
    for (; grid->cursor < column; grid->cursor++) {
        fputc(' ', grid->out);
    }
}

/* Right-aligns `text`, which is `width` columns wide, before the last column of its cell. */
static void put(struct grid *grid, size_t index, const char *text, size_t width,
                const char *brackets)
{
    if (index < grid->first || index >= grid->end) {
        return;
    }
    const size_t side = strlen(brackets) / 2; /* the width of each bracket: 1, or 0 for none */
    move_to(grid, cell_start(grid, index + 1) - 1 - width - side);
    fprintf(grid->out, "%.1s%s%s", brackets, text, brackets + side);
    grid->cursor += width + 2 * side;
}

void grid_label(struct grid *grid, const char *label)
{
    fputs(label, grid->out);
    grid->cursor = strlen(label);
}

void grid_symbol(struct grid *grid, size_t index, kmp_bytes symbol, const char *brackets)
{
    char name[CELL_SIZE];
    const size_t width = draw_symbol(grid, symbol, name);
    put(grid, index, name, width, brackets);
}

bool grid_has_room(const struct grid *grid, size_t length)
{
    return cell_start(grid, grid->end) + NOTE_GAP + length <= grid->width;
}

void grid_note(struct grid *grid, const char *note)
{
    move_to(grid, cell_start(grid, grid->end) + NOTE_GAP);
    fputs(note, grid->out);
}

void grid_end_row(struct grid *grid)
{
    fputc('\n', grid->out);
    grid->cursor = 0;
}

/* Cell i has numbers[i], or `base` + i if there are none. */
static void put_numbers(struct grid *grid, const char *label, const size_t *numbers, size_t base,
                        size_t count)
{
    grid_label(grid, label);
    for (size_t i = grid->first; i < grid->end && i < count; i++) {
        char text[CELL_SIZE];
        const ptrdiff_t number = (ptrdiff_t)(numbers != NULL ? numbers[i] : base + i);
        put(grid, i, text, (size_t)snprintf(text, sizeof text, "%td", number), "");
    }
    grid_end_row(grid);
}

void grid_index_row(struct grid *grid, const char *label, size_t base, size_t count)
{
    put_numbers(grid, label, NULL, base, count);
}

void grid_number_row(struct grid *grid, const char *label, const size_t *numbers, size_t count)
{
    put_numbers(grid, label, numbers, 0, count);
}

/* Draws each multibyte character under its first byte, or nothing if the block has none.
 * Controls and combining marks have no width of their own, and are left out. */
static void character_row(struct grid *grid, const uint8_t *bytes, size_t count)
{
    for (size_t i = grid->first; i < grid->end && i < count; i++) {
        uint32_t code = 0;
        const size_t size = utf8_decode(bytes + i, count - i, &code);
        const int width = size > 1 ? wcwidth((wchar_t)code) : 0;
        if (width > 0) {
            char character[UTF8_MAX + 1] = "";
            memcpy(character, bytes + i, size);
            put(grid, i, character, (size_t)width, "");
        }
    }
    if (grid->cursor > 0) {
        grid_end_row(grid);
    }
}

void grid_symbol_row(struct grid *grid, const char *label, const struct symbols *symbols)
{
    grid_label(grid, label);
    for (size_t i = grid->first; i < grid->end && i < symbols->count; i++) {
        grid_symbol(grid, i, symbols->items[i], "");
    }
    grid_end_row(grid);
    if (grid->utf8 && symbols->are_bytes) {
        character_row(grid, symbols->codes, symbols->count);
    }
}
