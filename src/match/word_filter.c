#include "match/word_filter.h"

#include <stdlib.h>

#include "kmp/ascii_case.h"

enum {
    /* The most candidates that a term may hold. A lookup reads past no more candidates than that,
     * so no byte of the text is read by more lookups, and the search stays linear. */
    MOST_CANDIDATES = 16,
    /* A term is odd if it begins with no token, as "#tag" does. Each byte in the range of their
     * first bytes is a candidate, so at most one term in this many may be odd. */
    ODD_RATIO = 16,
    /* The least size of the table. More bits give fewer false candidates, but take more cache. */
    BITS_PER_TERM = 64,
};

static bool is_token_byte(uint8_t byte)
{
    return (uint8_t)((byte | 0x20) - 'a') < 26 || (uint8_t)(byte - '0') < 10 || byte == '_';
}

size_t token_length(const uint8_t *text, size_t length)
{
    size_t at = 0;
    for (; at + sizeof(uint64_t) <= length; at += sizeof(uint64_t)) {
        const uint64_t word = load_u64(text + at);
        const uint64_t others =
            EACH_BYTE(0x80) ^ (bytes_in_range(word | EACH_BYTE(CASE_BIT), 'a', 'z') |
                               bytes_in_range(word, '0', '9') | bytes_in_range(word, '_', '_'));
        if (others != 0) {
            return at + lowest_bit(others) / 8;
        }
    }
    while (at < length && is_token_byte(text[at])) {
        at++;
    }
    return at;
}

static uint8_t first_byte(kmp_bytes term)
{
    return *(const uint8_t *)term.data;
}

/* Sets the range of the odd terms' first bytes, and returns how many terms are odd. A range of all
 * 256 bytes cannot be stored, so then every term counts as odd. */
static size_t find_odd_range(struct token_table *table, const kmp_bytes *terms, size_t count)
{
    size_t odd = 0;
    size_t least = UINT8_MAX;
    size_t most = 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_token_byte(first_byte(terms[i]))) {
            least = min_size(least, first_byte(terms[i]));
            most = max_size(most, first_byte(terms[i]));
            odd++;
        }
    }
    table->nontoken_first = (uint8_t)least;
    table->nontoken_count = (uint8_t)(odd > 0 ? most - least + 1 : 0);
    return most - least == UINT8_MAX ? count : odd;
}

/* How many candidates there can be in a text that equals `term`. */
static size_t count_candidates(struct token_table table, kmp_bytes term)
{
    const uint8_t *bytes = term.data;
    size_t count = 1;
    for (size_t i = 1; i < term.length; i++) {
        count += is_token_byte(bytes[i])
                     ? !is_token_byte(bytes[i - 1])
                     : (uint8_t)(bytes[i] - table.nontoken_first) < table.nontoken_count;
    }
    return count;
}

/* The dictionary's own filter is the quicker one if the shortest of `count` terms has this many
 * bytes. The more terms there are, the more bytes that filter needs to rule out a place. */
static size_t long_enough(size_t count)
{
    if (count <= 32) {
        return 4;
    }
    return count <= 5000 ? 6 : 12;
}

bool word_filter_suits(const kmp_bytes *terms, size_t count)
{
    size_t shortest = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        shortest = min_size(shortest, terms[i].length);
    }
    struct token_table table = {0};
    bool suits =
        shortest < long_enough(count) && find_odd_range(&table, terms, count) <= count / ODD_RATIO;
    for (size_t i = 0; suits && i < count; i++) {
        suits = count_candidates(table, terms[i]) <= MOST_CANDIDATES;
    }
    return suits;
}

bool word_filter_init(struct word_filter *filter, const kmp_bytes *terms, size_t count,
                      bool ignores_case, const struct text_kernels *kernels)
{
    /* The table has 2^bits bits, which is from 8 KiB to 128 MiB. */
    const size_t bits = min_size(highest_bit(max_size(count * BITS_PER_TERM, 1 << 15)) + 1, 30);
    uint8_t *table = calloc(((size_t)1 << bits) / 8, 1);
    *filter = (struct word_filter){kernels,
                                   {.bits = table,
                                    .shift = (unsigned)(MASK_BITS - bits),
                                    .mask = ~ignored_bits(ignores_case)}};
    find_odd_range(&filter->table, terms, count);
    for (size_t i = 0; table != NULL && i < count; i++) {
        uint8_t token[sizeof(uint64_t)] = {0};
        memcpy(token, terms[i].data,
               token_length(terms[i].data, min_size(terms[i].length, sizeof token)));
        const size_t bit = token_hash(filter->table, load_u64(token));
        table[bit / 8] |= (uint8_t)(1U << bit % 8);
    }
    return table != NULL;
}

void word_filter_free(struct word_filter *filter)
{
    free(filter->table.bits);
}

static uint64_t find_candidates(const struct word_filter *filter, const struct chunk *chunk,
                                size_t from)
{
    const uint8_t *text = chunk->text + from;
    uint8_t padded[MASK_BITS];
    if (chunk->length - from < sizeof padded) {
        memset(padded, 0, sizeof padded);
        text = memcpy(padded, text, chunk->length - from);
    }
    return filter->kernels->find_tokens(filter->table, text,
                                        from > 0 && is_token_byte(chunk->text[from - 1]));
}

size_t word_filter_next(const struct word_filter *filter, struct word_cursor *cursor,
                        const struct chunk *chunk, size_t from)
{
    while (from < chunk->end) {
        if (from >= cursor->end) {
            *cursor =
                (struct word_cursor){from + TOKEN_STARTS, find_candidates(filter, chunk, from)};
        }
        const uint64_t rest = cursor->candidates >> (from + TOKEN_STARTS - cursor->end);
        if (rest != 0) {
            return from + lowest_bit(rest);
        }
        from = cursor->end;
    }
    return from;
}
