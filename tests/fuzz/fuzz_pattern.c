/* One pattern, exactly and in either case, in buffers and streams, against the naive search. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct scene scene;
    kmp_bytes input = {data, size};
    const kmp_simd simd = take_simd(&input);
    struct random random = {take_byte(&input)};
    take_scene(&input, 1, &scene);
    if (scene.count > 0) {
        struct oracle oracle = oracle_new(scene.patterns, 1, scene.text, scene.length);
        check_pattern(&oracle, simd, &random);
        oracle_free(&oracle);
        oracle =
            oracle_with_flags(scene.patterns, 1, scene.text, scene.length, KMP_DICT_IGNORE_CASE);
        check_dict(&oracle, simd, &random);
        oracle_free(&oracle);
    }
    return 0;
}
