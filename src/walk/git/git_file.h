/* Reading the small files in which git keeps its rules and settings. */
#ifndef WALK_GIT_GIT_FILE_H
#define WALK_GIT_GIT_FILE_H

#include <stdbool.h>

#include "base/buffer.h"

/* Both functions replace the contents of `text` with the file's, followed by a NUL that is not
 * counted, and return 0 or an errno value. A file that is missing or not regular reads as empty. */

/* For a file of the work tree, where git follows no symbolic link. */
int git_file_read_in_tree(int dir_fd, const char *name, struct buffer *text);

/* For git's own files. One that this user may not read is empty too. */
int git_file_read(int dir_fd, const char *path, struct buffer *text);

/* Whether an errno value means only that a file is not there for this user. */
bool git_file_is_unavailable(int error);

#endif
