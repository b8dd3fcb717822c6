/* GREP_COLOR and GREP_COLORS against a model, which lets only SGR parameters reach a terminal. */
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "output/format.h"

enum { MS, MC, SL, CX, FN, LN, BN, SE, COLOURS };

struct model {
    const char *codes[COLOURS];
    bool reverse;
    bool no_erase;
};

static bool is_sgr(const char *code)
{
    return code[strspn(code, "0123456789;")] == '\0';
}

static void apply(struct model *model, char *entries)
{
    static const char *const NAMES[COLOURS] = {"ms", "mc", "sl", "cx", "fn", "ln", "bn", "se"};
    while (entries != NULL) {
        char *value = strsep(&entries, ":");
        const char *name = strsep(&value, "=");
        if (value != NULL && (*name == '\0' || !is_sgr(value))) {
            return;
        }
        for (int i = 0; value != NULL && i < COLOURS; i++) {
            model->codes[i] = strcmp(name, NAMES[i]) == 0 ? value : model->codes[i];
        }
        if (strcmp(name, "mt") == 0) {
            model->codes[MC] = model->codes[MS] = value != NULL ? value : model->codes[MS];
        }
        model->reverse |= strcmp(name, "rv") == 0;
        model->no_erase |= strcmp(name, "ne") == 0;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    kmp_bytes input = {data, size};
    const kmp_bytes entries = take_until(&input, '\n');
    char *capabilities = string_of(entries);
    char *scratch = string_of(entries);
    char *old = string_of(input);
    const char *match = *old != '\0' && is_sgr(old) ? old : "01;31";
    struct model model = {.codes = {match, match, "", "", "35", "32", "32", "36"}};
    apply(&model, scratch);

    const struct palette p = palette_parse(old, capabilities);
    const struct colour colours[COLOURS] = {p.selected_match, p.context_match, p.selected_line,
                                            p.context_line,   p.name,          p.line_number,
                                            p.offset,         p.separator};
    for (int i = 0; i < COLOURS; i++) {
        const size_t length = colours[i].length;
        REQUIRE(length == strlen(model.codes[i]));
        REQUIRE(length == 0 || memcmp(colours[i].code, model.codes[i], length) == 0);
    }
    REQUIRE(p.reverse == model.reverse && p.no_erase == model.no_erase);
    free(capabilities);
    free(scratch);
    free(old);
    return 0;
}
