/* A file mapped into memory, with a guard against its shrinking. */
#ifndef INPUT_MAPPING_H
#define INPUT_MAPPING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The first `length` bytes of a file, mapped for reading. */
struct mapping {
    uint8_t *data; /* NULL if there is none */
    size_t length;
    struct guard *guard; /* its slot in the table that the handler of SIGBUS reads */
    size_t released;     /* the pages below this have been given back */
};

/* Installs the handler for SIGBUS. Call it once, before any thread starts. */
void mapping_install_handler(void);

/* Maps the first `length` bytes, or returns false. */
bool mapping_open(struct mapping *mapping, int fd, uint64_t length);
void mapping_close(struct mapping *mapping);

/* Whether a page could not be read. That page and all later ones now read as zeros. */
bool mapping_has_failed(const struct mapping *mapping);

/* The unit in which pages are brought in: one huge page. */
enum { MAPPING_REGION_SIZE = 2 << 20 };

/* One fault maps at least this much of a cached file. */
enum { MAPPING_FAULT_SIZE = 64 * 1024 };

/* Whether the region at `offset` is faster to fault in than to copy. `copy_time` is how many
 * nanoseconds this machine takes to read MAPPING_FAULT_SIZE bytes. */
bool mapping_is_faster(const struct mapping *mapping, size_t offset, uint64_t copy_time);

/* Says that the bytes below `offset` are done with, so that they stop counting as our memory. */
void mapping_release(struct mapping *mapping, size_t offset);

#endif
