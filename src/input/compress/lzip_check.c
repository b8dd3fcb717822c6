#include "input/compress/lzip_check.h"

static const uint8_t MAGIC[] = {'L', 'Z', 'I', 'P'};

/* A header of 6 bytes and a trailer of 20 enclose the data. */
enum { LEAST_MEMBER = 26 };

/* A member ends with its own length, in eight bytes. So its end shows without decoding it. */
static void add_byte(struct lzip_check *check, uint8_t byte)
{
    if (check->is_in_padding || (check->member_length == 0 && byte == 0)) {
        check->is_in_padding = true;
        check->has_garbage |= byte != 0;
        return;
    }
    if (check->member_length < sizeof MAGIC) {
        check->has_garbage |= byte != MAGIC[check->member_length];
    }
    check->member_length++;
    check->last_eight = check->last_eight >> 8 | (uint64_t)byte << 56;
    if (check->last_eight == check->member_length && check->member_length > LEAST_MEMBER) {
        check->member_length = 0;
    }
}

void lzip_check_add(struct lzip_check *check, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        add_byte(check, bytes[i]);
    }
}

bool lzip_check_has_garbage(const struct lzip_check *check)
{
    return check->has_garbage || (check->member_length > 0 && check->member_length <= sizeof MAGIC);
}
