/* Rules in memory, and the walker's contract. tests/cli/test_gitignore.py compares with git. */
#include <check.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"
#include "suites.h"
#include "walk/git/ignore.h"
#include "walk/git/ignore_rules.h"
#include "walk/git/wildmatch.h"

static bool matches(const char *pattern, const char *path)
{
    return wildmatch((const uint8_t *)pattern, strlen(pattern), (const uint8_t *)path,
                     strlen(path));
}

static const struct {
    const char *pattern;
    const char *path;
    bool matches;
} WILDCARDS[] = {
    {"a*c", "abbc", true},
    {"a*c", "ab/c", false},
    {"a?c", "a/c", false},
    {"a?", "ab", true},
    {"a?", "aé", false},
    {"a\\*", "a*", true},
    {"a\\*", "ab", false},
    {"a\\", "a\\", false},
    {"**/c", "c", true},
    {"**/c", "a/b/c", true},
    {"**/c", "a/bc", false},
    {"a/**", "a", false},
    {"a/**", "a/b/c", true},
    {"a/**/c", "a/c", true},
    {"a/***/c", "a/b/b/c", true},
    {"a/**\\/c", "a/c", false},
    {"a/**\\/c", "a/b/b/c", true},
    {"a/**c", "a/b/c", false},
    {"a**/c", "ab/b/c", false},
    {"**/a*/**/*c", "x/a/x/ab/c/bc", true},
    {"[a-c]", "b", true},
    {"[!a-c]", "b", false},
    {"[^a-c]", "d", true},
    {"a[!b]c", "a/c", false},
    {"[]]", "]", true},
    {"[a-]", "-", true},
    {"[a\\-c]", "b", false},
    {"[a-c-e]", "d", false},
    {"[c-a]", "c", true},
    {"[[:digit:][:upper:]]", "Q", true},
    {"[[:digit:]]", "a", false},
    {"[![:nothing:]]", "a", false},
    {"[[:]", ":", true},
    {"[a", "[a", false},
    {"[a-\\", "a", false},
};

START_TEST(wildcards_match_as_in_git)
{
    ck_assert_int_eq(matches(WILDCARDS[_i].pattern, WILDCARDS[_i].path), WILDCARDS[_i].matches);
}
END_TEST

static struct buffer repeat(const char *piece, int times, const char *tail)
{
    struct buffer text = {0};
    for (int i = 0; i < times; i++) {
        ck_assert(buffer_append(&text, piece, strlen(piece)));
    }
    ck_assert(buffer_append(&text, tail, strlen(tail) + 1));
    return text;
}

/* A matcher that tried every split would not finish these. */
START_TEST(many_wildcards_are_not_exponential)
{
    static const char *const PIECES[][2] = {{"*a", "a"}, {"**/a/", "a/"}, {"**/*a*a*/", "aaa/"}};
    struct buffer pattern = repeat(PIECES[_i][0], 100, "b");
    struct buffer path = repeat(PIECES[_i][1], 300, "c");
    ck_assert(!matches((const char *)pattern.data, (const char *)path.data));
    path.data[path.length - 2] = 'b';
    ck_assert(matches((const char *)pattern.data, (const char *)path.data));
    buffer_free(&pattern);
    buffer_free(&path);
}
END_TEST

/* A path that ends in a slash stands for a directory. */
static const struct {
    const char *text;
    const char *path;
    enum ignore_verdict verdict;
} RULES[] = {
    {"", "a", IGNORE_UNDECIDED},         {"\n!\n/\n!/\n  \n", "a/", IGNORE_UNDECIDED},
    {"a", "d/a", IGNORE_EXCLUDE},        {"a", "ba", IGNORE_UNDECIDED},
    {"*.o", "d/.o", IGNORE_EXCLUDE},     {"*.o", "o", IGNORE_UNDECIDED},
    {"/*.o", "d/a.o", IGNORE_UNDECIDED}, {"/a", "a", IGNORE_EXCLUDE},
    {"d/a", "e/d/a", IGNORE_UNDECIDED},  {"a/", "a", IGNORE_UNDECIDED},
    {"a/", "d/a/", IGNORE_EXCLUDE},      {"*.o\n!a.o", "a.o", IGNORE_INCLUDE},
    {"!a.o\n*", "a.o", IGNORE_EXCLUDE},  {"*\n!a.o\nb.o", "a.o", IGNORE_INCLUDE},
    {"#a", "#a", IGNORE_UNDECIDED},      {"\\#a", "#a", IGNORE_EXCLUDE},
    {"\\!a", "!a", IGNORE_EXCLUDE},      {"\xef\xbb\xbfk\r\nb\r\n", "k", IGNORE_EXCLUDE},
    {"a  \r\n", "a", IGNORE_EXCLUDE},    {"a\\  ", "a ", IGNORE_EXCLUDE},
    {"a\\\\ ", "a\\", IGNORE_EXCLUDE},   {"a\t", "a", IGNORE_UNDECIDED},
    {" a", "a", IGNORE_UNDECIDED},
};

START_TEST(the_last_matching_rule_decides)
{
    const char *text = RULES[_i].text;
    struct ignore_rules *rules = ignore_rules_parse((const uint8_t *)text, strlen(text));
    ck_assert_ptr_nonnull(rules);
    const uint8_t *path = (const uint8_t *)RULES[_i].path;
    const size_t length = strlen(RULES[_i].path);
    const bool is_directory = path[length - 1] == '/';
    ck_assert_int_eq(ignore_rules_match(rules, path, length - is_directory, is_directory),
                     RULES[_i].verdict);
    ignore_rules_free(rules);
}
END_TEST

/* Gives a directory a .gitignore of `size` bytes that starts with `text`, and enters it. */
static int enter_with(struct ignore *ignore, int dir_fd, const char *name, const char *text,
                      off_t size)
{
    const int fd = openat(dir_fd, ".gitignore", O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    ck_assert_int_ge(fd, 0);
    ck_assert_int_eq(write(fd, text, strlen(text)), (ssize_t)strlen(text));
    ck_assert_int_eq(ftruncate(fd, size), 0);
    close(fd);
    const int error = ignore_enter(ignore, dir_fd, name);
    ck_assert_int_eq(unlinkat(dir_fd, ".gitignore", 0), 0);
    return error;
}

/* One directory plays every part, since only its descriptor and the name given matter. */
START_TEST(rules_last_until_their_directory_is_left)
{
    char root[] = "/tmp/kmpgrep-test-XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(root));
    const int fd = open(root, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    struct ignore *ignore = ignore_open(root);
    ck_assert_ptr_nonnull(ignore);
    ck_assert_int_eq(enter_with(ignore, fd, NULL, "*.o\n/d/a\n", 9), 0);
    ck_assert(ignore_excludes(ignore, ".git", true));

    ck_assert_int_eq(enter_with(ignore, fd, "d", "!k.o\n", 5), 0);
    ck_assert(ignore_excludes(ignore, "a", false));
    ck_assert(!ignore_excludes(ignore, "k.o", false));
    ignore_leave(ignore);

    ck_assert_int_eq(enter_with(ignore, fd, "huge", "!k.o\n", (off_t)1 << 30), EFBIG);
    ck_assert(ignore_excludes(ignore, "k.o", false));
    ignore_leave(ignore);

    ck_assert(!ignore_excludes(ignore, "a", false));
    ck_assert(ignore_excludes(ignore, "k.o", false));
    ignore_leave(ignore);
    ignore_close(ignore);
    close(fd);
    ck_assert_int_eq(rmdir(root), 0);
}
END_TEST

Suite *ignore_suite(void)
{
    TCase *tests = tcase_create("ignore");
    tcase_add_loop_test(tests, wildcards_match_as_in_git, 0, COUNT(WILDCARDS));
    tcase_add_loop_test(tests, many_wildcards_are_not_exponential, 0, 3);
    tcase_add_loop_test(tests, the_last_matching_rule_decides, 0, COUNT(RULES));
    tcase_add_test(tests, rules_last_until_their_directory_is_left);
    return suite_of("ignore", tests);
}
