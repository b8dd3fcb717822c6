#include <errno.h>

#include "cli/configure/walk_settings.h"
#include "cli/modes.h"

/* Returns whether the entry is a file, and has been listed. */
static bool list_entry(const struct entry *entry, const struct arguments *arguments,
                       struct console *console)
{
    if (entry->kind == ENTRY_ERROR || entry->kind == ENTRY_LOOP) {
        const bool is_loop = entry->kind == ENTRY_LOOP;
        console_apply(console,
                      &(struct directive){is_loop ? DIRECTIVE_WARNING : DIRECTIVE_ERROR,
                                          .name = entry->path,
                                          .reason = is_loop ? WALK_LOOP : strerror(entry->error)});
        return false;
    }
    const char *name = entry->kind == ENTRY_STDIN
                           ? text_of(arguments, OPT_LABEL, "(standard input)")
                           : entry->path;
    console_put(console, (const uint8_t *)name, strlen(name));
    console_put(console, (const uint8_t *)(given(arguments, OPT_NULL) ? "" : "\n"), 1);
    return true;
}

static int list(const struct walk_settings *settings, const struct arguments *arguments,
                struct console *console)
{
    struct walk *walk = walk_open(settings);
    if (walk == NULL) {
        console_error(console, "%s", strerror(ENOMEM));
        return EXIT_TROUBLE;
    }
    console->silent = given(arguments, OPT_NO_MESSAGES);
    bool has_listed = false;
    for (struct entry entry; walk_next(walk, &entry);) {
        has_listed |= list_entry(&entry, arguments, console);
    }
    walk_close(walk);
    console_close(console, has_listed);
    return console->has_failed ? EXIT_TROUBLE : has_listed ? EXIT_FOUND : EXIT_NOT_FOUND;
}

int run_listing(const struct arguments *arguments, struct console *console)
{
    struct walk_settings settings = {0};
    const int result =
        configure_walk(&settings, arguments, arguments->operands, arguments->operand_count, console)
            ? list(&settings, arguments, console)
            : EXIT_TROUBLE;
    free_walk_settings(&settings);
    return result;
}
