/* One directory on the way down a tree: its entries in byte order, and a descriptor that can be
 * closed while the walk is far below it. */
#ifndef WALK_DIRECTORY_H
#define WALK_DIRECTORY_H

#include <dirent.h>
#include <sys/stat.h>

#include "base/buffer.h"

struct directory {
    DIR *stream; /* NULL while it is closed */
    dev_t device;
    ino_t inode;
    struct buffer names; /* for each entry: a byte for its type, its name and a NUL */
    const char **sorted; /* into `names`, at the names */
    size_t count;
    size_t next;
};

/* Opens `name` in `parent_fd`. These three return 0 or an errno value; after a failure of the first
 * there is nothing to free, and the second keeps the entries that it got. */
int directory_open(struct directory *directory, int parent_fd, const char *name, bool follow);
int directory_list(struct directory *directory);
/* Opens a closed directory again, by any name that leads to it. ENOENT if it leads elsewhere. */
int directory_reopen(struct directory *directory, int parent_fd, const char *name);

void directory_close(struct directory *directory);
void directory_free(struct directory *directory);

static inline bool directory_is(const struct directory *a, const struct directory *b)
{
    return a->device == b->device && a->inode == b->inode;
}

enum { DIRECTORY_TYPE_SHIFT = 12 }; /* of the S_IFMT bits */

/* The S_IFMT bits of one of the names in `sorted`, or 0 if only stat can tell. */
static inline mode_t directory_entry_type(const char *name)
{
    return (mode_t)((unsigned char)name[-1] << DIRECTORY_TYPE_SHIFT);
}

#endif
