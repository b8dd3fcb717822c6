#include "cli/patterns/list.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bits.h"
#include "base/utf8.h"
#include "input/decode/decoder.h"
#include "input/reader/reader.h"
#include "input/reader_stack.h"

struct line_reader lines_of(const struct buffer *text, bool raw)
{
    const size_t skipped = raw ? 0 : utf8_bom_length(text->data, text->length);
    return (struct line_reader){text->data + skipped, text->data + text->length, !raw};
}

bool next_line(struct line_reader *reader, kmp_bytes *line)
{
    if (reader->next == reader->end) {
        return false;
    }
    const uint8_t *newline = memchr(reader->next, '\n', (size_t)(reader->end - reader->next));
    const uint8_t *end = newline != NULL ? newline : reader->end;
    const bool has_cr = reader->drops_cr && end > reader->next && end[-1] == '\r';
    const uint8_t *line_end = has_cr ? end - 1 : end;
    *line = (kmp_bytes){reader->next, (size_t)(line_end - reader->next)};
    reader->next = newline != NULL ? newline + 1 : end;
    return true;
}

/* White space, the end-of-file mark of DOS, Unicode's spaces of all widths, and the BOM. */
static bool is_blank(uint32_t code)
{
    enum { DOS_END_OF_FILE = 0x1a };
    return code == ' ' || (code >= '\t' && code <= '\r') || code == DOS_END_OF_FILE ||
           code == 0xa0 || (code >= 0x2000 && code <= 0x200b) || code == 0x202f || code == 0x3000 ||
           code == 0xfeff;
}

/* Returns `length` if `text` is exactly one blank, and otherwise 0. */
static size_t as_blank(const uint8_t *text, size_t length)
{
    uint32_t code = 0;
    const bool is_one_character = utf8_decode(text, length, &code) == length;
    return is_one_character && is_blank(code) ? length : 0;
}

/* These two give the length of the blank at one end of a text, or 0. In Latin-1 a no-break space is
 * the byte a0. That counts only where its neighbour shows it to be no part of another character. */
static size_t leading_blank(const uint8_t *text, size_t length)
{
    const bool is_latin1 = text[0] == 0xa0 && (length == 1 || text[1] < 0x40);
    return is_latin1 ? 1 : as_blank(text, utf8_step(text, length));
}

static size_t trailing_blank(const uint8_t *text, size_t length)
{
    const size_t start = utf8_start(text, length, length - 1);
    const bool is_latin1 = text[length - 1] == 0xa0 && (length == 1 || text[length - 2] < 0x80);
    return is_latin1 ? 1 : as_blank(text + start, length - start);
}

static kmp_bytes trim_ends(kmp_bytes item, bool separators_too)
{
    const uint8_t *text = item.data;
    size_t length = item.length;
    for (size_t size = 0; length > 0 && (size = leading_blank(text, length)) > 0; length -= size) {
        text += size;
    }
    for (size_t size = 1; length > 0 && size > 0; length -= size) {
        const bool is_separator = text[length - 1] == ',' || text[length - 1] == ';';
        size = separators_too && is_separator ? 1 : trailing_blank(text, length);
    }
    return (kmp_bytes){text, length};
}

kmp_bytes trim_blanks(kmp_bytes text)
{
    return trim_ends(text, false);
}

static kmp_bytes trim_quotes(kmp_bytes line, bool *quoted)
{
    const kmp_bytes item = trim_ends(line, true);
    const uint8_t *text = item.data;
    *quoted = item.length >= 2 && text[0] == '"' && text[item.length - 1] == '"';
    return *quoted ? trim_ends((kmp_bytes){text + 1, item.length - 2}, false) : item;
}

kmp_bytes trim_item(kmp_bytes line)
{
    return trim_quotes(line, &(bool){false});
}

kmp_bytes unquote_item(struct buffer *text, kmp_bytes line)
{
    bool quoted = false;
    const kmp_bytes item = trim_quotes(line, &quoted);
    uint8_t *bytes = text->data + ((const uint8_t *)item.data - text->data);
    size_t kept = 0;
    for (size_t at = 0; at < item.length; at++) {
        bytes[kept++] = bytes[at];
        if (quoted && bytes[at] == '"' && at + 1 < item.length && bytes[at + 1] == '"') {
            at++;
        }
    }
    return (kmp_bytes){bytes, kept};
}

/* Removes the byte-order marks that joining files leaves in a list, and ends the line at each. A
 * mark before a tab stays, because it is a map's pattern: "<BOM><tab>" strips marks from a text. If
 * `cr_ends_lines`, each CR that no LF follows becomes an LF. */
static void mend_line_ends(struct buffer *text, bool cr_ends_lines)
{
    uint8_t *data = text->data;
    size_t kept = 0;
    for (size_t at = 0; at < text->length; at++) {
        const size_t mark = utf8_bom_length(data + at, text->length - at);
        const size_t next = at + max_size(mark, 1);
        const uint8_t follower = next < text->length ? data[next] : '\0';
        if (mark == 0 || follower == '\t') {
            const bool is_lone_cr = data[at] == '\r' && follower != '\n';
            data[kept++] = cr_ends_lines && is_lone_cr ? '\n' : data[at];
            continue;
        }
        if (kept > 0 && data[kept - 1] != '\n' && data[kept - 1] != '\t') {
            data[kept++] = '\n';
        }
        at = next - 1;
    }
    text->length = kept;
}

/* One stray NUL can make text look like UTF-16, and decoding that would hide every pattern. */
static bool is_surely_wide(kmp_bytes bytes)
{
    const struct text_kernels *kernels = VEC_PICK(text_kernels, KMP_SIMD_SCALAR);
    return encoding_from_bom(bytes.data, bytes.length) != NULL ||
           kernels->count_ends(bytes.data, bytes.length, (struct line_ends){0, 0}) >
               bytes.length / 3;
}

bool decode_if_wide(kmp_bytes bytes, struct buffer *text, const char *file, struct console *console)
{
    const struct encoding *encoding = content_identify(bytes, NO_BYTES).encoding;
    if (encoding == NULL || !is_surely_wide(bytes)) {
        return true;
    }
    const char *error = convert_to_utf8(encoding, VEC_PICK(text_kernels, KMP_SIMD_SCALAR), bytes,
                                        text, &(bool){false});
    return error == NULL || console_error(console, "%s: %s", file, error);
}

bool list_normalise(struct buffer *text, bool is_map, const char *file, struct console *console)
{
    struct buffer decoded = {0};
    const bool fine = decode_if_wide(buffer_bytes(text), &decoded, file, console);
    if (decoded.data != NULL) {
        buffer_free(text);
        *text = decoded;
    }
    /* In a map whose lines end in LF, a CR is meant: it may be the very thing to replace. */
    mend_line_ends(text, !is_map || !bytes_hold(buffer_bytes(text), '\n'));
    return fine;
}

/* Lets a huge file be refused without reading it. */
static bool is_longer(int fd, size_t limit)
{
    struct stat status;
    return fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && (uint64_t)status.st_size > limit;
}

static bool refuse_length(const char *path, size_t limit, struct console *console)
{
    return console_error(console, "%s: longer than the limit of %zu bytes", path, limit);
}

static bool read_open(int fd, const char *path, const struct input_settings *settings, size_t limit,
                      struct buffer *text, struct console *console)
{
    if (is_longer(fd, limit)) {
        return refuse_length(path, limit, console);
    }
    struct reader_stack stack;
    struct descriptor_reader file;
    reader_stack_open(&stack,
                      (struct raw_input){descriptor_reader_init(&file, fd, true), .wait_fd = fd},
                      settings);
    const char *error = reader_stack_read_all(&stack, text, limit);
    if (error != NULL) {
        console_error(console, "%s: %s", path, error);
    }
    reader_stack_close(&stack);
    if (error != NULL) {
        return false;
    }
    return text->length <= limit || refuse_length(path, limit, console);
}

bool read_whole_file(const char *path, const struct input_settings *settings, size_t limit,
                     struct buffer *text, struct console *console)
{
    if (strcmp(path, "-") == 0) {
        return read_open(STDIN_FILENO, "(standard input)", settings, limit, text, console);
    }
    const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (fd < 0) {
        return console_error(console, "%s: %s", path, strerror(errno));
    }
    const bool fine = read_open(fd, path, settings, limit, text, console);
    close(fd);
    return fine;
}

bool read_list_file(const char *path, bool raw, size_t limit, struct buffer *text,
                    struct console *console)
{
    struct libraries libraries;
    libraries_init(&libraries);
    const bool fine = read_whole_file(
        path, &(struct input_settings){.raw = raw, .libraries = &libraries}, limit, text, console);
    libraries_free(&libraries);
    return fine;
}
