/* UTF-16 to UTF-8, without iconv. */
#ifndef INPUT_DECODE_UTF16_H
#define INPUT_DECODE_UTF16_H

#include "base/simd/text.h"
#include "input/reader/reader.h"

/* Converts until the input ends or the room does. It stops short of a lone surrogate, or of an
 * incomplete character. */
void utf16_convert(const struct text_kernels *kernels, bool big_endian, struct transfer *transfer);

#endif
