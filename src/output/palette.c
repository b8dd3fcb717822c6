#include <string.h>

#include "base/bits.h"
#include "output/format.h"

static struct colour colour_of(const char *code)
{
    return (struct colour){code, strspn(code, "0123456789;")};
}

static struct colour *find_colour(struct palette *palette, const char *name)
{
    static const char names[][3] = {"mt", "ms", "mc", "sl", "cx", "fn", "ln", "bn", "se"};
    struct colour *const colours[] = {
        &palette->selected_match, &palette->selected_match, &palette->context_match,
        &palette->selected_line,  &palette->context_line,   &palette->name,
        &palette->line_number,    &palette->offset,         &palette->separator};
    for (size_t i = 0; i < LENGTH_OF(names); i++) {
        if (memcmp(name, names[i], 2) == 0) {
            return colours[i];
        }
    }
    return NULL;
}

/* `name` has two letters. `value` is NULL if the entry has no "=". */
static void apply(struct palette *palette, const char *name, const struct colour *value)
{
    struct colour *colour = find_colour(palette, name);
    if (colour != NULL && value != NULL) {
        *colour = *value;
    }
    if (memcmp(name, "mt", 2) == 0) {
        palette->context_match = palette->selected_match;
    }
    palette->reverse |= memcmp(name, "rv", 2) == 0;
    palette->no_erase |= memcmp(name, "ne", 2) == 0;
}

static void apply_all(struct palette *palette, const char *entry)
{
    for (;;) {
        const size_t name_length = strcspn(entry, "=:");
        const bool has_value = entry[name_length] == '=';
        const struct colour value = colour_of(entry + name_length + has_value);
        const char *end = value.code + value.length;
        if ((has_value && name_length == 0) || (*end != ':' && *end != '\0')) {
            return;
        }
        if (name_length == 2) {
            apply(palette, entry, has_value ? &value : NULL);
        }
        if (*end == '\0') {
            return;
        }
        entry = end + 1;
    }
}

struct palette palette_parse(const char *match_colour, const char *capabilities)
{
    struct palette palette = {0};
    apply_all(&palette, "mt=01;31:fn=35:ln=32:bn=32:se=36");
    if (match_colour != NULL && *match_colour != '\0' &&
        match_colour[colour_of(match_colour).length] == '\0') {
        palette.selected_match = palette.context_match = colour_of(match_colour);
    }
    if (capabilities != NULL) {
        apply_all(&palette, capabilities);
    }
    return palette;
}
