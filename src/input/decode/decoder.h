/* Reading text in other encodings as UTF-8. */
#ifndef INPUT_DECODE_DECODER_H
#define INPUT_DECODE_DECODER_H

#include "base/simd/text.h"
#include "input/decode/encoding.h"
#include "input/reader/reader.h"

/* Returns a reader of the text of `from` in UTF-8, less a leading U+FEFF; see converter.h. Returns
 * NULL and sets errno on failure. */
struct reader *decoder_open(struct reader *from, const struct encoding *encoding,
                            const struct text_kernels *kernels);

/* Whether such a reader has met bytes that it could not decode. */
bool decoder_has_replaced(const struct reader *reader);

#endif
