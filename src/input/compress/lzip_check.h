/* Checking that only members and zeros follow the first member of lzip data. xz decodes the format,
 * but takes anything else for the end, even a member whose magic number is damaged. */
#ifndef INPUT_COMPRESS_LZIP_CHECK_H
#define INPUT_COMPRESS_LZIP_CHECK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What has been seen of the data. It starts zeroed. */
struct lzip_check {
    uint64_t member_length; /* so far; 0 between members */
    uint64_t last_eight;    /* the latest bytes, as a little-endian number */
    bool is_in_padding;
    bool has_garbage;
};

/* Takes in the next bytes. */
void lzip_check_add(struct lzip_check *check, const uint8_t *bytes, size_t length);

/* Whether data that ends here has garbage after a member. Damage inside one is left to xz. */
bool lzip_check_has_garbage(const struct lzip_check *check);

#endif
