/* A user of the installed library, valid as C and as C++. It prints where "14" ends in "114514". */
#include <inttypes.h>
#include <stdio.h>

#include <kmpgrep/kmp.h>

int main(void)
{
    kmp_pattern *pattern;
    const kmp_status status = kmp_pattern_new("14", 2, KMP_SIMD_AUTO, &pattern);
    if (status != KMP_OK) {
        fprintf(stderr, "%s\n", kmp_status_message(status));
        return 1;
    }
    kmp_stream stream;
    kmp_pattern_stream(pattern, &stream);
    kmp_stream_feed(&stream, "114514", 6, true);
    for (kmp_match match; kmp_stream_next(&stream, &match);) {
        printf("%" PRIu64 "\n", match.end);
    }
    kmp_pattern_free(pattern);
    return 0;
}
