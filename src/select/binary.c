#include "select/binary.h"

#include "base/utf8.h"
#include "input/reader_stack.h"

bool binary_depends_on_head(const struct selection *selection)
{
    return selection->binary == BINARY_SKIP ||
           (selection->binary == BINARY_HIDE && selection->detail == DETAIL_EACH);
}

struct binary_state binary_begin(const struct selection *selection, kmp_bytes head)
{
    const bool is_binary = binary_depends_on_head(selection) && head.length > 0 &&
                           memchr(head.data, 0, min_size(head.length, HEAD_SIZE)) != NULL;
    return (struct binary_state){.from = is_binary ? 0 : NOWHERE, .nul_offset = NOWHERE};
}

size_t binary_find_nul(const struct plan *plan, const struct chunk *chunk, size_t end)
{
    const struct selection *selection = &plan->selection;
    const bool is_noted = selection->binary == BINARY_NOTE && selection->detail == DETAIL_EACH;
    /* A seekable file may not be read before --range at all. So that all inputs agree, a NUL before
     * the range never counts. `outside` is how much of the chunk's text lies there. */
    const uint64_t outside = selection->from - min_u64(selection->from, chunk->offset);
    if ((!binary_depends_on_head(selection) && !is_noted) || outside >= end) {
        return end;
    }
    const size_t from = max_size((size_t)outside, chunk->begin);
    return from + plan->info.kernels->find_nul(chunk->text + from, end - from);
}

void binary_note_nul(struct binary_state *state, const struct selection *selection, uint64_t offset)
{
    state->nul_offset = min_u64(state->nul_offset, offset);
    if (selection->binary != BINARY_NOTE) {
        state->from = min_u64(state->from, offset);
    }
}

bool binary_skips_input(const struct binary_state *state, const struct selection *selection)
{
    return selection->binary == BINARY_SKIP && (state->from == 0 || state->from < selection->to);
}

/* The length of a character above U+10FFFF that starts the text, or 0. UTF-8 once reached to 31
 * bits. glibc still takes those for valid, and so GNU grep prints them. */
static size_t obsolete_character_length(const uint8_t *text, size_t length)
{
    if (text[0] < 0xf4 || text[0] > 0xfd) {
        return 0;
    }
    size_t size = 4;
    if (text[0] >= 0xfc) {
        size = 6;
    } else if (text[0] >= 0xf8) {
        size = 5;
    }
    if (size > length) {
        return 0;
    }
    uint32_t code = text[0] & (0x7fU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((text[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (text[i] & 0x3fU);
    }
    /* A code that fits the 5 * size - 4 bits of the next shorter form is overlong, and invalid. */
    return code >> (5 * size - 4) != 0 ? size : 0;
}

bool binary_withholds(const uint8_t *text, size_t length)
{
    for (size_t at = utf8_valid_prefix(text, length); at < length;) {
        const size_t size = obsolete_character_length(text + at, length - at);
        if (size == 0) {
            return true;
        }
        at += size;
        at += utf8_valid_prefix(text + at, length - at);
    }
    return false;
}
