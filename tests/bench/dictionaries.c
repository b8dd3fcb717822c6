/* The dictionary calls that library.py times, for libkmpgrep and Hyperscan. Each contender compiles
 * a list, counts every occurrence in a text by listing them, and frees what it compiled. */
#include <hs/hs.h>
#include <kmpgrep/kmp.h>
#include <stdlib.h>

struct list {
    const kmp_bytes *words;
    size_t count;
};

/* A compiled list, with the memory in which Hyperscan works. */
struct hyperscan {
    hs_database_t *database;
    hs_scratch_t *scratch;
};

KMP_API kmp_dict *kmpgrep_compile(const struct list *list, bool ignore_case);
KMP_API uint64_t kmpgrep_scan(const kmp_dict *dict, const char *text, size_t length);
KMP_API void kmpgrep_free(kmp_dict *dict);
KMP_API struct hyperscan *hyperscan_compile(const struct list *list, bool ignore_case);
KMP_API uint64_t hyperscan_scan(const struct hyperscan *compiled, const char *text, size_t length);
KMP_API void hyperscan_free(struct hyperscan *compiled);

static void require(bool holds)
{
    if (!holds) {
        abort();
    }
}

kmp_dict *kmpgrep_compile(const struct list *list, bool ignore_case)
{
    kmp_dict *dict = NULL;
    require(kmp_dict_new(list->words, list->count, ignore_case ? KMP_DICT_IGNORE_CASE : 0,
                         KMP_SIMD_AUTO, &dict) == KMP_OK);
    return dict;
}

uint64_t kmpgrep_scan(const kmp_dict *dict, const char *text, size_t length)
{
    uint64_t count = 0;
    kmp_stream stream;
    kmp_dict_stream(dict, &stream);
    kmp_stream_feed(&stream, text, length, true);
    for (kmp_match match; kmp_stream_next(&stream, &match);) {
        count++;
    }
    return count;
}

void kmpgrep_free(kmp_dict *dict)
{
    kmp_dict_free(dict);
}

struct hyperscan *hyperscan_compile(const struct list *list, bool ignore_case)
{
    struct hyperscan *compiled = calloc(1, sizeof *compiled);
    const char **starts = calloc(list->count, sizeof *starts);
    size_t *lengths = calloc(list->count, sizeof *lengths);
    unsigned *flags = calloc(list->count, sizeof *flags);
    unsigned *ids = calloc(list->count, sizeof *ids);
    require(compiled && starts && lengths && flags && ids);
    for (size_t i = 0; i < list->count; i++) {
        starts[i] = list->words[i].data;
        lengths[i] = list->words[i].length;
        flags[i] = ignore_case ? HS_FLAG_CASELESS : 0;
        ids[i] = (unsigned)i;
    }
    hs_compile_error_t *error = NULL;
    require(hs_compile_lit_multi(starts, flags, ids, lengths, (unsigned)list->count, HS_MODE_BLOCK,
                                 NULL, &compiled->database, &error) == HS_SUCCESS &&
            hs_alloc_scratch(compiled->database, &compiled->scratch) == HS_SUCCESS);
    free(starts);
    free(lengths);
    free(flags);
    free(ids);
    return compiled;
}

static int on_match(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                    void *count)
{
    (void)id, (void)from, (void)to, (void)flags;
    ++*(uint64_t *)count;
    return 0;
}

uint64_t hyperscan_scan(const struct hyperscan *compiled, const char *text, size_t length)
{
    uint64_t count = 0;
    hs_scan(compiled->database, text, (unsigned)length, 0, compiled->scratch, on_match, &count);
    return count;
}

void hyperscan_free(struct hyperscan *compiled)
{
    hs_free_scratch(compiled->scratch);
    hs_free_database(compiled->database);
    free(compiled);
}
