/* Decoding text to UTF-8: a converter does so in memory, and a decoder is a reader built on one.
 * What cannot be decoded becomes U+FFFD, and decoding goes on after it. Damage never reaches
 * past the end of its line. */
#ifndef INPUT_DECODE_DECODER_H
#define INPUT_DECODE_DECODER_H

#include <iconv.h>

#include "base/simd/text.h"
#include "input/decode/encoding.h"
#include "input/reader/reader.h"

/* The room that one step of conversion may need. */
enum { CONVERTER_STEP_OUTPUT = 24 * 1024 };

/* In an encoding that can be split into blocks, a byte makes at most this many of UTF-8. */
enum { MAX_GROWTH = 3 };

/* The state of one conversion to UTF-8. */
struct converter {
    const struct encoding *encoding;
    const struct text_kernels *kernels;
    iconv_t iconv;
    bool recovering; /* there was an error in this line, so the shift state is in doubt */
    bool has_replaced;
};

/* Returns false and sets errno on failure. */
bool converter_open(struct converter *converter, const struct encoding *encoding,
                    const struct text_kernels *kernels);
void converter_close(struct converter *converter);

/* Returns true once it has converted all the input. An incomplete character at the end is left for
 * the next call, unless `last` says that no input follows. Returns false if the output has less
 * than CONVERTER_STEP_OUTPUT bytes of room left. */
bool converter_run(struct converter *converter, struct transfer *transfer, bool last);

/* Puts all of `bytes`, in an encoding that can be split, into the empty `text`, and tells whether
 * some could not be decoded. Returns NULL or the reason for a failure. */
const char *convert_to_utf8(const struct encoding *encoding, const struct text_kernels *kernels,
                            kmp_bytes bytes, struct buffer *text, bool *has_replaced);

/* Returns a reader of the text of `from` in UTF-8, less a leading U+FEFF. `from` and `encoding`
 * must outlast it. Returns NULL and sets errno on failure. */
struct reader *decoder_open(struct reader *from, const struct encoding *encoding,
                            const struct text_kernels *kernels);

/* Whether such a reader has met bytes that it could not decode. */
bool decoder_has_replaced(const struct reader *reader);

#endif
