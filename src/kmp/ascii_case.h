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

/* Folds eight bytes at once. Each sum has its top bit set from a certain byte on. */
static inline uint64_t fold_word(uint64_t word, bool ignores_case)
{
    const uint64_t low = word & EACH_BYTE(0x7f);
    const uint64_t upper = (low + EACH_BYTE(0x80 - 'A')) & ~(low + EACH_BYTE(0x7f - 'Z')) & ~word;
    return ignores_case ? word | (upper & EACH_BYTE(0x80)) >> 2 : word;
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
