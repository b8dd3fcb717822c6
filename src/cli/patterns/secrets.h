/* The patterns that --redact derives from a secret: its trimmed form, each of its lines, and the
 * value of a line such as NAME=VALUE. */
#ifndef CLI_PATTERNS_SECRETS_H
#define CLI_PATTERNS_SECRETS_H

#include "cli/patterns/loader.h"

/* Adds `core`, which is the secret without the blanks around it, or all of `secret` if the core is
 * empty or holds a NUL. Of a text with several lines, it also adds each line that is long enough to
 * be told from other text. */
bool add_secret(const struct loader *loader, kmp_bytes secret, kmp_bytes core);

/* Adds the value of each NAME=VALUE in the loader's list, and notes whether it is a dotenv file. */
bool add_assigned_values(struct loader *loader);

/* Whether a line of the loader's list, without its blanks and not empty, is a secret by itself. In
 * a dotenv file a comment is none, nor is a short part of a value that has several lines. */
bool is_secret_line(const struct loader *loader, kmp_bytes line);

#endif
