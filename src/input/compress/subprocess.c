/* The reader that decompresses through the format's own program, such as `bzip2 -dc`. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/bits.h"
#include "base/io.h"
#include "base/platform.h"
#include "input/compress/compression.h"
#include "input/compress/lzip_check.h"

enum { READ_END, WRITE_END };
enum { XZ_DEFAULTS_SIZE = 256 };

static const uint8_t ZEROS[512];

/* The zeros at the end of the input so far. Those past a likely end of the data are held back, and
 * are dropped unless more follows. */
struct padding {
    uint8_t first[EDGE_SIZE];
    size_t first_length;
    uint8_t last[EDGE_SIZE]; /* the bytes before those zeros */
    uint64_t zeros;
    uint64_t own;  /* how many of `zeros` belong to the data, as final_zeros says */
    uint64_t owed; /* zeros that were held back and have proved to be data; they are written next */
};

/* A running program, with the input that it has not taken yet. */
struct subprocess {
    struct reader reader; /* its `error` is empty until something fails */
    struct reader *from;
    const struct compression *format;
    int wait_fd;
    pid_t child; /* 0 when there is none to reap */
    /* The child's three streams; -1 once closed. The read end of `in` stays open here too, so that
     * writing to a child that has gone cannot raise SIGPIPE. */
    int in[2], out[2], err[2];
    bool may_pause; /* output has come from live input since the last pause */
    bool has_source_ended;
    size_t stderr_length;
    char stderr_text[READER_ERROR_SIZE]; /* the start of the child's stderr */
    struct padding padding;
    struct lzip_check lzip;
    size_t input_start, input_end;
    uint8_t input[SUBPROCESS_READ_SIZE];
};

static bool has_failed(const struct subprocess *self)
{
    return self->reader.error[0] != '\0';
}

/* Keeps the first failure, which is the cause of any others. */
static void fail(struct subprocess *self, const char *action, const char *reason)
{
    if (!has_failed(self)) {
        snprintf(self->reader.error, READER_ERROR_SIZE, "%s%s: %.200s", action, self->format->name,
                 reason);
    }
}

static void close_fd(int *fd)
{
    if (*fd >= 0) {
        close(*fd);
        *fd = -1;
    }
}

/* Whether a variable gives options or operands to one of the programs. */
static bool holds_options(const char *variable)
{
    static const char *const NAMES[] = {"GZIP=", "XZ_OPT=", "XZ_DEFAULTS=", "BZIP=", "BZIP2="};
    for (size_t i = 0; i < LENGTH_OF(NAMES); i++) {
        if (strncmp(variable, NAMES[i], strlen(NAMES[i])) == 0) {
            return true;
        }
    }
    return false;
}

/* XZ_DEFAULTS may hold the system's memory limit, which xz(1) forbids dropping. This copies the
 * options that set such a limit, and leaves out those that could change the output. */
static void keep_xz_limits(char kept[XZ_DEFAULTS_SIZE])
{
    const char *word = getenv("XZ_DEFAULTS");
    size_t length = (size_t)snprintf(kept, XZ_DEFAULTS_SIZE, "XZ_DEFAULTS=");
    for (bool value_follows = false; word != NULL && *(word += strspn(word, " \t\n")) != '\0';) {
        const size_t size = strcspn(word, " \t\n");
        const bool is_long = strncmp(word, "--mem", strlen("--mem")) == 0;
        const bool is_short = strncmp(word, "-M", 2) == 0;
        if ((is_long || is_short || value_follows) && length + size + 1 < XZ_DEFAULTS_SIZE) {
            length += (size_t)snprintf(kept + length, size + 2, "%.*s ", (int)size, word);
        }
        value_follows = (is_long && memchr(word, '=', size) == NULL) || (is_short && size == 2);
        word += size;
    }
}

/* Returns an array that starts with `first`, for the caller to free; or NULL. */
static char **child_environment(char *first)
{
    char **inherited = process_environment();
    size_t count = 0;
    while (inherited[count] != NULL) {
        count++;
    }
    char **variables = calloc(count + 2, sizeof *variables);
    if (variables == NULL) {
        return NULL;
    }
    variables[0] = first;
    for (size_t i = 0, kept = 1; i < count; i++) {
        if (!holds_options(inherited[i])) {
            variables[kept++] = inherited[i];
        }
    }
    return variables;
}

/* While SIGCHLD is ignored, exit statuses are lost. */
static void keep_exit_statuses(void)
{
    struct sigaction action;
    if (sigaction(SIGCHLD, NULL, &action) == 0 && action.sa_handler == SIG_IGN) {
        action.sa_handler = SIG_DFL;
        sigaction(SIGCHLD, &action, NULL);
    }
}

/* Returns 0 or an errno value. */
static int spawn(struct subprocess *self, char *const *environment)
{
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error != 0) {
        return error;
    }
    const int streams[] = {self->in[READ_END], self->out[WRITE_END], self->err[WRITE_END]};
    for (int fd = 0; fd <= STDERR_FILENO && error == 0; fd++) {
        error = posix_spawn_file_actions_adddup2(&actions, streams[fd], fd);
    }
    char *const arguments[] = {(char *)self->format->name, "-dc", (char *)self->format->option,
                               NULL};
    pid_t child = 0;
    if (error == 0) {
        error = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environment);
    }
    self->child = error == 0 ? child : 0;
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

/* Returns 0 or an errno value. */
static int start(struct subprocess *self)
{
    if (!pipe_open(self->in) || !pipe_open(self->out) || !pipe_open(self->err) ||
        fcntl(self->in[WRITE_END], F_SETFL, O_NONBLOCK) != 0) {
        return errno;
    }
    pipe_enlarge(self->in[WRITE_END]);
    pipe_enlarge(self->out[READ_END]);
    char xz_defaults[XZ_DEFAULTS_SIZE];
    keep_xz_limits(xz_defaults);
    char **environment = child_environment(xz_defaults);
    if (environment == NULL) {
        return ENOMEM;
    }
    keep_exit_statuses();
    const int error = spawn(self, environment);
    free(environment);
    close_fd(&self->out[WRITE_END]);
    close_fd(&self->err[WRITE_END]);
    return error;
}

/* Shifts the `length` bytes before `end` into `last`, which keeps the latest EDGE_SIZE. */
static void shift_in(uint8_t last[EDGE_SIZE], const uint8_t *end, uint64_t length)
{
    const size_t count = size_up_to(length, EDGE_SIZE);
    memmove(last, last + count, EDGE_SIZE - count);
    memcpy(last + EDGE_SIZE - count, end - count, count);
}

/* Takes in the next bytes of input, and returns how many of them the child is to get. */
static size_t hold_padding(struct subprocess *self, size_t length)
{
    struct padding *padding = &self->padding;
    const size_t fresh = min_size(length, EDGE_SIZE - padding->first_length);
    memcpy(padding->first + padding->first_length, self->input, fresh);
    padding->first_length += fresh;
    size_t end = length;
    while (end > 0 && self->input[end - 1] == 0) {
        end--;
    }
    if (end > 0) {
        shift_in(padding->last, ZEROS + EDGE_SIZE, padding->zeros);
        shift_in(padding->last, self->input + end, end);
        padding->owed = padding->zeros - min_u64(padding->zeros, padding->own);
        padding->own = self->format->final_zeros(padding->first, padding->last);
        padding->zeros = 0;
    }
    const uint64_t due = padding->own - min_u64(padding->own, padding->zeros);
    padding->zeros += length - end;
    return end + size_up_to(due, length - end);
}

static bool has_input(const struct subprocess *self)
{
    return self->input_start < self->input_end;
}

/* If the source fails, the child still gets to write what it has decompressed. */
static void read_source(struct subprocess *self)
{
    const ssize_t count = self->from->read(self->from, self->input, sizeof self->input);
    self->input_start = 0;
    self->input_end = bytes_read(count);
    if (self->format->final_zeros != NULL) {
        self->input_end = hold_padding(self, self->input_end);
    }
    if (self->format->is_lzip) {
        lzip_check_add(&self->lzip, self->input, self->input_end);
    }
    if (count == READ_FAILED) {
        memcpy(self->reader.error, self->from->error, READER_ERROR_SIZE);
    }
    if (count == 0 || count == READ_FAILED) {
        self->has_source_ended = true;
        close_fd(&self->in[WRITE_END]);
    }
}

static void write_to_child(struct subprocess *self)
{
    uint64_t *owed = &self->padding.owed;
    const ssize_t count = *owed > 0
                              ? write(self->in[WRITE_END], ZEROS, size_up_to(*owed, sizeof ZEROS))
                              : write(self->in[WRITE_END], self->input + self->input_start,
                                      self->input_end - self->input_start);
    if (count >= 0 && *owed > 0) {
        *owed -= (size_t)count;
    } else if (count >= 0) {
        self->input_start += (size_t)count;
    } else if (errno != EINTR && errno != EAGAIN) {
        fail(self, "cannot write to ", strerror(errno));
        close_fd(&self->in[WRITE_END]);
    }
}

/* Reads all of the child's stderr, or it could block, but keeps only the start. */
static void read_stderr(struct subprocess *self)
{
    char excess[4096];
    const size_t room = sizeof self->stderr_text - 1 - self->stderr_length;
    const ssize_t count =
        room > 0 ? read(self->err[READ_END], self->stderr_text + self->stderr_length, room)
                 : read(self->err[READ_END], excess, sizeof excess);
    if (count > 0) {
        self->stderr_length += room > 0 ? (size_t)count : 0;
    } else if (count == 0 || errno != EINTR) {
        close_fd(&self->err[READ_END]);
    }
}

static char *skip_label(char *text, const char *label)
{
    const size_t length = strlen(label);
    return strncmp(text, label, length) == 0 ? text + length + strspn(text + length, " :") : text;
}

/* The first line of the child's stderr, less its own name and its name for standard input. */
static const char *first_stderr_line(struct subprocess *self)
{
    static const char *const STDIN_NAMES[] = {"stdin", "(stdin)", "/*stdin*\\"};
    char *line = self->stderr_text + strspn(self->stderr_text, " \r\n");
    size_t length = strcspn(line, "\r\n");
    while (length > 0 && strchr(" .;", line[length - 1]) != NULL) {
        length--;
    }
    line[length] = '\0';
    line = skip_label(line, self->format->name);
    for (size_t i = 0; i < LENGTH_OF(STDIN_NAMES); i++) {
        line = skip_label(line, STDIN_NAMES[i]);
    }
    return line;
}

/* A warning fails too: what gzip (with status 2) and bzip2 (with 0) ignore as trailing garbage may
 * be a member whose start is damaged. */
static void check_exit(struct subprocess *self, int status)
{
    char reason[64];
    if (WIFSIGNALED(status)) {
        snprintf(reason, sizeof reason, "killed by signal %d", WTERMSIG(status));
        fail(self, "", reason);
    } else if (WEXITSTATUS(status) != 0 || strstr(self->stderr_text, "trailing garbage") != NULL) {
        const char *stderr_text = first_stderr_line(self);
        snprintf(reason, sizeof reason, "failed with exit status %d", WEXITSTATUS(status));
        fail(self, "", stderr_text[0] != '\0' ? stderr_text : reason);
    }
}

static bool reap(struct subprocess *self, int *status)
{
    pid_t result;
    do {
        result = waitpid(self->child, status, 0);
    } while (result < 0 && errno == EINTR);
    self->child = 0;
    return result > 0;
}

/* xz stops at the first zeros or garbage after lzip data, so the rest is read here. */
static void check_lzip_end(struct subprocess *self)
{
    while (!self->has_source_ended && !self->lzip.has_garbage) {
        read_source(self);
    }
    if (lzip_check_has_garbage(&self->lzip)) {
        fail(self, "", "a later member of this lzip data is damaged, or garbage follows it");
    }
}

/* Waits for the child after its output has ended, and checks whether that was complete. */
static void finish(struct subprocess *self)
{
    close_fd(&self->in[WRITE_END]);
    while (self->err[READ_END] >= 0) {
        read_stderr(self);
    }
    int status;
    if (reap(self, &status)) {
        check_exit(self, status);
    } else {
        fail(self, "cannot wait for ", strerror(errno));
    }
    if (self->format->is_lzip && !has_failed(self)) {
        check_lzip_end(self);
    }
}

static void stop(struct subprocess *self)
{
    if (self->child != 0) {
        int status;
        kill(self->child, SIGKILL);
        reap(self, &status);
    }
}

enum poll_result { POLLED_AGAIN, POLLED_OUTPUT, POLLED_TIMEOUT };

/* Waits for any of the streams, and handles all but the output. */
static enum poll_result poll_streams(struct subprocess *self)
{
    while (self->in[WRITE_END] >= 0 && !has_input(self) && self->wait_fd < 0) {
        read_source(self);
    }
    const bool is_writing = self->in[WRITE_END] >= 0;
    enum { SOURCE, IN, OUT, ERR };
    struct pollfd fds[] = {
        [SOURCE] = {.fd = is_writing && !has_input(self) ? self->wait_fd : -1, .events = POLLIN},
        [IN] = {.fd = has_input(self) ? self->in[WRITE_END] : -1, .events = POLLOUT},
        [OUT] = {.fd = self->out[READ_END], .events = POLLIN},
        [ERR] = {.fd = self->err[READ_END], .events = POLLIN},
    };
    const int ready = poll(fds, LENGTH_OF(fds), self->may_pause ? PAUSE_MILLISECONDS : -1);
    if (ready < 0) {
        if (errno != EINTR && errno != EAGAIN) {
            fail(self, "cannot wait for ", strerror(errno));
            stop(self);
        }
        return POLLED_AGAIN;
    }
    if (fds[SOURCE].revents != 0) {
        read_source(self);
    }
    if (fds[IN].revents != 0) {
        write_to_child(self);
    }
    if (fds[ERR].revents != 0) {
        read_stderr(self);
    }
    if (fds[OUT].revents != 0) {
        return POLLED_OUTPUT;
    }
    return ready == 0 ? POLLED_TIMEOUT : POLLED_AGAIN;
}

static ssize_t subprocess_read(struct reader *reader, uint8_t *data, size_t capacity)
{
    struct subprocess *self = (struct subprocess *)reader;
    while (self->child != 0) {
        const enum poll_result result = poll_streams(self);
        if (result == POLLED_TIMEOUT) {
            self->may_pause = false;
            return READ_PAUSED;
        }
        if (result == POLLED_AGAIN) {
            continue;
        }
        const ssize_t count = read(self->out[READ_END], data, capacity);
        if (count > 0) {
            self->may_pause = self->wait_fd >= 0;
            return count;
        }
        if (count == 0) {
            finish(self);
        } else if (errno != EINTR && errno != EAGAIN) {
            fail(self, "cannot read from ", strerror(errno));
            stop(self);
        }
    }
    return has_failed(self) ? READ_FAILED : 0;
}

static void subprocess_close(struct reader *reader)
{
    struct subprocess *self = (struct subprocess *)reader;
    stop(self);
    for (int end = READ_END; end <= WRITE_END; end++) {
        close_fd(&self->in[end]);
        close_fd(&self->out[end]);
        close_fd(&self->err[end]);
    }
    free(self);
}

struct reader *subprocess_open(struct reader *from, int wait_fd, const struct compression *format,
                               struct libraries *libraries)
{
    struct subprocess *self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    memset(self, 0, offsetof(struct subprocess, input));
    self->reader.read = subprocess_read;
    self->reader.close = subprocess_close;
    self->from = from;
    self->format = format;
    self->wait_fd = wait_fd;
    for (int end = READ_END; end <= WRITE_END; end++) {
        self->in[end] = self->out[end] = self->err[end] = -1;
    }
    pthread_mutex_lock(&libraries->lock);
    const int error = start(self);
    pthread_mutex_unlock(&libraries->lock);
    if (error == 0) {
        read_source(self);
    } else {
        fail(self, "cannot run ", strerror(error));
    }
    return &self->reader;
}
