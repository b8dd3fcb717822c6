/* Folding in UTF-8 against the locale. */
#include <locale.h>

#include "base/utf8.h"
#include "fold_oracle.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct scene scene;
    static bool has_locale;
    has_locale = has_locale || setlocale(LC_CTYPE, "C.UTF-8") != NULL;
    REQUIRE(has_locale);
    kmp_bytes input = {data, size};
    const kmp_simd simd = take_simd(&input);
    const struct text_kernels *kernels = VEC_PICK(text_kernels, simd);
    take_scene(&input, 1, &scene);
    if (scene.count > 0) {
        const kmp_bytes text = {scene.text, min_size(scene.length, 1000)};
        struct case_fold fold;
        REQUIRE(case_fold_init(&fold, scene.patterns, 1, true, kernels));
        check_fold(&fold, scene.patterns[0], text, size % 2 == 0 ? AT_END : 0);
        case_fold_free(&fold);
        REQUIRE(kernels->is_utf8(text.data, text.length) == utf8_is_valid(text.data, text.length));
    }
    return 0;
}
