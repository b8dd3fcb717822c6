#include "cli/options/arguments.h"

#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/bits.h"
#include "base/buffer.h"

/* What getopt_long returns for an operand, and for the first option of the table. */
enum { OPERAND = 1, FIRST_ID = 256 };

enum { MOST_SPELLINGS = 2 * OPTION_COUNT };

/* The option table, in the two forms that getopt_long takes. */
struct getopt_tables {
    char letters[3 * MOST_SPELLINGS];
    struct option names[MOST_SPELLINGS];
    size_t name_count;
    enum option_id by_letter[128];
    char abbreviation[OPTION_NAME_SIZE]; /* see admit_abbreviation */
};

static void add_spelling(struct getopt_tables *tables, char letter, const char *name,
                         enum option_id id)
{
    const struct option_spec *spec = &option_specs[id];
    if (letter != 0) {
        const size_t length = strlen(tables->letters);
        tables->letters[length] = letter;
        tables->letters[length + 1] = spec->kind != VALUE_NONE ? ':' : '\0';
        tables->by_letter[(size_t)letter] = id;
    }
    if (name != NULL) {
        const int value = spec->optional ? optional_argument : required_argument;
        tables->names[tables->name_count++] = (struct option){
            name, spec->kind != VALUE_NONE ? value : no_argument, NULL, FIRST_ID + (int)id};
    }
}

static void build_tables(struct getopt_tables *tables)
{
    /* A leading "-" makes getopt_long return operands in their place, which keeps optind on the
     * argument being read. A "+" makes it stop at the first operand. The digits are for -NUM. */
    *tables = (struct getopt_tables){.letters = "-0123456789"};
    if (getenv("POSIXLY_CORRECT") != NULL) {
        tables->letters[0] = '+';
    }
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        add_spelling(tables, option_specs[id].letter, option_specs[id].name, id);
    }
    for (size_t i = 0; i < option_alias_count; i++) {
        add_spelling(tables, option_aliases[i].letter, option_aliases[i].name,
                     option_aliases[i].id);
    }
}

/* getopt_long refuses an abbreviation that fits several names. If option_find can settle `typed`,
 * this adds it to the table as a whole name. That entry is not counted, so the next call replaces
 * it. */
static void admit_abbreviation(struct getopt_tables *tables, const char *typed)
{
    tables->names[tables->name_count] = (struct option){0};
    const size_t length =
        typed != NULL && strncmp(typed, "--", 2) == 0 ? strcspn(typed + 2, "=") : 0;
    const enum option_id id = length > 0 ? option_find(typed + 2, length) : OPTION_COUNT;
    if (id != OPTION_COUNT) {
        snprintf(tables->abbreviation, OPTION_NAME_SIZE, "%.*s", (int)length, typed + 2);
        add_spelling(tables, 0, tables->abbreviation, id);
        tables->name_count--;
    }
}

static int next_option(struct getopt_tables *tables, int argc, char **argv)
{
    admit_abbreviation(tables, optind < argc ? argv[optind] : NULL);
    return getopt_long(argc, argv, tables->letters, tables->names, NULL);
}

/* As in GNU grep, a number that is too large is the largest, and a negative -m is no limit. */
static bool parse_number(struct option_use *use)
{
    char *end = NULL;
    const intmax_t number = strtoimax(use->text, &end, 10);
    use->number = number < 0 || number == INTMAX_MAX ? UINT64_MAX : (uint64_t)number;
    return end != use->text && *end == '\0' && (number >= 0 || use->id == OPT_MAX_COUNT);
}

/* GNU grep's other words for the values of --color. */
static const char *usual_name(const char *typed)
{
    static const char *const synonyms[][2] = {{"yes", "always"}, {"force", "always"},
                                              {"no", "never"},   {"none", "never"},
                                              {"tty", "auto"},   {"if-tty", "auto"}};
    for (size_t i = 0; i < LENGTH_OF(synonyms); i++) {
        if (strcasecmp(typed, synonyms[i][0]) == 0) {
            return synonyms[i][1];
        }
    }
    return typed;
}

/* Accepts a choice, or any start of one that no other shares. */
static bool parse_choice(struct option_use *use)
{
    const char *typed = use->id == OPT_COLOR ? usual_name(use->text) : use->text;
    size_t found = 0;
    struct list_item choice = {.rest = option_specs[use->id].choices};
    for (uint64_t index = 0; list_next(&choice, ' '); index++) {
        if (strlen(typed) <= choice.length && strncasecmp(typed, choice.text, strlen(typed)) == 0) {
            use->number = index;
            found++;
            if (strlen(typed) == choice.length) {
                return true;
            }
        }
    }
    return found == 1;
}

bool is_choice(enum option_id id, const char *word)
{
    return parse_choice(&(struct option_use){.id = id, .text = word});
}

static bool parse_value(struct option_use *use, struct console *console)
{
    const struct option_spec *spec = &option_specs[use->id];
    if (use->text == NULL) {
        return true;
    }
    if (spec->kind == VALUE_NUMBER && !parse_number(use)) {
        return console_error(console, "%s: '%s' is not a count", option_label(use->id).text,
                             use->text);
    }
    if (spec->kind == VALUE_CHOICE && !parse_choice(use)) {
        return console_error(console, "%s: '%s' is not one of: %s", option_label(use->id).text,
                             use->text, spec->choices);
    }
    return true;
}

static bool add_use(struct arguments *arguments, struct option_use use, struct console *console)
{
    if (!parse_value(&use, console)) {
        return false;
    }
    if (!ARRAY_APPEND(arguments->uses, arguments->use_count, arguments->use_capacity, use)) {
        return console_out_of_memory(console);
    }
    arguments->last[use.id] = arguments->use_count;
    arguments->traits |= option_specs[use.id].traits;
    return true;
}

/* -NUM is --context=NUM, and getopt_long gives it one digit at a time. `continues` says that the
 * digit follows another in the same argument. */
static bool add_digit(struct arguments *arguments, unsigned digit, bool continues,
                      struct console *console)
{
    if (!continues) {
        return add_use(arguments, (struct option_use){.id = OPT_CONTEXT, .number = digit}, console);
    }
    uint64_t *number = &arguments->uses[arguments->use_count - 1].number;
    *number = *number < UINT64_MAX / 100 ? *number * 10 + digit : UINT64_MAX;
    return true;
}

static bool is_option_letter(int letter)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (option_specs[id].letter == letter) {
            return true;
        }
    }
    return false;
}

bool print_usage(const struct console *console)
{
    const char *program = console->program;
    fprintf(stderr, "Usage: %s [OPTION]... PATTERNS [FILE]...\nTry '%s --help' for more.\n",
            program, program);
    return false;
}

/* Follows getopt's complaint about `typed` with the likely way out. Returns false. */
static bool suggest(const struct arguments *arguments, const char *typed,
                    const struct console *console)
{
    const char *program = console->program;
    const bool is_long = strncmp(typed, "--", 2) == 0;
    const size_t length = is_long ? strcspn(typed + 2, "=") : 0;
    const bool is_known =
        is_long ? option_find(typed + 2, length) != OPTION_COUNT : is_option_letter(optopt);
    const char *nearest = is_long && !is_known ? option_nearest(typed + 2, length) : NULL;
    const char letter[] = {'-', (char)optopt};
    const char *advice =
        is_long ? option_of_ripgrep(typed, length + 2) : option_of_ripgrep(letter, 2);
    if (advice != NULL) {
        fprintf(stderr, "That is an option of ripgrep. Here, %s.\n", advice);
    } else if (nearest != NULL) {
        fprintf(stderr, "Did you mean --%s?\n", nearest);
    } else if (!is_known && arguments->operand_count == 0 && !given(arguments, OPT_REGEXP) &&
               !given(arguments, OPT_FILE)) {
        fprintf(stderr, "If that is the pattern, put -e before it.\n");
    } else {
        return print_usage(console);
    }
    fprintf(stderr, "Try '%s --help' for more.\n", program);
    return false;
}

bool arguments_parse(struct arguments *arguments, int argc, char **argv, struct console *console)
{
    *arguments = (struct arguments){.operands = calloc((size_t)argc + 1, sizeof(char *))};
    if (arguments->operands == NULL) {
        return console_out_of_memory(console);
    }
    struct getopt_tables tables;
    build_tables(&tables);
    bool in_number = false;
    bool fine = true;
    /* `typed` is the index of the argument that `code` comes from. */
    for (int typed = optind, code = 0; fine && (code = next_option(&tables, argc, argv)) != -1;
         typed = optind) {
        const bool is_digit = code >= '0' && code <= '9';
        if (code == '?') {
            fine = suggest(arguments, argv[typed], console);
        } else if (code == OPERAND) {
            arguments->operands[arguments->operand_count++] = optarg;
        } else if (is_digit) {
            fine = add_digit(arguments, (unsigned)(code - '0'), in_number, console);
        } else {
            const enum option_id id =
                code >= FIRST_ID ? (enum option_id)(code - FIRST_ID) : tables.by_letter[code];
            const struct option_use use = {.id = id,
                                           .text =
                                               option_specs[id].kind != VALUE_NONE ? optarg : NULL,
                                           .word = argv[typed],
                                           .next_word = argv[optind]};
            fine = add_use(arguments, use, console);
        }
        in_number = is_digit && optind == typed;
    }
    for (int i = optind; i < argc; i++) {
        arguments->operands[arguments->operand_count++] = argv[i];
    }
    return fine;
}

void arguments_free(struct arguments *arguments)
{
    free(arguments->uses);
    free(arguments->operands);
}
