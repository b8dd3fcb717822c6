#include "search/inputs.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/platform.h"
#include "input/decode/decoder.h"
#include "search/chunks.h"

/* Neighbouring files are usually cached alike, so a worker stops mapping files after one mapping
 * was slow. A file of this size is mapped all the same, since the trial is a small part of its
 * search. */
enum { ALWAYS_TRY_MAPPING_SIZE = 64 << 20 };

#define MAX_ARCHIVE_DEPTH  8
#define QUOTE_TOKEN(token) #token
#define QUOTE(macro)       QUOTE_TOKEN(macro)

static void report_error(struct worker *worker, const char *name, const char *reason)
{
    worker->error_count++;
    spool_add(&worker->output->spool,
              (struct directive){.kind = DIRECTIVE_ERROR, .name = name, .reason = reason});
}

static void report_warning(struct worker *worker, const char *name, const char *reason)
{
    if (reason != NULL) {
        spool_add(&worker->output->spool,
                  (struct directive){DIRECTIVE_WARNING, .name = name, .reason = reason});
    }
}

/* Shows all earlier results, before a call that may block. Returns false if the search is over. */
static bool prepare_to_wait(struct worker *worker)
{
    if (!ordered_output_drain(worker->output)) {
        return false;
    }
    console_flush(worker->searcher->console);
    return true;
}

/* Until report_input, `nanoseconds` holds the time at which the search began. */
static struct input_result start_result(struct worker *worker)
{
    worker->traits = (struct text_traits){0};
    const bool is_timed = worker->searcher->settings->sink->is_timed;
    return (struct input_result){.totals = {.inputs = 1, .nanoseconds = is_timed ? clock_now() : 0},
                                 .nul_offset = NOWHERE};
}

static void add_hint(struct worker *worker, const struct hint *hint, const char *name)
{
    if (hint != NULL) {
        spool_add(&worker->output->spool, (struct directive){DIRECTIVE_HINT, hint, .name = name});
    }
}

static void add_record_hints(struct worker *worker, const char *name,
                             const struct record_hints *hints)
{
    enum { MOST_QUOTED = FILENAME_MAX / 3 };
    char place[FILENAME_MAX];
    if (hints->field.length > 0) {
        snprintf(place, sizeof place, "%.*s: %.*s", MOST_QUOTED, name,
                 (int)min_size(hints->field.length, MOST_QUOTED), (const char *)hints->field.data);
    }
    add_hint(worker, hints->layout, hints->field.length > 0 ? place : name);
    if (hints->misfit != NULL) {
        snprintf(place, sizeof place, "%.*s: line %" PRIu64, MOST_QUOTED, name, hints->misfit_line);
        add_hint(worker, hints->misfit, place);
    }
}

static void add_input_hints(struct worker *worker, const struct input *input,
                            struct searched_input *searched, const struct input_result *result)
{
    const struct hint_context *context = &worker->searcher->hints;
    searched->named = input->named;
    searched->matched = result->totals.results > 0;
    searched->traits = worker->traits;
    const struct hint *hint = hint_for_input(context, worker->scratch.finder, searched);
    add_hint(worker, hint, input->name);
    add_hint(worker, hint_for_forms(context, &worker->probe, searched), input->name);
    /* If the input has no match and a hint already says why, as that it is compressed, hints about
     * its records would only mislead. */
    if (context->settings->examines_inputs && (hint == NULL || searched->matched)) {
        add_record_hints(worker, input->name, &result->record_hints);
    }
}

/* Prints what follows the results of an input, and adds up its totals. `searched` describes its
 * text, for the hints. */
static void report_input(struct worker *worker, const struct input *input,
                         struct input_result *result, const char *error,
                         struct searched_input *searched)
{
    const struct searcher *searcher = worker->searcher;
    const struct sink *sink = searcher->settings->sink;
    struct totals *totals = &result->totals;
    totals->inputs_with_results = totals->results > 0;
    totals->inputs_with_lines = totals->counts.lines > 0;
    totals->nanoseconds = sink->is_timed ? clock_now() - totals->nanoseconds : 0;
    if (error != NULL) {
        report_error(worker, input->name, error);
    }
    if (error == NULL || result->is_malformed) {
        add_input_hints(worker, input, searched, result);
    }
    add_hint(worker, hint_for_results(result), input->name);
    if (sink->end != NULL && (!input->is_unnamed_part || totals->results > 0)) {
        const struct printer printer =
            printer_make(searcher->settings->format, &worker->output->spool, input->name,
                         input->named, input->size);
        sink->end(&printer, result);
    }
    totals_add(worker->totals, totals);
}

static bool is_output(const struct searcher *searcher, const struct stat *status)
{
    const struct stat *output = searcher->settings->output;
    return output != NULL && output->st_dev == status->st_dev && output->st_ino == status->st_ino;
}

static bool may_be_output(const struct searcher *searcher, int fd)
{
    if (searcher->settings->output == NULL) {
        return false;
    }
    struct stat status;
    return fstat(fd, &status) != 0 || is_output(searcher, &status);
}

/* Searches a file if it is one chunk of plain bytes, with as few system calls as can be. Returns
 * false if the file must be searched in the usual way. */
static bool try_small_file(struct worker *worker, const struct entry *entry, int fd)
{
    const struct searcher *searcher = worker->searcher;
    uint8_t *data = worker->small_file;
    size_t length = 0;
    if (entry_may_block(entry) || entry->size >= SMALL_FILE_SIZE ||
        searcher->settings->input->access == ACCESS_MAP || may_be_output(searcher, fd)) {
        return false;
    }
    const size_t room = min_size(searcher->plan->chunking.size, SMALL_FILE_SIZE);
    if (!read_small_file(fd, data, room, &length)) {
        return false;
    }
    const kmp_bytes text = {data, length};
    if (!input_is_plain(searcher->settings->input, text, text)) {
        return false;
    }
    if (entry->only_as_archive) {
        add_hint(worker, hint_for_skipped(&searcher->hints, text), entry->path);
        worker->totals->inputs_excluded++;
        return true;
    }
    const struct input input = {.name = entry->path, .named = entry->named, .size = length};
    struct input_result result = start_result(worker);
    const char *error = search_text(worker, &input, text, &result);
    report_input(worker, &input, &result, error,
                 &(struct searched_input){.head = text, .tail = text});
    return true;
}

static struct searched_input describe_source(struct source *source, bool has_ended)
{
    const struct reader_stack *stack = &source->stack;
    struct searched_input searched = {.head = source->head,
                                      .tail = has_ended ? source_tail(source) : NO_BYTES};
    searched.hides_archive = !source->random_access && reader_stack_hides_archive(stack);
    if (stack->decoder != NULL) {
        searched.encoding = stack->encoding;
        searched.undecoded = buffer_bytes(&stack->top[-1].head); /* the level below the decoder */
        searched.has_undecodable = decoder_has_replaced(stack->decoder);
    }
    return searched;
}

/* Leaves standard input where the next process to read it expects it. */
static void position_stdin(struct worker *worker, const struct source *source)
{
    const struct searcher *searcher = worker->searcher;
    const struct search_settings *settings = searcher->settings;
    const struct input_state *state = &worker->selector->state;
    if ((state->done && !settings->positions_stdin) || !prepare_to_wait(worker)) {
        return;
    }
    const char *error = state->count >= searcher->plan->selection.max_count
                            ? source_leave_at(source, state->result_end)
                            : source_leave_at_end(source);
    if (error != NULL) {
        report_error(worker, settings->stdin_name, error);
    }
}

/* Archives may nest, up to MAX_ARCHIVE_DEPTH. NOLINTBEGIN(misc-no-recursion) */

static struct totals search_contents(struct worker *worker, struct input input,
                                     struct source *source);

/* An archive that is being searched. */
struct open_archive {
    struct input input;
    const struct source *source;
    /* the globs include the archive, and so each member that they do not exclude */
    bool is_selected;
};

/* What the globs say of a member's path. In an archive that `is_selected`, a path that no glob
 * matches is included. */
static enum glob_verdict decide(const struct worker *worker, const char *path, bool is_selected)
{
    char *copy = strdup(path);
    const enum glob_verdict verdict =
        copy != NULL ? walk_decide_member(worker->searcher->settings->walk, copy) : GLOB_INCLUDED;
    free(copy);
    return is_selected && verdict == GLOB_UNMATCHED ? GLOB_INCLUDED : verdict;
}

/* Appends `part` in braces, unless it is NULL. Returns false if memory runs out. */
static bool append_part(const struct worker *worker, struct buffer *name, const char *part)
{
    if (part == NULL) {
        return true;
    }
    if (!buffer_append_string(name, "{")) {
        return false;
    }
    const bool has_room = worker->searcher->settings->escapes_members
                              ? buffer_append_printable(name, part)
                              : buffer_append_string(name, part);
    return has_room && buffer_append_string(name, "}");
}

/* Searches a member under the name ARCHIVE{PATH}, if the globs allow it. */
static void search_member(struct worker *worker, const struct open_archive *archive,
                          const struct archive_member *member)
{
    const struct searcher *searcher = worker->searcher;
    enum glob_verdict verdict = archive->is_selected ? GLOB_INCLUDED : GLOB_UNMATCHED;
    if (member->path != NULL) {
        verdict = decide(worker, member->path, archive->is_selected);
    }
    struct buffer name = {0};
    if (!buffer_append_string(&name, archive->input.name) ||
        !append_part(worker, &name, member->part) || !append_part(worker, &name, member->path)) {
        report_error(worker, archive->input.name, strerror(ENOMEM));
    } else if (member->reader != NULL && verdict != GLOB_EXCLUDED) {
        const struct input input = {.name = buffer_string(&name),
                                    .size = member->size,
                                    .only_as_archive = verdict == GLOB_UNMATCHED,
                                    .depth = archive->input.depth + 1,
                                    .is_unnamed_part = member->path == NULL};
        struct source source;
        source_open_member(&source, archive->source, member->reader, searcher->settings->input,
                           searcher->plan->input_chunking);
        search_contents(worker, input, &source);
        source_close(&source);
    } else if (member->reader != NULL) {
        worker->totals->inputs_excluded++;
    }
    if (member->link != NULL) {
        const bool has_link = decide(worker, member->link, archive->is_selected) == GLOB_INCLUDED;
        add_hint(worker,
                 hint_for_hard_link(member->reader != NULL, verdict == GLOB_INCLUDED, has_link),
                 archive->input.name);
    }
    buffer_free(&name);
}

static void search_archive(struct worker *worker, struct input input, const struct source *source,
                           const struct archive_input *archive)
{
    const struct searcher *searcher = worker->searcher;
    const char *error = "archives are nested deeper than the limit of " QUOTE(MAX_ARCHIVE_DEPTH);
    struct archive_reader *reader =
        input.depth < MAX_ARCHIVE_DEPTH
            ? archive_reader_open(archive, searcher->settings->input->libraries, &error)
            : NULL;
    if (reader == NULL) {
        report_error(worker, input.name, error);
        return;
    }
    const bool is_selected =
        input.named ? decide(worker, input.name, false) == GLOB_INCLUDED : !input.only_as_archive;
    const struct open_archive open = {.input = input, .source = source, .is_selected = is_selected};
    add_hint(worker, hint_for_archive(archive->format, source->head), input.name);
    struct archive_member member;
    while (!batch_is_done(worker)) {
        const enum member_status next = archive_reader_next(reader, &member, &error);
        if (next == MEMBER_END) {
            break;
        }
        if (next == MEMBER_DAMAGED) {
            report_error(worker, input.name, error);
        } else if (next == MEMBER_DOUBTFUL) {
            report_warning(worker, input.name, error);
        } else if (member.reader != NULL || member.link != NULL) {
            const uint64_t errors_before = worker->error_count;
            search_member(worker, &open, &member);
            /* The search of the member may already have reported the archive's failure. */
            if (archive_reader_failure(reader) != NULL && worker->error_count == errors_before &&
                !batch_is_done(worker)) {
                report_error(worker, input.name, archive_reader_failure(reader));
            }
        }
        if (source->live) {
            prepare_to_wait(worker);
        } else if (ordered_output_try_drain(worker->output)) {
            console_advance(searcher->console, searcher->totals.bytes + worker->totals->bytes,
                            false);
        }
    }
    archive_reader_close(reader);
}

/* Searches the text of a source, and returns its totals. If the source is an archive, this searches
 * the members and returns zeros. */
static struct totals search_contents(struct worker *worker, struct input input,
                                     struct source *source)
{
    struct archive_input archive;
    if (source_is_archive(source, &archive) ||
        (input.only_as_archive && source_has_archive_next(source, &archive))) {
        search_archive(worker, input, source, &archive);
        return (struct totals){0};
    }
    if (input.only_as_archive) {
        add_hint(worker, hint_for_skipped(&worker->searcher->hints, source->head), input.name);
        worker->totals->inputs_excluded++;
        return (struct totals){0};
    }
    struct input_result result = start_result(worker);
    const bool is_stdin = source->part.fd == STDIN_FILENO;
    const bool is_whole = !is_stdin && source_is_all_in_head(source) &&
                          source->head.length <= worker->searcher->plan->chunking.size;
    const char *error = is_whole ? search_text(worker, &input, source->head, &result)
                                 : search_source(worker, &input, source, &result);
    const bool has_ended = error == NULL && (is_whole || !worker->selector->state.done);
    report_warning(worker, input.name, has_ended ? reader_stack_warning(&source->stack) : NULL);
    struct searched_input searched =
        describe_source(source, has_ended && worker->searcher->hints.settings->examines_inputs);
    const bool quits = worker->searcher->settings->quits_at_match && result.totals.results > 0;
    const bool has_archive = error == NULL && !quits && source_has_archive_next(source, &archive);
    input.is_unnamed_part |= has_archive;
    report_input(worker, &input, &result, error, &searched);
    if (has_archive) {
        search_archive(worker, input, source, &archive);
    } else if (is_stdin && error == NULL) {
        position_stdin(worker, source);
    }
    return result.totals;
}

/* NOLINTEND(misc-no-recursion) */

static void search_file(struct worker *worker, struct input input, int fd,
                        const struct stat *status)
{
    const struct input_settings *settings = worker->searcher->settings->input;
    const bool only_reads = worker->avoids_mapping && status->st_size < ALWAYS_TRY_MAPPING_SIZE;
    const enum access_method access = only_reads ? ACCESS_READ : settings->access;
    input.size = S_ISREG(status->st_mode) ? (uint64_t)status->st_size : NOWHERE;
    struct source source;
    source_open(&source, fd, status, access, settings, worker->searcher->plan->input_chunking);
    const struct totals totals = search_contents(worker, input, &source);
    if (access == ACCESS_AUTO && source.file.mapping.data != NULL) {
        worker->avoids_mapping = totals.mapped_bytes < totals.bytes / 2;
    }
    source_close(&source);
}

/* Searches an open file, unless it is of a kind that must not be searched. */
static void search_descriptor(struct worker *worker, struct input input, int fd)
{
    const struct searcher *searcher = worker->searcher;
    struct stat status;
    if (fstat(fd, &status) != 0) {
        report_error(worker, input.name, strerror(errno));
    } else if (is_output(searcher, &status)) {
        report_error(worker, input.name, "input file is also the output");
    } else if (fd != STDIN_FILENO && S_ISDIR(status.st_mode) && searcher->plan->limit > 0) {
        struct input_result result = start_result(worker);
        report_input(worker, &input, &result, "Is a directory; -r searches directories",
                     &(struct searched_input){0});
    } else if (fd == STDIN_FILENO ||
               !walk_skips_device(searcher->settings->walk, status.st_mode, input.named)) {
        /* The walk could not see a device that is mounted over a file. */
        search_file(worker, input, fd, &status);
    }
}

/* Returns a descriptor, or -1 with errno set. */
static int open_entry(struct worker *worker, const struct entry *entry)
{
    /* A regular file that would block is leased to another process, and is worth the wait. */
    bool waits = entry->kind != ENTRY_REGULAR;
    for (;;) {
        const int fd = entry_open(worker->searcher->settings->walk, entry, waits);
        if (fd < 0 && errno == EWOULDBLOCK && !waits && prepare_to_wait(worker)) {
            waits = true;
        } else if (fd >= 0 || errno != EINTR) {
            return fd;
        }
    }
}

void search_entry(struct worker *worker, const struct entry *entry)
{
    if (entry_may_block(entry) && !prepare_to_wait(worker)) {
        return;
    }
    struct input input = {.name = entry->path,
                          .named = entry->named,
                          .size = NOWHERE,
                          .only_as_archive = entry->only_as_archive};
    if (entry->kind == ENTRY_ERROR) {
        report_error(worker, input.name, strerror(entry->error));
    } else if (entry->kind == ENTRY_LOOP) {
        report_warning(worker, input.name, WALK_LOOP);
    } else if (entry->kind == ENTRY_STDIN) {
        input = (struct input){
            .name = worker->searcher->settings->stdin_name, .named = true, .size = NOWHERE};
        search_descriptor(worker, input, STDIN_FILENO);
    } else {
        const int fd = open_entry(worker, entry);
        if (fd < 0) {
            report_error(worker, input.name, strerror(errno));
            return;
        }
        if (!try_small_file(worker, entry, fd)) {
            search_descriptor(worker, input, fd);
        }
        close(fd);
    }
}
