/* Telling compressed data by its first bytes. */
#ifndef INPUT_TRANSFORM_COMPRESSION_H
#define INPUT_TRANSFORM_COMPRESSION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct compression {
    const char *name;   /* of the program that reads it */
    const char *option; /* that the program needs beside -dc, or NULL */
};

/* The format whose magic number `head` starts with, or NULL. */
const struct compression *compression_detect(const uint8_t *head, size_t length);

/* Whether more bytes could change what compression_detect says. */
bool compression_is_undecided(const uint8_t *head, size_t length);

/* Whether `head` starts a tar, zip, 7z or rar archive. */
bool looks_like_archive(const uint8_t *head, size_t length);

#endif
