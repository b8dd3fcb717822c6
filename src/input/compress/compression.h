/* Telling compressed data by its first bytes. */
#ifndef INPUT_COMPRESS_COMPRESSION_H
#define INPUT_COMPRESS_COMPRESSION_H

#include "input/compress/codec.h"

struct compression {
    const char *name;         /* of the program that reads it */
    const char *option;       /* that the program needs beside -dc, or NULL */
    codec_opener *open_codec; /* NULL if only the program can read it */
};

/* The format whose magic number `head` starts with, or NULL. */
const struct compression *compression_detect(const uint8_t *head, size_t length);

/* Whether more bytes could change what compression_detect says. */
bool compression_is_undecided(const uint8_t *head, size_t length);

#endif
