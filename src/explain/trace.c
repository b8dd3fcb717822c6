#include "explain/explain.h"

#include <assert.h>
#include <kmpgrep/tables.h>
#include <stdlib.h>

enum { LINE_SIZE = 160 };

/* One placing of the pattern under the text. */
struct alignment {
    size_t start;   /* 0-based */
    size_t known;   /* symbols taken as equal without a comparison */
    size_t matched; /* equal symbols, the known ones included */
    size_t shift;
};

/* The record of one search through the text. */
struct search {
    struct alignment alignments[TRACE_MAX_TEXT];
    size_t count;
    size_t comparisons;
    size_t matches;
};

/* All that --trace prints: the tables, and the searches by KMP and by the naive method. */
struct trace {
    struct trace_request request;
    size_t pattern_length;
    size_t text_length;
    const char *table_name;
    size_t pmt[TRACE_MAX_PATTERN];
    size_t table[TRACE_MAX_PATTERN]; /* f or next_knuth, by which a mismatch shifts */
    size_t extend[TRACE_MAX_TEXT];
    struct search kmp;
    struct search naive;
};

/* Sets the shift that KMP makes after an alignment. Returns how many symbols are then known. */
static size_t shift_kmp(const struct trace *trace, struct alignment *alignment)
{
    if (alignment->matched == trace->pattern_length) {
        const size_t border = trace->pmt[alignment->matched - 1];
        alignment->shift = alignment->matched - border;
        return border;
    }
    const size_t next = trace->table[alignment->matched];
    alignment->shift = alignment->matched + 1 - next;
    return next > 0 ? next - 1 : 0;
}

/* The number of pattern symbols up to the last one compared. */
static size_t compared_length(const struct trace *trace, const struct alignment *alignment)
{
    return min_size(alignment->matched + 1, trace->pattern_length);
}

/* Both searches stop where the pattern would overhang the text, so their totals compare fairly. */
static void run(const struct trace *trace, bool is_kmp, struct search *search)
{
    const size_t length = trace->pattern_length;
    size_t start = 0;
    size_t known = 0;
    while (start + length <= trace->text_length && search->matches < trace->request.max_matches) {
        size_t matched = known;
        while (matched < length && trace->request.pattern->codes[matched] ==
                                       trace->request.text->codes[start + matched]) {
            matched++;
        }
        struct alignment *alignment = &search->alignments[search->count++];
        *alignment =
            (struct alignment){.start = start, .known = known, .matched = matched, .shift = 1};
        search->comparisons += compared_length(trace, alignment) - known;
        if (matched == length) {
            search->matches++;
        }
        known = is_kmp ? shift_kmp(trace, alignment) : 0;
        start += alignment->shift;
    }
}

static void print_search_json(FILE *out, const char *name, const struct search *search)
{
    fprintf(out, "\"%s\":{\"alignments\":[", name);
    for (size_t i = 0; i < search->count; i++) {
        fprintf(out, "%s%zu", i > 0 ? "," : "", search->alignments[i].start + 1);
    }
    fprintf(out, "],\"comparisons\":%zu},", search->comparisons);
}

static void print_json(FILE *out, const struct trace *trace)
{
    fputc('{', out);
    print_search_json(out, "kmp", &trace->kmp);
    print_search_json(out, "naive", &trace->naive);
    fputs("\"extend\":[", out);
    for (size_t i = 0; i < trace->text_length; i++) {
        fprintf(out, "%s%zu", i > 0 ? "," : "", trace->extend[i]);
    }
    fputs("]}\n", out);
}

/* Says how an alignment ends and where its shift comes from. Returns the length of the note. */
static size_t describe(const struct trace *trace, const struct alignment *alignment,
                       char note[LINE_SIZE])
{
    const size_t j = compared_length(trace, alignment);
    const size_t entry = j - alignment->shift;
    if (alignment->matched == trace->pattern_length) {
        return (size_t)snprintf(note, LINE_SIZE, "match: pmt(%zu) = %zu, shift %zu", j, entry,
                                alignment->shift);
    }
    return (size_t)snprintf(note, LINE_SIZE, "T[%zu] != P[%zu]: %s(%zu) = %zu, shift %zu",
                            alignment->start + j, j, trace->table_name, j, entry, alignment->shift);
}

static bool notes_fit_beside(const struct grid *grid, const struct trace *trace)
{
    for (size_t i = 0; i < trace->kmp.count; i++) {
        char note[LINE_SIZE];
        if (!grid_has_room(grid, describe(trace, &trace->kmp.alignments[i], note))) {
            return false;
        }
    }
    return true;
}

/* Whether the last comparison of an alignment, and so its note, belongs to this block. */
static bool ends_in_block(const struct grid *grid, const struct trace *trace,
                          const struct alignment *alignment)
{
    const size_t end = alignment->start + compared_length(trace, alignment);
    return end > grid->first && end <= grid->end;
}

/* The brackets around symbol `index` of the pattern: round if it is known, square if it fails. */
static const char *brackets_at(const struct alignment *alignment, size_t index)
{
    if (index < alignment->known) {
        return "()";
    }
    return index == alignment->matched ? "[]" : "";
}

static void print_alignment(struct grid *grid, const struct trace *trace,
                            const struct alignment *alignment, bool with_note)
{
    char line[LINE_SIZE];
    snprintf(line, sizeof line, "at %zu", alignment->start + 1);
    grid_label(grid, line);
    for (size_t i = 0; i < trace->pattern_length; i++) {
        const bool is_reached = i <= alignment->matched;
        const kmp_bytes symbol = is_reached ? trace->request.pattern->items[i] : STRING_BYTES(".");
        grid_symbol(grid, alignment->start + i, symbol, brackets_at(alignment, i));
    }
    if (with_note) {
        describe(trace, alignment, line);
        grid_note(grid, line);
    }
    grid_end_row(grid);
}

static void print_notes_below(const struct grid *grid, const struct trace *trace)
{
    const char *gap = "\n";
    for (size_t i = 0; i < trace->kmp.count; i++) {
        const struct alignment *alignment = &trace->kmp.alignments[i];
        if (ends_in_block(grid, trace, alignment)) {
            char note[LINE_SIZE];
            describe(trace, alignment, note);
            fprintf(grid->out, "%sat %-*zu%s\n", gap, (int)grid->margin - 2, alignment->start + 1,
                    note);
            gap = "";
        }
    }
}

/* A stretch of the text, with every alignment that makes a comparison in it. */
static void print_block(struct grid *grid, const struct trace *trace)
{
    const bool beside = notes_fit_beside(grid, trace);
    grid_index_row(grid, "position", 1, trace->text_length);
    grid_symbol_row(grid, "text T", trace->request.text);
    for (size_t i = 0; i < trace->kmp.count; i++) {
        const struct alignment *alignment = &trace->kmp.alignments[i];
        if (alignment->start + alignment->known < grid->end &&
            alignment->start + compared_length(trace, alignment) > grid->first) {
            print_alignment(grid, trace, alignment,
                            beside && ends_in_block(grid, trace, alignment));
        }
    }
    grid_number_row(grid, "extend", trace->extend, trace->text_length);
    if (!beside) {
        print_notes_below(grid, trace);
    }
    fputc('\n', grid->out);
}

static void print_totals(FILE *out, const char *name, const struct search *search)
{
    fprintf(out, "%-10s  %10zu  %11zu  %7zu\n", name, search->count, search->comparisons,
            search->matches);
}

static void print_text(FILE *out, const struct trace *trace, struct explain_style style)
{
    const size_t length = trace->pattern_length;

    struct grid blank = grid_make(out, style, "next_knuth", max_size(length, trace->text_length));
    grid_fit(&blank, trace->request.pattern, 2);
    grid_fit(&blank, trace->request.text, 1);
    for (struct grid grid = blank; grid_next_block(&grid, length);) {
        grid_index_row(&grid, "j", 1, length);
        grid_symbol_row(&grid, "pattern P", trace->request.pattern);
        grid_number_row(&grid, "pmt", trace->pmt, length);
        grid_number_row(&grid, trace->table_name, trace->table, length);
        fputc('\n', out);
    }
    for (struct grid grid = blank; grid_next_block(&grid, trace->text_length);) {
        print_block(&grid, trace);
    }
    fputs("search      alignments  comparisons  matches\n", out);
    print_totals(out, "KMP", &trace->kmp);
    print_totals(out, "naive", &trace->naive);
    fprintf(out,
            "\n"
            "x equal   [x] mismatch   (x) known to be equal, not compared   . not reached\n"
            "When P[j] fails, P shifts by j - %s(j); after a match, by j - pmt(j).\n"
            "%s"
            "The naive search shifts by 1 and starts over. Both stop when P no longer fits.\n"
            "extend is how many %ss from each position on match the start of P.\n",
            trace->table_name,
            trace->request.by_plain_next ? "f is next counted from 1, as j is.\n" : "",
            symbols_unit(trace->request.pattern));
}

kmp_status trace_print(FILE *out, const struct trace_request *request, struct explain_style style,
                       bool *found)
{
    const uint8_t *pattern = request->pattern->codes;
    const size_t length = request->pattern->count;
    assert(length > 0 && length <= TRACE_MAX_PATTERN && request->text->count <= TRACE_MAX_TEXT);
    struct trace *trace = calloc(1, sizeof *trace);
    if (trace == NULL) {
        return KMP_ERROR_MEMORY;
    }
    trace->request = *request;
    trace->pattern_length = length;
    trace->text_length = request->text->count;
    trace->table_name = request->by_plain_next ? "f" : "next_knuth";
    kmp_table_pmt(pattern, length, trace->pmt);
    if (request->by_plain_next) {
        kmp_table_f(pattern, length, trace->table);
    } else {
        kmp_table_next_knuth(pattern, length, trace->table);
    }
    run(trace, true, &trace->kmp);
    run(trace, false, &trace->naive);
    *found = trace->kmp.matches > 0;
    const kmp_status status =
        kmp_table_extend(pattern, length, request->text->codes, trace->text_length, trace->extend);
    if (status == KMP_OK && style.json) {
        print_json(out, trace);
    } else if (status == KMP_OK) {
        print_text(out, trace, style);
    }
    free(trace);
    return status;
}
