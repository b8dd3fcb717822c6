/* After members of lzip data, zeros are padding, and all else but a member's start is garbage. */
#include <string.h>

#include "base/bits.h"
#include "fuzz.h"
#include "input/compress/lzip_check.h"

/* The data is made odd, so that it cannot hold the length of a member. */
static void add_member(struct lzip_check *check, kmp_bytes data)
{
    static const uint8_t START[] = "LZIP\1 and the least data";
    uint8_t length[sizeof(uint64_t)];
    lzip_check_add(check, START, sizeof START - 1);
    for (size_t i = 0; i < data.length; i++) {
        lzip_check_add(check, &(uint8_t){((const uint8_t *)data.data)[i] | 1}, 1);
    }
    store_u64(length, sizeof START - 1 + data.length + sizeof length);
    lzip_check_add(check, length, sizeof length);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    kmp_bytes input = {data, size};
    struct lzip_check check = {0};
    for (int count = 1 + take_byte(&input) % 3; count > 0; count--) {
        const size_t length = take_byte(&input) % 16;
        add_member(&check, take_bytes(&input, length));
        REQUIRE(!lzip_check_has_garbage(&check));
    }
    const uint8_t *rest = input.data;
    size_t zeros = 0;
    while (zeros < input.length && rest[zeros] == 0) {
        zeros++;
    }
    lzip_check_add(&check, rest, input.length);
    if (input.length <= 4 || memcmp(rest, "LZIP", 4) != 0) {
        REQUIRE(lzip_check_has_garbage(&check) == (zeros < input.length));
    }
    return 0;
}
