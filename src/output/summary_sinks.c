/* The sinks that see only totals. */
#include <stdlib.h>

#include "output/printer.h"
#include "output/sinks.h"

static void print_count(struct sink *sink, const struct outcome *outcome)
{
    const struct printer *printer = (struct printer *)sink;
    printer_put_name_field(printer, ':');
    writer_put_number(printer->out, outcome->count, 0);
    writer_end_line(printer->out, '\n');
}

struct sink *count_sink_new(const struct format *format, struct console *console)
{
    struct sink *sink = printer_new(sizeof(struct printer), format, console);
    if (sink != NULL) {
        sink->end = print_count;
    }
    return sink;
}

struct name_sink {
    struct printer printer;
    bool with_results;
};

static void print_name(struct sink *sink, const struct outcome *outcome)
{
    const struct name_sink *self = (struct name_sink *)sink;
    const struct printer *printer = &self->printer;
    if ((outcome->count > 0) == self->with_results) {
        printer_put(printer, printer->format->palette.name, printer->name, printer->name_length);
        writer_end_line(printer->out, printer->format->nul_after_name ? '\0' : '\n');
    }
}

struct sink *name_sink_new(const struct format *format, struct console *console, bool with_results)
{
    struct name_sink *self = printer_new(sizeof *self, format, console);
    if (self == NULL) {
        return NULL;
    }
    self->printer.sink.end = print_name;
    self->with_results = with_results;
    return &self->printer.sink;
}

struct tally_sink {
    struct printer printer;
    const kmp_bytes *labels;
    size_t count;
};

static void print_tally(struct sink *sink, const uint64_t *tally)
{
    const struct tally_sink *self = (struct tally_sink *)sink;
    const struct printer *printer = &self->printer;
    for (size_t i = 0; i < self->count; i++) {
        writer_put_number(printer->out, tally[i], 0);
        writer_put_byte(printer->out, '\t');
        printer_put(printer, printer->format->palette.selected_match, self->labels[i].data,
                    self->labels[i].length);
        writer_end_line(printer->out, '\n');
    }
}

struct sink *tally_sink_new(const struct format *format, struct console *console,
                            const kmp_bytes *labels, size_t count)
{
    struct tally_sink *self = printer_new(sizeof *self, format, console);
    if (self == NULL) {
        return NULL;
    }
    self->printer.sink.finish = print_tally;
    self->labels = labels;
    self->count = count;
    return &self->printer.sink;
}

struct sink *quiet_sink_new(void)
{
    return calloc(1, sizeof(struct sink));
}
