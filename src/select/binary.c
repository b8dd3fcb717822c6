#include "select/binary.h"

#include <wchar.h>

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
    /* Some inputs are never read before the range, so a NUL there counts in none. */
    const uint64_t outside = selection->from > chunk->offset ? selection->from - chunk->offset : 0;
    if ((!binary_depends_on_head(selection) && !is_noted) || outside >= end) {
        return end;
    }
    const size_t from = max_size((size_t)outside, chunk->begin);
    return from + plan->info.kernels->find_nul(chunk->text + from, end - from);
}

void binary_note_nul(struct binary_state *state, const struct selection *selection, uint64_t offset)
{
    if (state->nul_offset == NOWHERE) {
        state->nul_offset = offset;
    }
    if (selection->binary != BINARY_NOTE && offset < state->from) {
        state->from = offset;
    }
}

bool binary_skips_input(const struct binary_state *state, const struct selection *selection)
{
    return selection->binary == BINARY_SKIP && (state->from == 0 || state->from < selection->to);
}

/* The C library decides what is valid, as in GNU grep: glibc accepts more than RFC 3629 does. */
bool binary_withholds(const uint8_t *text, size_t length)
{
    for (size_t at = utf8_valid_prefix(text, length); at < length;) {
        const size_t size = mbrlen((const char *)text + at, length - at, &(mbstate_t){0});
        if (size > length - at) {
            return true;
        }
        at += size;
        at += utf8_valid_prefix(text + at, length - at);
    }
    return false;
}
