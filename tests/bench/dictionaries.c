/* dictionaries WORDS TEXT: prints the seconds that libkmpgrep and Hyperscan take to compile the
 * lines of WORDS, and then those that each takes to list their matches in TEXT. */
#include <hs/hs.h>
#include <kmpgrep/kmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_WORDS = 200000, LARGEST_FILE = 1 << 26 };

struct words {
    size_t count;
    kmp_bytes ours[MOST_WORDS];
    const char *starts[MOST_WORDS];
    size_t lengths[MOST_WORDS];
    unsigned ids[MOST_WORDS];
};

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "dictionaries: cannot %s\n", what);
        exit(2);
    }
}

/* The seconds since the last lap. */
static double lap(struct timespec *last)
{
    const struct timespec before = *last;
    clock_gettime(CLOCK_MONOTONIC, last);
    return (double)(last->tv_sec - before.tv_sec) + (double)(last->tv_nsec - before.tv_nsec) / 1e9;
}

static size_t read_file(const char *path, char *text)
{
    FILE *file = fopen(path, "rb");
    require(file != NULL, "open a file");
    const size_t length = fread(text, 1, LARGEST_FILE - 1, file);
    require(feof(file) && fclose(file) == 0, "read a whole file");
    return length;
}

static void split(char *list, struct words *words)
{
    for (const char *word = strtok(list, "\n"); word != NULL; word = strtok(NULL, "\n")) {
        const size_t i = words->count++;
        require(i < MOST_WORDS, "take so many words");
        words->starts[i] = word;
        words->lengths[i] = strlen(word);
        words->ours[i] = (kmp_bytes){word, words->lengths[i]};
        words->ids[i] = (unsigned)i;
    }
}

static uint64_t count_ours(const kmp_dict *dict, const char *text, size_t length)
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

static int on_match(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                    void *count)
{
    (void)id, (void)from, (void)to, (void)flags;
    ++*(uint64_t *)count;
    return 0;
}

int main(int argc, char **argv)
{
    static char list[LARGEST_FILE];
    static char text[LARGEST_FILE];
    static struct words words;
    require(argc == 3 && read_file(argv[1], list) > 0, "do without WORDS and TEXT");
    split(list, &words);
    const size_t length = read_file(argv[2], text);

    kmp_dict *dict = NULL;
    hs_database_t *database = NULL;
    hs_scratch_t *scratch = NULL;
    hs_compile_error_t *error = NULL;
    struct timespec clock = {0};
    lap(&clock);
    require(kmp_dict_new(words.ours, words.count, 0, KMP_SIMD_AUTO, &dict) == KMP_OK, "compile");
    const double our_compile = lap(&clock);
    require(hs_compile_lit_multi(words.starts, NULL, words.ids, words.lengths,
                                 (unsigned)words.count, HS_MODE_BLOCK, NULL, &database,
                                 &error) == HS_SUCCESS &&
                hs_alloc_scratch(database, &scratch) == HS_SUCCESS,
            "compile with Hyperscan");
    const double their_compile = lap(&clock);
    /* The first to read the text would pay for its page faults. */
    require(memchr(text, 0, length) == NULL, "take a text with a NUL");
    lap(&clock);
    const uint64_t ours = count_ours(dict, text, length);
    const double our_scan = lap(&clock);
    uint64_t theirs = 0;
    hs_scan(database, text, (unsigned)length, 0, scratch, on_match, &theirs);
    const double their_scan = lap(&clock);
    require(ours == theirs, "get the same count");
    printf("%g %g %g %g\n", our_compile, their_compile, our_scan, their_scan);
    return 0;
}
