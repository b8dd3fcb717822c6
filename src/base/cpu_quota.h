/* The share of processor time that Linux's control groups allow, as in a container. */
#ifndef BASE_CPU_QUOTA_H
#define BASE_CPU_QUOTA_H

#include <stddef.h>

/* The quota in processors, rounded up, or SIZE_MAX if there is none. `root` is put before the paths
 * of /proc and /sys, and is "" outside tests. */
size_t cpu_quota(const char *root);

#endif
