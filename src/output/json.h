/* Any bytes as JSON. */
#ifndef OUTPUT_JSON_H
#define OUTPUT_JSON_H

#include "output/writer.h"

/* Puts {"text":"..."} if the bytes are valid UTF-8, and {"bytes":"..."} in base64 if not. */
void json_put_data(struct writer *out, const void *data, size_t length);

/* Puts `prefix`, which ends in a key and a colon, and then the number. */
static inline void json_put_number(struct writer *out, const char *prefix, uint64_t number)
{
    writer_put_string(out, prefix);
    writer_put_number(out, number, 0);
}

#endif
