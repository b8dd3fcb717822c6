/* From operands to the files that they stand for, depth first and in byte order of the names.
 *
 *     struct walk *walk = walk_open(&settings);
 *     for (struct entry entry; walk_next(walk, &entry);) {
 *         ... for a file, entry_open(&settings, &entry, false) ...
 *     }
 *     walk_close(walk);
 */
#ifndef WALK_WALK_H
#define WALK_WALK_H

#include <stdint.h>
#include <sys/types.h>

#include "walk/globs.h"

enum directory_action { DIRECTORIES_READ, DIRECTORIES_RECURSE, DIRECTORIES_SKIP };
enum device_action { DEVICES_READ, DEVICES_SKIP, DEVICES_READ_NAMED };

/* Which files a walk yields. */
struct walk_settings {
    char *const *operands; /* with none: the working directory if recursing, else standard input */
    size_t operand_count;
    enum directory_action directories;
    enum device_action devices;
    bool follow; /* symbolic links inside directories */
    bool gitignore;
    bool archives;      /* a file that no glob matches may hold members that one includes */
    struct globs files; /* --include and --exclude */
    struct globs subdirectories; /* --exclude-dir */
    uint64_t max_depth;          /* of an entry below its operand */
    /* The globs of -g and -t, which never exclude an operand. If one of `paths` matches, that
     * decides: neither `types` nor git's rules are consulted. */
    struct path_globs paths;
    struct path_globs types;
    char *working_directory; /* to which `paths` are relative; or NULL */
};

/* The most descriptors that a walk holds, however deep it goes. */
enum { WALK_DESCRIPTORS = 5 };

enum entry_kind {
    ENTRY_REGULAR,
    ENTRY_SPECIAL, /* opening or reading it may wait, or fail */
    ENTRY_STDIN,
    ENTRY_ERROR,
    ENTRY_LOOP,
};

#define WALK_LOOP "recursive directory loop"

/* A file, standard input, or an error to report. It is valid until the next call of walk_next. */
struct entry {
    enum entry_kind kind;
    const char *path;
    size_t name_offset;        /* where in `path` the name to open in `directory_fd` starts */
    int directory_fd;          /* the walk's own, or AT_FDCWD */
    uint64_t directory_serial; /* the same for entries in a row that share the directory */
    bool named;                /* it is an operand */
    bool only_as_archive;      /* no glob includes it, so search it only if it is an archive */
    uint64_t size;             /* of an operand; 0 for other entries */
    int error;                 /* an errno value, for ENTRY_ERROR */
};

/* Whether a file of this type is a device, FIFO or socket that the settings pass over. */
bool walk_skips_device(const struct walk_settings *settings, mode_t mode, bool named);

/* Applies the globs to a member of an archive. `path` is changed during the call, and restored. */
enum glob_verdict walk_decide_member(const struct walk_settings *settings, char *path);

/* How many entries walk_next has returned, and how many it has left out because of a glob or of
 * git's rules. */
struct walk_counts {
    uint64_t returned;
    uint64_t excluded_by_globs;
    uint64_t ignored;
};

/* Whether opening or reading the entry may wait for another process. Files in /proc and /sys that
 * wait for events claim to be empty. */
static inline bool entry_may_block(const struct entry *entry)
{
    return entry->kind == ENTRY_STDIN || entry->kind == ENTRY_SPECIAL ||
           (entry->kind == ENTRY_REGULAR && entry->named && entry->size == 0);
}

/* Opens an entry to read it, and returns a descriptor or -1 with errno set. A regular file may have
 * been replaced by a FIFO since it was listed, so this does not block unless it `may_wait`. */
int entry_open(const struct walk_settings *settings, const struct entry *entry, bool may_wait);

struct walk;

/* Returns NULL if memory runs out. `settings` must outlast the walk. */
struct walk *walk_open(const struct walk_settings *settings);
void walk_close(struct walk *walk);

/* Returns false at the end. */
bool walk_next(struct walk *walk, struct entry *entry);

struct walk_counts walk_counts(const struct walk *walk);

#endif
