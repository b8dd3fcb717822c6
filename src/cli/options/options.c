#include "cli/options/options.h"

#include <stdio.h>

#include "base/bits.h"

#define TEXT(name)            .kind = VALUE_TEXT, .value = (name)
#define NUMBER                .kind = VALUE_NUMBER, .value = "NUM"
#define PATH                  .kind = VALUE_FILE, .value = "FILE"
#define CHOICE(name, words)   .kind = VALUE_CHOICE, .value = (name), .choices = (words)
#define GREP(l, n, text)      .letter = (l), .name = (n), .help = (text)
#define SINCE_1_0(l, n, text) GREP(l, n, text), .version = VERSION_1_0
#define SINCE_1_1(l, n, text) GREP(l, n, text), .version = VERSION_1_1
#define SINCE_1_2(l, n, text) GREP(l, n, text), .version = VERSION_1_2
#define SINCE_1_3(l, n, text) GREP(l, n, text), .version = VERSION_1_3

const struct option_spec option_specs[OPTION_COUNT] = {
#define OPTION(id, ...) [id] = {__VA_ARGS__},
#include "cli/options/option_table.h"
#undef OPTION
};

const struct option_alias option_aliases[] = {
    {.name = "silent", .id = OPT_QUIET, .offered = true},
    {.name = "colour", .id = OPT_COLOR, .offered = true},
    {.letter = 'y', .id = OPT_IGNORE_CASE},
    {.name = "fixed-regexp", .id = OPT_FIXED},
};

const size_t option_alias_count = LENGTH_OF(option_aliases);

struct option_label option_label(enum option_id id)
{
    const struct option_spec *spec = &option_specs[id];
    struct option_label label;
    if (spec->name != NULL) {
        snprintf(label.text, sizeof label.text, "--%s", spec->name);
    } else {
        snprintf(label.text, sizeof label.text, "-%c", spec->letter);
    }
    return label;
}

/* Counts through the options' own names, and then through the aliases. The name may be NULL. */
static struct option_alias spelling_at(size_t index)
{
    if (index >= OPTION_COUNT) {
        return option_aliases[index - OPTION_COUNT];
    }
    return (struct option_alias){.name = option_specs[index].name,
                                 .id = (enum option_id)index,
                                 .offered = option_specs[index].help != NULL};
}

enum option_id option_find(const char *typed, size_t length)
{
    enum option_id oldest = OPTION_COUNT;
    bool is_alone = false;
    for (size_t i = 0; i < OPTION_COUNT + option_alias_count; i++) {
        const struct option_alias spelling = spelling_at(i);
        if (spelling.name == NULL || strncmp(spelling.name, typed, length) != 0) {
            continue;
        }
        if (spelling.name[length] == '\0') {
            return spelling.id;
        }
        const enum option_version version = option_specs[spelling.id].version;
        if (oldest == OPTION_COUNT || version < option_specs[oldest].version) {
            oldest = spelling.id;
            is_alone = true;
        } else if (version == option_specs[oldest].version && spelling.id != oldest) {
            is_alone = false;
        }
    }
    return is_alone ? oldest : OPTION_COUNT;
}

/* The Levenshtein distance. `name` is shorter than OPTION_NAME_SIZE. */
static size_t edit_distance(const char *typed, size_t length, const char *name)
{
    const size_t name_length = strlen(name);
    size_t row[OPTION_NAME_SIZE];
    for (size_t j = 0; j <= name_length; j++) {
        row[j] = j;
    }
    for (size_t i = 0; i < length; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= name_length; j++) {
            const size_t changed = diagonal + (typed[i] != name[j - 1]);
            diagonal = row[j];
            row[j] = min_size(changed, min_size(row[j], row[j - 1]) + 1);
        }
    }
    return row[name_length];
}

/* The most edits by which a typed name of this length may differ from one that is close. */
static size_t most_edits(size_t length)
{
    if (length < 4) {
        return 1;
    }
    return length < 9 ? 2 : 3;
}

const char *option_nearest(const char *typed, size_t length)
{
    const char *nearest = NULL;
    size_t least = most_edits(length) + 1;
    for (size_t i = 0; length < OPTION_NAME_SIZE && i < OPTION_COUNT + option_alias_count; i++) {
        const struct option_alias spelling = spelling_at(i);
        if (spelling.name == NULL || !spelling.offered) {
            continue;
        }
        const size_t distance = edit_distance(typed, length, spelling.name);
        if (distance < least) {
            nearest = spelling.name;
            least = distance;
        }
    }
    return nearest;
}
