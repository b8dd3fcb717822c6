/* Leftmost-longest matches against the naive search. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct scene scene;
    kmp_bytes input = {data, size};
    const kmp_simd simd = take_simd(&input);
    const struct random random = {take_byte(&input)};
    const size_t most = 1 + (size_t)take_byte(&input) * 3;
    take_scene(&input, take_byte(&input) % (MOST_PATTERNS + 1), &scene);
    const unsigned flags = random.state % 3 == 0 ? KMP_DICT_IGNORE_CASE : 0;
    struct oracle oracle =
        oracle_with_flags(scene.patterns, scene.count, scene.text, scene.length, flags);
    kmp_dict *dict = NULL;
    kmp_longest *longest = NULL;
    REQUIRE(kmp_dict_new(scene.patterns, scene.count, KMP_DICT_LONGEST | flags, simd, &dict) ==
            KMP_OK);
    REQUIRE(kmp_longest_new(dict, &longest) == KMP_OK);
    const bool wanders = random.state % 2 == 0;
    check_longest(&oracle, longest, (struct feeding){MOST_TEXT, 0, AT_END, wanders, random});
    check_longest(&oracle, longest, (struct feeding){most, most, 0, !wanders, random});
    kmp_longest_free(longest);
    kmp_dict_free(dict);
    oracle_free(&oracle);
    return 0;
}
