/* The loops that library.py times. Each counts the matches of every needle in every text. */
#include <kmpgrep/kmp.h>
#include <stdlib.h>
#include <string.h>

struct job {
    const kmp_bytes *needles;
    size_t needle_count;
    const kmp_bytes *texts;
    size_t text_count;
};

typedef void *finder(const void *text, size_t length, const void *needle, size_t needle_length);

/* library.py compiles these two from StringZilla's headers, for this processor. */
finder stringzilla_find, stringzilla_rfind;

KMP_API uint64_t glibc_call(const struct job *job);
KMP_API uint64_t stringzilla_call(const struct job *job);
KMP_API uint64_t stringzilla_backward(const struct job *job);
KMP_API uint64_t kmpgrep_call(const struct job *job);
KMP_API uint64_t kmpgrep_compiled(const struct job *job);
KMP_API uint64_t kmpgrep_stream(const struct job *job);
KMP_API uint64_t kmpgrep_backward(const struct job *job);
KMP_API uint64_t glibc_caseless(const struct job *job);
KMP_API uint64_t kmpgrep_caseless(const struct job *job);

static inline uint64_t count_by_calls(const struct job *job, finder *find)
{
    uint64_t count = 0;
    for (const kmp_bytes *needle = job->needles; needle < job->needles + job->needle_count;
         needle++) {
        for (size_t i = 0; i < job->text_count; i++) {
            const char *at = job->texts[i].data;
            const char *end = at + job->texts[i].length;
            for (; (at = find(at, (size_t)(end - at), needle->data, needle->length)) != NULL;
                 count++) {
                at += needle->length;
            }
        }
    }
    return count;
}

uint64_t glibc_call(const struct job *job)
{
    return count_by_calls(job, memmem);
}

uint64_t stringzilla_call(const struct job *job)
{
    return count_by_calls(job, stringzilla_find);
}

uint64_t kmpgrep_call(const struct job *job)
{
    return count_by_calls(job, kmp_memmem);
}

/* library.py puts a NUL after each text and needle. */
static void *find_by_strcasestr(const void *text, size_t length, const void *needle,
                                size_t needle_length)
{
    (void)length, (void)needle_length;
    return strcasestr(text, needle);
}

uint64_t glibc_caseless(const struct job *job)
{
    return count_by_calls(job, find_by_strcasestr);
}

uint64_t kmpgrep_caseless(const struct job *job)
{
    return count_by_calls(job, kmp_memcasemem);
}

static inline uint64_t count_backward(const struct job *job, finder *find_last)
{
    uint64_t count = 0;
    for (const kmp_bytes *needle = job->needles; needle < job->needles + job->needle_count;
         needle++) {
        for (size_t i = 0; i < job->text_count; i++) {
            const char *text = job->texts[i].data;
            const char *end = text + job->texts[i].length;
            while ((end = find_last(text, (size_t)(end - text), needle->data, needle->length))) {
                count++;
            }
        }
    }
    return count;
}

uint64_t stringzilla_backward(const struct job *job)
{
    return count_backward(job, stringzilla_rfind);
}

uint64_t kmpgrep_backward(const struct job *job)
{
    return count_backward(job, kmp_memrmem);
}

static uint64_t count_by_finding(const kmp_pattern *pattern, kmp_bytes text)
{
    uint64_t count = 0;
    kmp_match match;
    for (size_t at = 0;
         kmp_pattern_find(pattern, (const char *)text.data + at, text.length - at, &match);
         count++) {
        at += (size_t)match.end;
    }
    return count;
}

/* The needles of library.py cannot overlap themselves, so this counts the same. */
static uint64_t count_by_stream(const kmp_pattern *pattern, kmp_bytes text)
{
    uint64_t count = 0;
    kmp_stream stream;
    kmp_pattern_stream(pattern, &stream);
    kmp_stream_feed(&stream, text.data, text.length, true);
    for (kmp_match match; kmp_stream_next(&stream, &match);) {
        count++;
    }
    return count;
}

static inline uint64_t count_compiled(const struct job *job,
                                      uint64_t (*count_in)(const kmp_pattern *, kmp_bytes))
{
    uint64_t count = 0;
    for (const kmp_bytes *needle = job->needles; needle < job->needles + job->needle_count;
         needle++) {
        kmp_pattern *pattern = NULL;
        if (kmp_pattern_new(needle->data, needle->length, KMP_SIMD_AUTO, &pattern) != KMP_OK) {
            abort();
        }
        for (size_t i = 0; i < job->text_count; i++) {
            count += count_in(pattern, job->texts[i]);
        }
        kmp_pattern_free(pattern);
    }
    return count;
}

uint64_t kmpgrep_compiled(const struct job *job)
{
    return count_compiled(job, count_by_finding);
}

uint64_t kmpgrep_stream(const struct job *job)
{
    return count_compiled(job, count_by_stream);
}
