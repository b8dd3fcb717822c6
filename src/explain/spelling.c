#include "explain/spelling.h"

#include <stdlib.h>

#include "base/utf8.h"

/* The alphabet's count if it lacks the character. */
static size_t code_of(const struct alphabet *alphabet, kmp_bytes character)
{
    size_t code = 0;
    while (code < alphabet->count && !bytes_equal(alphabet->characters[code], character)) {
        code++;
    }
    return code;
}

kmp_status spell_text(struct spelling *spelling, kmp_bytes text, const struct alphabet *alphabet)
{
    const uint8_t *bytes = text.data;
    *spelling = (struct spelling){calloc(text.length + 1, sizeof *spelling->symbols),
                                  calloc(text.length + 1, 1), 0, alphabet == NULL};
    if (spelling->symbols == NULL || spelling->codes == NULL) {
        return KMP_ERROR_MEMORY;
    }
    for (size_t at = 0; at < text.length; spelling->count++) {
        const kmp_bytes symbol = {bytes + at,
                                  alphabet != NULL ? utf8_step(bytes + at, text.length - at) : 1};
        spelling->symbols[spelling->count] = symbol;
        spelling->codes[spelling->count] =
            alphabet != NULL ? (uint8_t)code_of(alphabet, symbol) : bytes[at];
        at += symbol.length;
    }
    return KMP_OK;
}

kmp_status spell_pattern(struct spelling *spelling, kmp_bytes pattern, struct alphabet *alphabet)
{
    const uint8_t *bytes = pattern.data;
    *spelling = (struct spelling){0};
    for (size_t at = 0; alphabet != NULL && at < pattern.length;) {
        const kmp_bytes character = {bytes + at, utf8_step(bytes + at, pattern.length - at)};
        const size_t code = code_of(alphabet, character);
        if (code == MOST_DIFFERENT_CHARACTERS) {
            return KMP_ERROR_TOO_LARGE;
        }
        alphabet->characters[code] = character;
        alphabet->count += code == alphabet->count;
        at += character.length;
    }
    return spell_text(spelling, pattern, alphabet);
}

void spelling_free(struct spelling *spelling)
{
    free(spelling->symbols);
    free(spelling->codes);
}
