/* The case of ASCII letters. Patterns are kept in lower case, and text is folded as it is read. */
#ifndef KMP_ASCII_CASE_H
#define KMP_ASCII_CASE_H

#include "base/isa.h"

#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

enum { CASE_BIT = 'a' - 'A' };

/* The bit in which the two cases of `byte` differ, or 0 if it is no letter. */
static inline uint8_t case_bit(uint8_t byte)
{
    return (uint8_t)((byte | CASE_BIT) - 'a') <= 'z' - 'a' ? CASE_BIT : 0;
}

static inline uint8_t fold_byte(uint8_t byte, bool ignores_case)
{
    return ignores_case ? byte | case_bit(byte) : byte;
}

/* The top bit of each of eight bytes that lies in a range of ASCII. Each sum has that bit set from
 * a certain byte on. */
static inline uint64_t bytes_in_range(uint64_t word, uint8_t least, uint8_t most)
{
    const uint64_t low = word & EACH_BYTE(0x7f);
    return (low + EACH_BYTE(0x80U - least)) & ~(low + EACH_BYTE(0x7fU - most)) & ~word &
           EACH_BYTE(0x80);
}

/* Folds eight bytes at once. */
static inline uint64_t fold_word(uint64_t word, bool ignores_case)
{
    return ignores_case ? word | bytes_in_range(word, 'A', 'Z') >> 2 : word;
}

/* The bits that a hash of eight bytes sets first. Bytes that are no letters merge too, which costs
 * a filter little. */
static inline uint64_t ignored_bits(bool ignores_case)
{
    return ignores_case ? EACH_BYTE(CASE_BIT) : 0;
}

/* As VEC_PICK, for kernels that simd/byte_test.h compiles in both ways. */
#define CASED_PICK(table, ignores_case, simd)                                                      \
    ((ignores_case) ? VEC_PICK(table##_caseless, simd) : VEC_PICK(table, simd))

#endif
