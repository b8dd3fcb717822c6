/* --help and --completions, both printed from the option table. */
#include "cli/options/options.h"

#include "base/buffer.h"

enum { HELP_COLUMN = 30, HELP_WIDTH = 80 };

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

static void print_choices(FILE *out, const struct option_spec *spec)
{
    int width = fprintf(out, "%*s   %s is one of:", HELP_COLUMN, "", spec->value);
    for (struct list_item word = {.rest = spec->choices}; list_next(&word, ' ');) {
        if (width + 1 + (int)word.length > HELP_WIDTH) {
            fputc('\n', out);
            width = fprintf(out, "%*s  ", HELP_COLUMN, "");
        }
        width += fprintf(out, " %.*s", (int)word.length, word.text);
    }
    fputc('\n', out);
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
        print_choices(out, spec);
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
    fputs("\nExamples:\n"
          "  kmpgrep -rn TODO src                      search a tree\n"
          "  kmpgrep ERROR --not=timeout app.log       leave out noise\n"
          "  kmpgrep -x --field=city Oslo people.csv   pick rows by a column\n"
          "  kmpgrep --redact -f secrets app.log       print it without the secrets\n"
          "\nThere are no regular expressions, so -E, -G and -P are errors.\n"
          "Exit status: 0 if something matched, 1 if nothing did, 2 on an error.\n"
          "The manual begins at kmpgrep(1).\n",
          out);
}

typedef void option_printer(FILE *out, const struct option_spec *spec);

/* Calls `print` for each spelling that --help offers. */
static void print_each(FILE *out, const char *types, option_printer *print)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        struct option_spec spec = option_specs[id];
        spec.choices = id == OPT_TYPE || id == OPT_TYPE_NOT ? types : spec.choices;
        if (spec.help != NULL) {
            print(out, &spec);
        }
    }
    for (size_t i = 0; i < option_alias_count; i++) {
        struct option_spec spec = option_specs[option_aliases[i].id];
        spec.letter = option_aliases[i].letter;
        spec.name = option_aliases[i].name;
        if (option_aliases[i].offered) {
            print(out, &spec);
        }
    }
}

static void print_bash_words(FILE *out, const struct option_spec *spec)
{
    if (spec->letter != 0) {
        fprintf(out, " -%c", spec->letter);
    }
    if (spec->name != NULL) {
        fprintf(out, " --%s", spec->name);
    }
}

static void print_bash_case(FILE *out, const struct option_spec *spec)
{
    if (spec->kind == VALUE_NONE) {
        return;
    }
    fprintf(out, "        --%s=", spec->name);
    if (!spec->optional) {
        fprintf(out, " | --%s", spec->name);
    }
    if (spec->letter != 0) {
        fprintf(out, " | -%c", spec->letter);
    }
    fprintf(out, ") words='%s' ;;\n", spec->choices != NULL ? spec->choices : "");
}

static void print_letter_with_value(FILE *out, const struct option_spec *spec)
{
    if (spec->letter != 0 && spec->kind != VALUE_NONE) {
        fputc(spec->letter, out);
    }
}

static void print_bash(FILE *out, const char *types)
{
    fputs("# shellcheck shell=bash\n"
          "_kmpgrep() {\n"
          "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words=\n"
          "    local earlier valued=",
          out);
    print_each(out, types, print_letter_with_value);
    fputs("\n"
          "    for earlier in \"${COMP_WORDS[@]:1:COMP_CWORD-1}\"; do\n"
          "        [[ $earlier == -- ]] && COMPREPLY=() && return\n"
          "    done\n"
          "    if [[ $word == = ]]; then\n"
          "        before+='=' word=\n"
          "    elif [[ $before == = ]]; then\n"
          "        before=${COMP_WORDS[COMP_CWORD - 2]}=\n"
          "    elif [[ $before =~ ^-[^-$valued]*([$valued])$ ]]; then\n"
          "        before=-${BASH_REMATCH[1]}\n"
          "    fi\n"
          "    case $before in\n",
          out);
    print_each(out, types, print_bash_case);
    fputs("        *) [[ $word == -* ]] && words='", out);
    print_each(out, types, print_bash_words);
    fputs("' ;;\n"
          "    esac\n"
          "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
          "}\n"
          "complete -o default -F _kmpgrep kmpgrep\n",
          out);
}

static void print_zsh_meaning(FILE *out, const struct option_spec *spec)
{
    fprintf(out, "[%s]", spec->help);
    if (spec->kind != VALUE_NONE) {
        fprintf(out, "%s%.*s:", spec->optional ? "::" : ":", (int)strcspn(spec->value, ":"),
                spec->value);
    }
    if (spec->choices != NULL) {
        fprintf(out, "(%s)", spec->choices);
    }
    fputs(spec->kind == VALUE_FILE ? "_files' \\\n" : "' \\\n", out);
}

static void print_zsh_option(FILE *out, const struct option_spec *spec)
{
    const bool has_value = spec->kind != VALUE_NONE;
    if (spec->letter != 0) {
        fprintf(out, "    '*-%c%s", spec->letter, has_value ? "+" : "");
        print_zsh_meaning(out, spec);
    }
    if (spec->name != NULL) {
        const char *equals = spec->optional ? "=-" : "="; /* =- allows no value in the next word */
        fprintf(out, "    '*--%s%s", spec->name, has_value ? equals : "");
        print_zsh_meaning(out, spec);
    }
}

static void print_fish_option(FILE *out, const struct option_spec *spec)
{
    fputs("complete -c kmpgrep", out);
    if (spec->letter != 0) {
        fprintf(out, " -s %c", spec->letter);
    }
    if (spec->name != NULL) {
        fprintf(out, " -l %s", spec->name);
    }
    /* For fish, -r requires a value, -f offers no file names for it, and -x does both. */
    if (spec->kind == VALUE_FILE) {
        fputs(" -r", out);
    } else if (spec->kind != VALUE_NONE) {
        fputs(spec->optional ? " -f" : " -x", out);
    }
    if (spec->choices != NULL) {
        fprintf(out, " -a '%s'", spec->choices);
    }
    fprintf(out, " -d '%s'\n", spec->help);
}

void print_completions(FILE *out, enum shell shell, const char *types)
{
    switch (shell) {
    case SHELL_BASH:
        print_bash(out, types);
        break;
    case SHELL_ZSH:
        fputs("#compdef kmpgrep\n_arguments -s -S \\\n", out);
        print_each(out, types, print_zsh_option);
        fputs("    '*:file:_files'\n", out);
        break;
    case SHELL_FISH:
        print_each(out, types, print_fish_option);
        break;
    }
}
