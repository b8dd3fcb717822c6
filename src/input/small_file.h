/* Reading a small regular file whole, in as few system calls as can be: in a tree, they are most of
 * the time that a search takes. */
#ifndef INPUT_SMALL_FILE_H
#define INPUT_SMALL_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Returns false if the file has `capacity` bytes or more, is a device, or cannot be read. */
bool small_file_read(int fd, uint8_t *text, size_t capacity, size_t *length);

#endif
