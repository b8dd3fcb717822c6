/* A dictionary, in buffers and streams, against the naive search. */
#include "fuzz.h"

/* One pattern this long makes the trie a large one, which is searched in another way. */
static uint8_t ballast[33000];

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct scene scene;
    kmp_bytes input = {data, size};
    const kmp_simd simd = take_simd(&input);
    struct random random = {take_byte(&input)};
    take_scene(&input, take_byte(&input) % (MOST_PATTERNS + 1), &scene);
    if (random.state % 4 == 0) {
        scene.patterns[scene.count++] = (kmp_bytes){ballast, sizeof ballast};
    }
    const unsigned flags = random.state % 3 == 0 ? KMP_DICT_IGNORE_CASE : 0;
    struct oracle oracle =
        oracle_with_flags(scene.patterns, scene.count, scene.text, scene.length, flags);
    kmp_dict *dict = NULL;
    REQUIRE(kmp_dict_new(scene.patterns, scene.count, flags, simd, &dict) == KMP_OK);
    kmp_stream stream;
    kmp_dict_stream(dict, &stream);
    const size_t most = (size_t)1 << random_below(&random, 15);
    const bool wanders = random_below(&random, 2) == 0;
    check_stream(&oracle, &stream, (struct feeding){most, most, AT_END, wanders, random});
    check_dict_buffer(&oracle, dict, wanders ? 0 : AT_END);
    kmp_dict_free(dict);
    oracle_free(&oracle);
    return 0;
}
