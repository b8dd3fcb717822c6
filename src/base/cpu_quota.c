/* Reading the limit that Linux's control groups (cgroups) set on processor time. */
#include <stdio.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/platform.h"

enum { PATH_SIZE = 4096, LINE_SIZE = 64 };

/* Reads the first line of a group's file. `line` is left empty if there is no such file. */
static void read_setting(const char *directory, const char *name, char line[LINE_SIZE])
{
    char path[PATH_SIZE + LINE_SIZE];
    snprintf(path, sizeof path, "%s/%s", directory, name);
    FILE *file = fopen(path, "r");
    if (file == NULL || fgets(line, LINE_SIZE, file) == NULL) {
        line[0] = '\0';
    }
    if (file != NULL) {
        fclose(file);
    }
}

/* A group's quota in processors, rounded up, or SIZE_MAX for none. Version 2 of cgroups, which is
 * the `unified` one, keeps "QUOTA PERIOD" in one file. Version 1 has a file for each number. */
static size_t quota_of_group(const char *directory, bool unified)
{
    char line[LINE_SIZE];
    char *rest = NULL;
    read_setting(directory, unified ? "cpu.max" : "cpu.cfs_quota_us", line);
    const long long quota = strtoll(line, &rest, 10);
    if (quota > 0 && !unified) {
        read_setting(directory, "cpu.cfs_period_us", line);
        rest = line;
    }
    const long long period = strtoll(rest, NULL, 10);
    return quota > 0 && period > 0 ? (size_t)((quota - 1) / period + 1) : SIZE_MAX;
}

/* The least quota of a group and its ancestors. A container may see only its own group, mounted as
 * the top one, so directories that do not exist are passed over. */
static size_t least_quota(const char *root, const char *group, bool unified)
{
    char path[PATH_SIZE];
    const int top = snprintf(path, sizeof path, "%s/sys/fs/cgroup%s", root, unified ? "" : "/cpu");
    if (top < 0 || (size_t)top >= sizeof path) {
        return SIZE_MAX;
    }
    snprintf(path + top, sizeof path - (size_t)top, "%s", strcmp(group, "/") != 0 ? group : "");
    size_t least = quota_of_group(path, unified);
    for (char *slash = NULL; (slash = strrchr(path + top, '/')) != NULL;) {
        *slash = '\0';
        least = min_size(least, quota_of_group(path, unified));
    }
    return least;
}

size_t cpu_quota(const char *root)
{
    char line[PATH_SIZE];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(line, "r");
    if (groups == NULL) {
        return SIZE_MAX;
    }
    size_t least = SIZE_MAX;
    while (fgets(line, sizeof line, groups) != NULL) { /* ID:CONTROLLERS:GROUP */
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        if (controllers == NULL) {
            continue;
        }
        controllers++;
        char *group = strchr(controllers, ':');
        if (group == NULL) {
            continue;
        }
        *group++ = '\0';
        const bool unified = controllers[0] == '\0';
        if (unified || list_holds(controllers, ',', "cpu", strlen("cpu"))) {
            least = min_size(least, least_quota(root, group, unified));
        }
    }
    fclose(groups);
    return least;
}
