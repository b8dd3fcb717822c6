/* What the files of this folder share. sources.c reads typed patterns, lists and maps; secrets.c
 * adds what a secret brings with it; and values.c reads needles and the environment. */
#ifndef CLI_PATTERNS_LOADER_H
#define CLI_PATTERNS_LOADER_H

#include "cli/patterns/patterns.h"

/* A shorter value, such as the 8080 of PORT=8080, would blot out other text. So it is taken for a
 * secret only if the user has named it by itself, and not through a glob or a dotenv file. */
enum { LEAST_GUESSED_SECRET = 6 };

/* The reading of one source. A function that takes a loader returns false after saying why. */
struct loader {
    struct patterns *patterns;
    const struct pattern_settings *settings;
    struct console *console;
    struct pattern_text *text; /* the last of patterns->texts; loader_start_text moves it */
    struct origin origin;
    const struct hint *hinted[2]; /* the first and the latest hint about a line of this source */
    bool is_dotenv;               /* the source has nothing but assignments and comments */
};

/* Gives the loader a new text, which lasts as long as the patterns do. */
bool loader_start_text(struct loader *loader);

/* Adds a pattern as it is. Its bytes and its label must last as long as the patterns do. */
bool loader_add(const struct loader *loader, kmp_bytes pattern, kmp_bytes label);

/* Turns a pattern in the notation of the settings into its bytes, which go to the end of
 * `text->decoded`. That buffer must have room already, since earlier patterns point into it. */
bool loader_parse(const struct loader *loader, kmp_bytes *pattern);

#endif
