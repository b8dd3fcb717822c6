#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/platform.h"
#include "input/source.h"
#include "search/searcher.h"

/* Files that lie together are usually cached alike; but for one this large, trying is cheap. */
enum { ALWAYS_TRY_MAPPING_SIZE = 64 << 20 };

#define MAX_ARCHIVE_DEPTH  8
#define QUOTE_TOKEN(token) #token
#define QUOTE(macro)       QUOTE_TOKEN(macro)

/* An input, and how the search came to it. */
struct subject {
    struct input input;
    bool only_as_archive;
    unsigned depth; /* how many archives it lies in */
};

static void report_error(const struct batch_search *batch, const char *name, const char *reason)
{
    spool_add(&batch->output->spool,
              (struct directive){.kind = DIRECTIVE_ERROR, .name = name, .reason = reason});
}

/* Before anything that may block: shows all earlier results. Returns false if the search is over.
 */
static bool prepare_to_wait(const struct batch_search *batch)
{
    if (!ordered_output_drain(batch->output)) {
        return false;
    }
    stdout_flush(&batch->searcher->request->console->out);
    return true;
}

static struct input_result start_result(const struct batch_search *batch)
{
    batch->searcher->workers[batch->worker].traits = (struct text_traits){0};
    const bool is_timed = batch->searcher->request->sink->is_timed;
    return (struct input_result){.totals = {.inputs = 1, .nanoseconds = is_timed ? clock_now() : 0},
                                 .nul_offset = NOWHERE};
}

static void add_hint(const struct batch_search *batch, const struct hint *hint, const char *name)
{
    if (hint != NULL) {
        spool_add(&batch->output->spool, (struct directive){DIRECTIVE_HINT, hint, .name = name});
    }
}

static void give_hints(const struct batch_search *batch, const char *name,
                       struct searched_input *searched, const struct input_result *result)
{
    const struct hint_context *context = &batch->searcher->hints;
    const struct worker *worker = &batch->searcher->workers[batch->worker];
    searched->traits = worker->traits;
    const struct hint *hint = hint_for_input(context, worker->scratch.finder, searched);
    add_hint(batch, hint, name);
    /* An input that is no text is no table either. */
    if (context->settings.examines_inputs && (hint == NULL || searched->matched)) {
        add_hint(batch, hint_for_table(&context->plan->selection.records, result->shape), name);
    }
}

/* `searched` need not say whether the input matched. */
static void finish(const struct batch_search *batch, const struct input *input,
                   struct input_result *result, const char *error, struct searched_input *searched)
{
    const struct searcher *searcher = batch->searcher;
    const struct sink *sink = searcher->request->sink;
    struct spool *spool = &batch->output->spool;
    struct totals *totals = &result->totals;
    totals->inputs_with_results = totals->results > 0;
    totals->inputs_with_lines = totals->counts.lines > 0;
    totals->nanoseconds = sink->is_timed ? clock_now() - totals->nanoseconds : 0;
    searched->named = input->named;
    searched->matched = totals->results > 0;
    if (error != NULL) {
        report_error(batch, input->name, error);
    }
    if (error == NULL || result->is_malformed) {
        give_hints(batch, input->name, searched, result);
    }
    add_hint(batch, hint_for_results(result), input->name);
    if (sink->end != NULL) {
        const struct printer printer = printer_make(searcher->request->format, input, spool);
        sink->end(&printer, result);
    }
    totals_add(batch->totals, totals);
}

static bool is_output(const struct searcher *searcher, const struct stat *status)
{
    const struct stat *output = searcher->request->settings->output;
    return output != NULL && output->st_dev == status->st_dev && output->st_ino == status->st_ino;
}

/* Searches a file if it is one chunk of plain bytes, with as few system calls as can be. */
static bool try_small_file(const struct batch_search *batch, const struct entry *entry, int fd)
{
    const struct searcher *searcher = batch->searcher;
    const struct search_request *request = searcher->request;
    uint8_t *data = searcher->workers[batch->worker].small_file;
    size_t length = 0;
    struct stat status;
    if (entry_may_block(entry) || entry->size >= SMALL_FILE_SIZE ||
        request->input->access == ACCESS_MAP ||
        (request->settings->output != NULL &&
         (fstat(fd, &status) != 0 || is_output(searcher, &status))) ||
        !read_small_file(fd, data, min_size(searcher->plan->chunking.size, SMALL_FILE_SIZE),
                         &length) ||
        !input_is_plain(request->input, (kmp_bytes){data, length}, (kmp_bytes){data, length})) {
        return false;
    }
    if (entry->only_as_archive) {
        batch->totals->inputs_excluded++;
        return true;
    }
    const struct input input = {entry->path, entry->named, length};
    struct input_result result = start_result(batch);
    const char *error = search_text(batch, &input, (kmp_bytes){data, length}, &result);
    finish(batch, &input, &result, error, &(struct searched_input){.head = {data, length}});
    return true;
}

static struct searched_input describe_source(const struct source *source)
{
    struct searched_input searched = {.head = buffer_bytes(source_head(source)),
                                      .encoding = source_encoding(source)};
    if (searched.encoding != NULL) {
        searched.undecoded = buffer_bytes(source_undecoded_head(source));
        searched.has_undecodable = source_has_undecodable(source);
    }
    return searched;
}

/* Leaves standard input where the next process to read it expects it. */
static void position_stdin(const struct batch_search *batch, const struct source *source)
{
    const struct searcher *searcher = batch->searcher;
    const struct search_settings *settings = searcher->request->settings;
    const struct input_state *state = &searcher->workers[batch->worker].selector->state;
    if ((state->done && !settings->positions_stdin) || !prepare_to_wait(batch)) {
        return;
    }
    const int error = state->count >= searcher->plan->selection.max_count
                          ? source_leave_at(source, state->result_end)
                          : source_leave_at_end(source);
    if (error != 0) {
        report_error(batch, settings->stdin_name, strerror(error));
    }
}

/* Archives hold archives, to MAX_ARCHIVE_DEPTH. NOLINTBEGIN(misc-no-recursion) */

static struct totals search_contents(const struct batch_search *batch, struct subject subject,
                                     struct source *source);

static void search_member(const struct batch_search *batch, struct subject archive,
                          const struct source *parent, const struct archive_member *member)
{
    const struct search_request *request = batch->searcher->request;
    struct buffer name = {0};
    if (!buffer_set_tail(&name, 0, archive.input.name) ||
        !buffer_set_tail(&name, name.length, "{") ||
        !buffer_set_tail(&name, name.length, member->path) || !buffer_reserve(&name, sizeof "}")) {
        report_error(batch, archive.input.name, strerror(ENOMEM));
        buffer_free(&name);
        return;
    }
    const enum glob_verdict verdict =
        walk_decide_member(request->walk, (char *)name.data + name.length - strlen(member->path));
    buffer_set_tail(&name, name.length, "}");
    if (verdict == GLOB_EXCLUDED) {
        batch->totals->inputs_excluded++;
    } else {
        const struct subject subject = {{buffer_string(&name), false, member->size},
                                        verdict == GLOB_UNMATCHED,
                                        archive.depth + 1};
        struct source source;
        source_open_member(&source, parent, member->reader, request->input,
                           batch->searcher->plan->input_chunking);
        search_contents(batch, subject, &source);
        source_close(&source);
    }
    buffer_free(&name);
}

static void search_archive(const struct batch_search *batch, struct subject subject,
                           const struct source *source, const struct archive_input *bytes)
{
    const char *error = "archives are nested deeper than the limit of " QUOTE(MAX_ARCHIVE_DEPTH);
    struct archive_reader *reader =
        subject.depth < MAX_ARCHIVE_DEPTH
            ? archive_reader_open(bytes, batch->searcher->request->input->libraries, &error)
            : NULL;
    if (reader == NULL) {
        report_error(batch, subject.input.name, error);
        return;
    }
    struct archive_member member;
    for (enum member_status next;
         !batch_is_done(batch) &&
         (next = archive_reader_next(reader, &member, &error)) != MEMBER_END;) {
        if (next == MEMBER_DAMAGED) {
            report_error(batch, subject.input.name, error);
        } else if (member.reader != NULL) {
            search_member(batch, subject, source, &member);
        }
        if (source->live) {
            prepare_to_wait(batch);
        } else {
            batch_try_to_show(batch);
        }
    }
    archive_reader_close(reader);
}

/* Returns the totals of a text, and none for an archive. */
static struct totals search_contents(const struct batch_search *batch, struct subject subject,
                                     struct source *source)
{
    struct archive_input bytes;
    if (source_is_archive(source, &bytes)) {
        search_archive(batch, subject, source, &bytes);
        return (struct totals){0};
    }
    if (subject.only_as_archive) {
        batch->totals->inputs_excluded++;
        return (struct totals){0};
    }
    struct input_result result = start_result(batch);
    const kmp_bytes head = buffer_bytes(source_head(source));
    const bool is_stdin = source->fd == STDIN_FILENO;
    const bool is_whole = !is_stdin && source_is_all_in_head(source) &&
                          head.length <= batch->searcher->plan->chunking.size;
    const char *error = is_whole ? search_text(batch, &subject.input, head, &result)
                                 : search_source(batch, &subject.input, source, &result);
    struct searched_input searched = describe_source(source);
    finish(batch, &subject.input, &result, error, &searched);
    if (is_stdin && error == NULL) {
        position_stdin(batch, source);
    }
    return result.totals;
}

/* NOLINTEND(misc-no-recursion) */

static void search_file(const struct batch_search *batch, struct subject subject, int fd,
                        const struct stat *status)
{
    struct worker *worker = &batch->searcher->workers[batch->worker];
    struct input_settings settings = *batch->searcher->request->input;
    if (worker->avoids_mapping && status->st_size < ALWAYS_TRY_MAPPING_SIZE) {
        settings.access = ACCESS_READ;
    }
    subject.input.size = S_ISREG(status->st_mode) ? (uint64_t)status->st_size : NOWHERE;
    struct source source;
    source_open(&source, fd, status, &settings, batch->searcher->plan->input_chunking);
    const struct totals totals = search_contents(batch, subject, &source);
    if (settings.access == ACCESS_AUTO && source_is_mapped(&source)) {
        worker->avoids_mapping = totals.mapped_bytes < totals.bytes / 2;
    }
    source_close(&source);
}

static void search_descriptor(const struct batch_search *batch, struct subject subject, int fd)
{
    const struct input input = subject.input;
    const struct searcher *searcher = batch->searcher;
    struct stat status;
    if (fstat(fd, &status) != 0) {
        report_error(batch, input.name, strerror(errno));
    } else if (is_output(searcher, &status)) {
        report_error(batch, input.name, "input file is also the output");
    } else if (fd != STDIN_FILENO && S_ISDIR(status.st_mode) && searcher->plan->limit > 0) {
        struct input_result result = start_result(batch);
        finish(batch, &input, &result, "Is a directory; -r searches directories",
               &(struct searched_input){0});
    } else if (fd == STDIN_FILENO ||
               !walk_skips_device(searcher->request->walk, status.st_mode, input.named)) {
        /* The walk could not see a device that is mounted over a file. */
        search_file(batch, subject, fd, &status);
    }
}

/* Returns a descriptor, or -1 with errno set. */
static int open_entry(const struct batch_search *batch, const struct entry *entry)
{
    const bool follow = entry->named || batch->searcher->request->walk->follow;
    const int flags = O_RDONLY | O_CLOEXEC | O_NOCTTY | (follow ? 0 : O_NOFOLLOW);
    /* A regular file may have been replaced by a FIFO since it was listed. If it says that it would
     * block, it is no FIFO, but leased to another process. */
    bool waits = entry->kind != ENTRY_REGULAR;
    for (;;) {
        const int fd = openat(entry->directory_fd, entry->path + entry->name_offset,
                              waits ? flags : flags | O_NONBLOCK);
        if (fd < 0 && errno == EWOULDBLOCK && !waits && prepare_to_wait(batch)) {
            waits = true;
        } else if (fd >= 0 || errno != EINTR) {
            return fd;
        }
    }
}

static void open_and_search(const struct batch_search *batch, const struct entry *entry)
{
    const int fd = open_entry(batch, entry);
    if (fd < 0) {
        report_error(batch, entry->path, strerror(errno));
        return;
    }
    if (!try_small_file(batch, entry, fd)) {
        search_descriptor(
            batch,
            (struct subject){{entry->path, entry->named, NOWHERE}, entry->only_as_archive, 0}, fd);
    }
    close(fd);
}

void search_entry(const struct batch_search *batch, const struct entry *entry)
{
    if (entry_may_block(entry) && !prepare_to_wait(batch)) {
        return;
    }
    if (entry->kind == ENTRY_ERROR) {
        report_error(batch, entry->path, strerror(entry->error));
    } else if (entry->kind == ENTRY_LOOP) {
        spool_add(&batch->output->spool, (struct directive){.kind = DIRECTIVE_WARNING,
                                                            .name = entry->path,
                                                            .reason = WALK_LOOP});
    } else if (entry->kind == ENTRY_STDIN) {
        search_descriptor(batch,
                          (struct subject){.input = {batch->searcher->request->settings->stdin_name,
                                                     true, NOWHERE}},
                          STDIN_FILENO);
    } else {
        open_and_search(batch, entry);
    }
}
