#include "explain/explain.h"

#include <kmpgrep/tables.h>
#include <stdlib.h>

#include "base/bits.h"

/* The tables with an entry for each symbol come first, then those about the whole pattern. */
enum table {
    PMT,
    NEXT,
    F,
    NEXT_KNUTH,
    Z,
    PREFIX_COUNTS,
    SHORT_BORDERS,
    BORDERS,
    PERIODS,
    REPEATS,
    TABLE_COUNT,
};

/* A % is printed as "byte" or "character". With "byte", each line of the legend fits 80 columns. */
static const struct {
    const char *name;
    const char *meaning;
} legend[TABLE_COUNT] = {
    [PMT] = {"pmt", "length of the longest border of the prefix that ends here"},
    [NEXT] = {"next", "the i to try after a mismatch here: -1, then pmt"},
    [F] = {"f", "the j to try after a mismatch here; 0: take the next text %"},
    [NEXT_KNUTH] = {"next_knuth", "like f, but never tries the % that has just failed"},
    [Z] = {"z", "how many %s from here on match the start of the pattern"},
    [PREFIX_COUNTS] = {"prefix_counts", "how often the prefix that ends here occurs"},
    [SHORT_BORDERS] = {"short_borders", "how many non-empty borders fit in half of that prefix"},
    [BORDERS] = {"borders", "the length of each border of the whole pattern"},
    [PERIODS] = {"periods", "each shift after which the pattern agrees with itself"},
    [REPEATS] = {"repeats", "the most copies of one string that make up the pattern"},
};

/* What textbooks call the tables. */
static const struct {
    enum table table;
    const char *english;
    const char *chinese;
} textbook_names[] = {
    {PMT, "prefix function, partial match table, lps", "部分匹配表, 前缀函数"},
    {NEXT, "next, where it begins with -1", "next 数组 (下标从 0 开始)"},
    {F, "next, where it begins with 0 1", "next 数组 (下标从 1 开始)"},
    {NEXT_KNUTH, "nextval; subtract 1 if it begins with -1", "nextval 数组"},
    {Z, "Z function; the next of extended KMP", "Z 函数, 扩展 KMP"},
};

/* The values of every table. NEXT is written and read as ptrdiff_t, since it begins with -1. */
struct tables {
    size_t *values[TABLE_COUNT];
    size_t count[TABLE_COUNT];
};

_Static_assert(sizeof(ptrdiff_t) == sizeof(size_t), "one array serves for either type");

/* The most entries that a table can have for a pattern of `length` symbols. */
static size_t most_entries(enum table table, size_t length)
{
    if (table == REPEATS) {
        return 1;
    }
    return table == NEXT ? length + 1 : length;
}

static bool allocate(struct tables *tables, size_t length)
{
    for (enum table table = PMT; table < TABLE_COUNT; table++) {
        tables->count[table] = most_entries(table, length);
        tables->values[table] = calloc(tables->count[table], sizeof(size_t));
        if (tables->values[table] == NULL) {
            return false;
        }
    }
    return true;
}

/* Returns false when memory runs out. */
static bool compute(struct tables *tables, const uint8_t *pattern, size_t length)
{
    size_t **values = tables->values;
    kmp_table_pmt(pattern, length, values[PMT]);
    kmp_table_f(pattern, length, values[F]);
    kmp_table_next_knuth(pattern, length, values[NEXT_KNUTH]);
    kmp_table_z(pattern, length, values[Z]);
    return kmp_table_next(pattern, length, (ptrdiff_t *)values[NEXT]) == KMP_OK &&
           kmp_table_prefix_counts(pattern, length, values[PREFIX_COUNTS]) == KMP_OK &&
           kmp_table_short_borders(pattern, length, values[SHORT_BORDERS]) == KMP_OK &&
           kmp_table_borders(pattern, length, values[BORDERS], &tables->count[BORDERS]) == KMP_OK &&
           kmp_table_periods(pattern, length, values[PERIODS], &tables->count[PERIODS]) == KMP_OK &&
           kmp_table_repeats(pattern, length, values[REPEATS]) == KMP_OK;
}

static void print_json(FILE *out, const struct tables *tables)
{
    fputc('{', out);
    for (enum table table = PMT; table < REPEATS; table++) {
        fprintf(out, "\"%s\":[", legend[table].name);
        for (size_t i = 0; i < tables->count[table]; i++) {
            fprintf(out, "%s%td", i > 0 ? "," : "", (ptrdiff_t)tables->values[table][i]);
        }
        fputs("],", out);
    }
    fprintf(out, "\"%s\":%zu}\n", legend[REPEATS].name, tables->values[REPEATS][0]);
}

static void print_row(struct grid *grid, const struct tables *tables, enum table table)
{
    if (grid->first < tables->count[table]) {
        grid_number_row(grid, legend[table].name, tables->values[table], tables->count[table]);
    }
}

static void print_legend(FILE *out, int margin, const char *unit, bool utf8)
{
    fputs("\nA border is a proper prefix that is also a suffix: ab in abcab. After a\n"
          "mismatch, KMP keeps a border of what has matched and never backs up in the text.\n\n",
          out);
    for (enum table table = PMT; table < TABLE_COUNT; table++) {
        const char *meaning = legend[table].meaning;
        const char *mark = strchr(meaning, '%');
        fprintf(out, "%-*s ", margin, legend[table].name);
        if (mark != NULL) {
            fprintf(out, "%.*s%s%s\n", (int)(mark - meaning), meaning, unit, mark + 1);
        } else {
            fprintf(out, "%s\n", meaning);
        }
    }
    fputs("\nIn textbooks:\n", out);
    for (size_t i = 0; i < LENGTH_OF(textbook_names); i++) {
        fprintf(out, "%-*s %s%s%s\n", margin, legend[textbook_names[i].table].name,
                textbook_names[i].english, utf8 ? "; " : "", utf8 ? textbook_names[i].chinese : "");
    }
}

static void print_text(FILE *out, const struct tables *tables, const struct symbols *pattern,
                       struct explain_style style)
{
    const size_t length = pattern->count;
    struct grid blank = grid_make(out, style, legend[PREFIX_COUNTS].name, length);
    grid_fit(&blank, pattern, 1);
    for (struct grid grid = blank; grid_next_block(&grid, tables->count[NEXT]);) {
        grid_index_row(&grid, "i (from 0)", 0, tables->count[NEXT]);
        if (grid.first < length) {
            grid_index_row(&grid, "j (from 1)", 1, length);
            grid_symbol_row(&grid, "pattern", pattern);
        }
        for (enum table table = PMT; table < BORDERS; table++) {
            print_row(&grid, tables, table);
        }
        fputc('\n', out);
    }
    for (enum table table = BORDERS; table < TABLE_COUNT; table++) {
        for (struct grid grid = blank; grid_next_block(&grid, tables->count[table]);) {
            print_row(&grid, tables, table);
        }
    }
    print_legend(out, (int)blank.margin, symbols_unit(pattern), style.utf8);
}

kmp_status explain_print(FILE *out, const struct symbols *pattern, struct explain_style style)
{
    const size_t length = pattern->count;
    struct tables tables = {0};
    const bool ready = allocate(&tables, length) && compute(&tables, pattern->codes, length);
    if (ready && style.json) {
        print_json(out, &tables);
    } else if (ready) {
        print_text(out, &tables, pattern, style);
    }
    for (enum table table = PMT; table < TABLE_COUNT; table++) {
        free(tables.values[table]);
    }
    return ready ? KMP_OK : KMP_ERROR_MEMORY;
}
