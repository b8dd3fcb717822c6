/* Testing a vector of text for one byte. A file that includes this is compiled twice for each
 * instruction set: with CASELESS as 0, and as 1 to match ASCII letters in either case. */
#ifndef KMP_SIMD_BYTE_TEST_H
#define KMP_SIMD_BYTE_TEST_H

#include "base/vec.h"
#include "kmp/ascii_case.h"

#if CASELESS
#define CASED_NAME(table) table##_caseless
#else
#define CASED_NAME(table) table
#endif

/* A byte in every lane, and the bit of it that does not matter. */
struct byte_test {
    vec wanted;
    vec ignored;
};

static ALWAYS_INLINE struct byte_test byte_test_for(uint8_t byte)
{
    return (struct byte_test){vec_splat(fold_byte(byte, CASELESS)),
                              vec_splat(CASELESS ? case_bit(byte) : 0)};
}

/* A lane is zero if it passes. */
static ALWAYS_INLINE vec byte_test_run(struct byte_test test, vec text)
{
    return (CASELESS ? text | test.ignored : text) ^ test.wanted;
}

#endif
