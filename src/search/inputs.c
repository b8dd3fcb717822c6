#include "search/inputs.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/clock.h"
#include "input/small_file.h"

/* Files that lie together are usually cached alike; but for one this large, trying is cheap. */
enum { ALWAYS_WORTH_A_MAPPING = 64 << 20 };

#define DEEPEST_ARCHIVE    8
#define QUOTE_TOKEN(token) #token
#define QUOTE(macro)       QUOTE_TOKEN(macro)

/* An input, and how the search came to it. */
struct subject {
    struct input input;
    bool only_as_archive;
    unsigned depth; /* how many archives it lies in */
};

static void complain(const struct station *station, const char *name, const char *reason)
{
    spool_note(&station->outlet->spool,
               (struct note){.kind = NOTE_ERROR, .name = name, .reason = reason});
}

/* Before anything that may block: shows all earlier results. Returns false if the search is over.
 */
static bool prepare_to_wait(const struct station *station)
{
    if (!outlet_drain(station->outlet)) {
        return false;
    }
    stdout_flush(&station->searcher->request->console->out);
    return true;
}

static struct outcome start_outcome(const struct station *station)
{
    station->searcher->workers[station->worker].traits = (struct text_traits){0};
    const bool is_timed = station->searcher->request->sink->is_timed;
    return (struct outcome){.totals = {.inputs = 1, .nanoseconds = is_timed ? clock_now() : 0},
                            .nul_offset = NOWHERE};
}

static void note_hint(const struct station *station, const struct hint *hint, const char *name)
{
    if (hint != NULL) {
        spool_note(&station->outlet->spool, (struct note){NOTE_HINT, hint, .name = name});
    }
}

static void give_hints(const struct station *station, const char *name,
                       struct searched_input *searched, const struct outcome *outcome)
{
    const struct hint_context *context = &station->searcher->hints;
    const struct worker *worker = &station->searcher->workers[station->worker];
    searched->traits = worker->traits;
    const struct hint *hint = hint_for_input(context, worker->toolkit.finder, searched);
    note_hint(station, hint, name);
    /* An input that is no text is no table either. */
    if (context->settings.examines_inputs && (hint == NULL || searched->matched)) {
        note_hint(station, hint_for_table(&context->plan->selection.records, outcome->shape), name);
    }
}

/* `searched` need not say whether the input matched. */
static void finish(const struct station *station, const struct input *input,
                   struct outcome *outcome, const char *error, struct searched_input *searched)
{
    const struct searcher *searcher = station->searcher;
    const struct sink *sink = searcher->request->sink;
    struct spool *spool = &station->outlet->spool;
    struct totals *totals = &outcome->totals;
    totals->inputs_with_results = totals->results > 0;
    totals->inputs_with_lines = totals->yield.lines > 0;
    totals->nanoseconds = sink->is_timed ? clock_now() - totals->nanoseconds : 0;
    searched->named = input->named;
    searched->matched = totals->results > 0;
    if (error != NULL) {
        complain(station, input->name, error);
    }
    if (error == NULL || outcome->is_malformed) {
        give_hints(station, input->name, searched, outcome);
    }
    note_hint(station, hint_for_results(outcome), input->name);
    if (sink->end != NULL) {
        const struct page page = page_make(searcher->request->format, input, spool);
        sink->end(&page, outcome);
    }
    totals_add(station->totals, totals);
}

static bool is_output(const struct searcher *searcher, const struct stat *status)
{
    const struct stat *output = searcher->request->settings->output;
    return output != NULL && output->st_dev == status->st_dev && output->st_ino == status->st_ino;
}

/* Searches a file if it is one chunk of plain bytes, with as few system calls as can be. */
static bool try_small_file(const struct station *station, const struct entry *entry, int fd)
{
    const struct searcher *searcher = station->searcher;
    const struct search_request *request = searcher->request;
    uint8_t *data = searcher->workers[station->worker].small_file;
    size_t length = 0;
    struct stat status;
    if (entry_may_block(entry) || entry->size >= SMALL_FILE_SIZE ||
        request->input->access == ACCESS_MAP ||
        (request->settings->output != NULL &&
         (fstat(fd, &status) != 0 || is_output(searcher, &status))) ||
        !small_file_read(fd, data, min_size(searcher->plan->cut.size, SMALL_FILE_SIZE), &length) ||
        !input_is_plain(request->input, (kmp_bytes){data, length}, (kmp_bytes){data, length})) {
        return false;
    }
    if (entry->only_as_archive) {
        station->totals->inputs_excluded++;
        return true;
    }
    const struct input input = {entry->path, entry->named, length};
    struct outcome outcome = start_outcome(station);
    const char *error = search_text(station, &input, (kmp_bytes){data, length}, &outcome);
    finish(station, &input, &outcome, error, &(struct searched_input){.head = {data, length}});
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
static void position_stdin(const struct station *station, const struct source *source)
{
    const struct searcher *searcher = station->searcher;
    const struct search_settings *settings = searcher->request->settings;
    const struct visit *visit = &searcher->workers[station->worker].selector->visit;
    if ((visit->done && !settings->positions_stdin) || !prepare_to_wait(station)) {
        return;
    }
    const int error = visit->count >= searcher->plan->selection.max_count
                          ? source_leave_at(source, visit->result_end)
                          : source_leave_at_end(source);
    if (error != 0) {
        complain(station, settings->stdin_name, strerror(error));
    }
}

/* Archives hold archives, to DEEPEST_ARCHIVE. NOLINTBEGIN(misc-no-recursion) */

static struct totals search_contents(const struct station *station, struct subject subject,
                                     struct source *source);

static void search_member(const struct station *station, struct subject archive,
                          const struct source *parent, const struct member *member)
{
    const struct search_request *request = station->searcher->request;
    struct buffer name = {0};
    if (!buffer_set_tail(&name, 0, archive.input.name) ||
        !buffer_set_tail(&name, name.length, "{") ||
        !buffer_set_tail(&name, name.length, member->path) || !buffer_reserve(&name, sizeof "}")) {
        complain(station, archive.input.name, strerror(ENOMEM));
        buffer_free(&name);
        return;
    }
    const enum glob_verdict verdict =
        walk_decide_member(request->walk, (char *)name.data + name.length - strlen(member->path));
    buffer_set_tail(&name, name.length, "}");
    if (verdict == GLOB_EXCLUDED) {
        station->totals->inputs_excluded++;
    } else {
        const struct subject subject = {{buffer_string(&name), false, member->size},
                                        verdict == GLOB_UNMATCHED,
                                        archive.depth + 1};
        struct source source;
        source_open_member(&source, parent, member->reader, request->input,
                           station->searcher->plan->input_cut);
        search_contents(station, subject, &source);
        source_close(&source);
    }
    buffer_free(&name);
}

static void search_archive(const struct station *station, struct subject subject,
                           const struct source *source, const struct packed_bytes *bytes)
{
    const char *error = "archives are nested deeper than the limit of " QUOTE(DEEPEST_ARCHIVE);
    struct unpacker *unpacker =
        subject.depth < DEEPEST_ARCHIVE
            ? unpacker_open(bytes, station->searcher->request->input->codecs, &error)
            : NULL;
    if (unpacker == NULL) {
        complain(station, subject.input.name, error);
        return;
    }
    struct member member;
    for (enum unpacked next; !station_is_done(station) &&
                             (next = unpacker_next(unpacker, &member, &error)) != UNPACKED_END;) {
        if (next == UNPACKED_DAMAGE) {
            complain(station, subject.input.name, error);
        } else if (member.reader != NULL) {
            search_member(station, subject, source, &member);
        }
        if (source->live) {
            prepare_to_wait(station);
        } else {
            station_try_to_show(station);
        }
    }
    unpacker_close(unpacker);
}

/* Returns the totals of a text, and none for an archive. */
static struct totals search_contents(const struct station *station, struct subject subject,
                                     struct source *source)
{
    struct packed_bytes bytes;
    if (source_is_archive(source, &bytes)) {
        search_archive(station, subject, source, &bytes);
        return (struct totals){0};
    }
    if (subject.only_as_archive) {
        station->totals->inputs_excluded++;
        return (struct totals){0};
    }
    struct outcome outcome = start_outcome(station);
    const kmp_bytes head = buffer_bytes(source_head(source));
    const bool is_stdin = source->fd == STDIN_FILENO;
    const bool is_whole = !is_stdin && source_is_all_in_head(source) &&
                          head.length <= station->searcher->plan->cut.size;
    const char *error = is_whole ? search_text(station, &subject.input, head, &outcome)
                                 : search_source(station, &subject.input, source, &outcome);
    struct searched_input searched = describe_source(source);
    finish(station, &subject.input, &outcome, error, &searched);
    if (is_stdin && error == NULL) {
        position_stdin(station, source);
    }
    return outcome.totals;
}

/* NOLINTEND(misc-no-recursion) */

static void search_file(const struct station *station, struct subject subject, int fd,
                        const struct stat *status)
{
    struct worker *worker = &station->searcher->workers[station->worker];
    struct input_settings settings = *station->searcher->request->input;
    if (worker->mapping_disappoints && status->st_size < ALWAYS_WORTH_A_MAPPING) {
        settings.access = ACCESS_READ;
    }
    subject.input.size = S_ISREG(status->st_mode) ? (uint64_t)status->st_size : NOWHERE;
    struct source source;
    source_open(&source, fd, status, &settings, station->searcher->plan->input_cut);
    const struct totals totals = search_contents(station, subject, &source);
    if (settings.access == ACCESS_AUTO && source_is_mapped(&source)) {
        worker->mapping_disappoints = totals.mapped_bytes < totals.bytes / 2;
    }
    source_close(&source);
}

static void search_descriptor(const struct station *station, struct subject subject, int fd)
{
    const struct input input = subject.input;
    const struct searcher *searcher = station->searcher;
    struct stat status;
    if (fstat(fd, &status) != 0) {
        complain(station, input.name, strerror(errno));
    } else if (is_output(searcher, &status)) {
        complain(station, input.name, "input file is also the output");
    } else if (fd != STDIN_FILENO && S_ISDIR(status.st_mode) && searcher->plan->limit > 0) {
        struct outcome outcome = start_outcome(station);
        finish(station, &input, &outcome, "Is a directory; -r searches directories",
               &(struct searched_input){0});
    } else if (fd == STDIN_FILENO ||
               !walk_skips_device(searcher->request->walk, status.st_mode, input.named)) {
        /* The walk could not see a device that is mounted over a file. */
        search_file(station, subject, fd, &status);
    }
}

/* Returns a descriptor, or -1 with errno set. */
static int open_entry(const struct station *station, const struct entry *entry)
{
    const bool follow = entry->named || station->searcher->request->walk->follow;
    const int flags = O_RDONLY | O_CLOEXEC | O_NOCTTY | (follow ? 0 : O_NOFOLLOW);
    /* A regular file may have been replaced by a FIFO since it was listed. If it says that it would
     * block, it is no FIFO, but leased to another process. */
    bool waits = entry->kind != ENTRY_REGULAR;
    for (;;) {
        const int fd = openat(entry->directory_fd, entry->path + entry->name_offset,
                              waits ? flags : flags | O_NONBLOCK);
        if (fd < 0 && errno == EWOULDBLOCK && !waits && prepare_to_wait(station)) {
            waits = true;
        } else if (fd >= 0 || errno != EINTR) {
            return fd;
        }
    }
}

static void open_and_search(const struct station *station, const struct entry *entry)
{
    const int fd = open_entry(station, entry);
    if (fd < 0) {
        complain(station, entry->path, strerror(errno));
        return;
    }
    if (!try_small_file(station, entry, fd)) {
        search_descriptor(
            station,
            (struct subject){{entry->path, entry->named, NOWHERE}, entry->only_as_archive, 0}, fd);
    }
    close(fd);
}

void search_entry(const struct station *station, const struct entry *entry)
{
    if (entry_may_block(entry) && !prepare_to_wait(station)) {
        return;
    }
    if (entry->kind == ENTRY_ERROR) {
        complain(station, entry->path, strerror(entry->error));
    } else if (entry->kind == ENTRY_LOOP) {
        spool_note(&station->outlet->spool,
                   (struct note){.kind = NOTE_WARNING, .name = entry->path, .reason = WALK_LOOP});
    } else if (entry->kind == ENTRY_STDIN) {
        search_descriptor(
            station,
            (struct subject){
                .input = {station->searcher->request->settings->stdin_name, true, NOWHERE}},
            STDIN_FILENO);
    } else {
        open_and_search(station, entry);
    }
}
