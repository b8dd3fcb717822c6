#include "explain/symbols.h"

#include "base/memory.h"
#include "base/utf8.h"

/* Returns the character's code, or the alphabet's count if it is not there. */
static size_t code_of(const struct alphabet *alphabet, kmp_bytes character)
{
    size_t code = 0;
    while (code < alphabet->count && !bytes_equal(alphabet->characters[code], character)) {
        code++;
    }
    return code;
}

kmp_status symbols_from_text(struct symbols *symbols, kmp_bytes text,
                             const struct alphabet *alphabet)
{
    const uint8_t *bytes = text.data;
    *symbols = (struct symbols){.items = calloc_array(text.length, sizeof *symbols->items),
                                .codes = calloc_array(text.length, 1),
                                .are_bytes = alphabet == NULL};
    if (symbols->items == NULL || symbols->codes == NULL) {
        return KMP_ERROR_MEMORY;
    }
    for (size_t at = 0; at < text.length; symbols->count++) {
        const kmp_bytes symbol = {bytes + at,
                                  alphabet != NULL ? utf8_step(bytes + at, text.length - at) : 1};
        symbols->items[symbols->count] = symbol;
        symbols->codes[symbols->count] =
            alphabet != NULL ? (uint8_t)code_of(alphabet, symbol) : bytes[at];
        at += symbol.length;
    }
    return KMP_OK;
}

kmp_status symbols_from_pattern(struct symbols *symbols, kmp_bytes pattern,
                                struct alphabet *alphabet)
{
    const uint8_t *bytes = pattern.data;
    *symbols = (struct symbols){0};
    for (size_t at = 0; alphabet != NULL && at < pattern.length;) {
        const kmp_bytes character = {bytes + at, utf8_step(bytes + at, pattern.length - at)};
        const size_t code = code_of(alphabet, character);
        if (code == MAX_ALPHABET_SIZE) {
            return KMP_ERROR_TOO_LARGE;
        }
        if (code == alphabet->count) {
            alphabet->characters[alphabet->count++] = character;
        }
        at += character.length;
    }
    return symbols_from_text(symbols, pattern, alphabet);
}

void symbols_free(struct symbols *symbols)
{
    free(symbols->items);
    free(symbols->codes);
}
