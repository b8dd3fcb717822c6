#include "cli/options/help.h"

#include <string.h>

enum { HELP_COLUMN = 30 };

static int print_name(FILE *out, const char *name, const struct option_spec *spec)
{
    if (spec->kind == VALUE_NONE) {
        return fprintf(out, "--%s", name);
    }
    return fprintf(out, spec->optional ? "--%s[=%s]" : "--%s=%s", name, spec->value);
}

/* Returns the width of what it printed. */
static int print_spellings(FILE *out, enum option_id id)
{
    const struct option_spec *spec = &option_specs[id];
    int width = spec->letter != 0 ? fprintf(out, "  -%c%s", spec->letter, spec->name ? ", " : "")
                                  : fprintf(out, "      ");
    width += spec->name != NULL ? print_name(out, spec->name, spec) : 0;
    for (size_t i = 0; i < option_alias_count; i++) {
        if (option_aliases[i].id == id && option_aliases[i].offered) {
            width += fprintf(out, ", ");
            width += print_name(out, option_aliases[i].name, spec);
        }
    }
    return width;
}

static void print_option(FILE *out, enum option_id id)
{
    const struct option_spec *spec = &option_specs[id];
    if (spec->heading != NULL) {
        fprintf(out, "\n%s:\n", spec->heading);
    }
    int width = print_spellings(out, id);
    if (width >= HELP_COLUMN) {
        fputc('\n', out);
        width = 0;
    }
    fprintf(out, "%*s %s\n", HELP_COLUMN - width, "", spec->help);
    if (spec->choices != NULL) {
        fprintf(out, "%*s   %s is one of: %s\n", HELP_COLUMN, "", spec->value, spec->choices);
    }
}

void print_help(FILE *out)
{
    fputs("Usage: kmpgrep [OPTION]... PATTERNS [FILE]...\n"
          "Search each FILE for fixed strings, and print the lines that hold one.\n"
          "PATTERNS has one string a line. No FILE, or -, is standard input.\n",
          out);
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (option_specs[id].help != NULL) {
            print_option(out, id);
        }
    }
    fputs("\nThere are no regular expressions, so -E, -G and -P are errors.\n"
          "Exit status: 0 if something matched, 1 if nothing did, 2 on an error.\n"
          "The manual is kmpgrep(1).\n",
          out);
}
