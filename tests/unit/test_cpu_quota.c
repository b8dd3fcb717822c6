#include <check.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/platform.h"
#include "suites.h"

enum { MOST_FILES = 3, PATH_SIZE = 256 };

#define V1 "/sys/fs/cgroup/cpu"
#define V2 "/sys/fs/cgroup"

static const struct {
    const char *groups;
    const char *files[MOST_FILES][2];
    size_t expected;
} SYSTEMS[] = {
    {"0::/\n", {{V2 "/cpu.max", "100000 100000\n"}}, 1},
    {"0::/\n", {{V2 "/cpu.max", "250000 100000\n"}}, 3},
    {"0::/\n", {{V2 "/cpu.max", "max 100000\n"}}, SIZE_MAX},
    {"0::/a/b\n", {{V2 "/a/b/cpu.max", "800 100\n"}, {V2 "/a/cpu.max", "200 100\n"}}, 2},
    {"0::/a\n", {{V2 "/b/cpu.max", "100 100\n"}}, SIZE_MAX},
    {"4:cpuacct,cpu:/docker/1f\n0::/\n",
     {{V1 "/cpu.cfs_quota_us", "50000\n"}, {V1 "/cpu.cfs_period_us", "100000\n"}},
     1},
    {"1:cpu:/\n", {{V1 "/cpu.cfs_quota_us", "-1\n"}, {V1 "/cpu.cfs_period_us", "100\n"}}, SIZE_MAX},
    {"1:cpuset:/\n", {{V1 "/cpu.cfs_quota_us", "1\n"}, {V1 "/cpu.cfs_period_us", "1\n"}}, SIZE_MAX},
    {"nonsense\n", {{V2 "/cpu.max", "100 100\n"}}, SIZE_MAX},
};

static void create(const char *root, const char *name, const char *text)
{
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s%s", root, name);
    for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    ck_assert(file != NULL && fputs(text, file) >= 0 && fclose(file) == 0);
}

/* Removes a file, and each directory up to `root` that this leaves empty. */
static void destroy(const char *root, const char *name)
{
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s%s", root, name);
    while (remove(path) == 0 && strcmp(path, root) != 0) {
        *strrchr(path, '/') = '\0';
    }
}

START_TEST(finds_the_least_quota)
{
    char root[] = "/tmp/kmpgrep-test-XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(root));
    ck_assert_uint_eq(cpu_quota(root), SIZE_MAX);
    create(root, "/proc/self/cgroup", SYSTEMS[_i].groups);
    size_t count = 0;
    for (; count < MOST_FILES && SYSTEMS[_i].files[count][0] != NULL; count++) {
        create(root, SYSTEMS[_i].files[count][0], SYSTEMS[_i].files[count][1]);
    }
    const size_t quota = cpu_quota(root);
    while (count-- > 0) {
        destroy(root, SYSTEMS[_i].files[count][0]);
    }
    destroy(root, "/proc/self/cgroup");
    ck_assert_uint_eq(quota, SYSTEMS[_i].expected);
}
END_TEST

Suite *cpu_quota_suite(void)
{
    TCase *tests = tcase_create("cpu_quota");
    tcase_add_loop_test(tests, finds_the_least_quota, 0, COUNT(SYSTEMS));
    return suite_of("cpu_quota", tests);
}
