/* Prints each spelling in the option table as the manual writes it, one a line. A tab and the
 * choices, if there are any, follow it. */
#include <stdio.h>

#include "cli/options/options.h"

static void print_spellings(char letter, const char *name, const struct option_spec *spec)
{
    const bool has_value = spec->kind != VALUE_NONE;
    const char *value = has_value ? spec->value : "";
    const char *choices = spec->kind == VALUE_CHOICE ? spec->choices : "";
    if (letter != 0) {
        printf("-%c%s%s\t%s\n", letter, has_value ? " " : "", value, choices);
    }
    if (name != NULL && spec->optional) {
        printf("--%s[=%s]\t%s\n", name, value, choices);
    } else if (name != NULL) {
        printf("--%s%s%s\t%s\n", name, has_value ? "=" : "", value, choices);
    }
}

int main(void)
{
    for (size_t i = 0; i < OPTION_COUNT; i++) {
        print_spellings(option_specs[i].letter, option_specs[i].name, &option_specs[i]);
    }
    for (size_t i = 0; i < option_alias_count; i++) {
        const struct option_alias *alias = &option_aliases[i];
        print_spellings(alias->letter, alias->name, &option_specs[alias->id]);
    }
    return fflush(stdout) != 0 || ferror(stdout);
}
