#include "roff.h"

#include <string.h>

/* The ASCII that roff would obey, or would replace with typography that no shell understands. */
static const char *const escapes[128] = {
    ['\\'] = "\\e",  ['-'] = "\\-",   ['"'] = "\\(dq", ['\''] = "\\(aq",
    ['`'] = "\\(ga", ['^'] = "\\(ha", ['~'] = "\\(ti",
};

/* Names a multibyte character by its code point, and returns its length. */
static size_t put_multibyte(FILE *out, const unsigned char *bytes)
{
    const size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    unsigned code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    fprintf(out, "\\[u%04X]", code);
    return length;
}

/* Writes the first character of `text`, and returns its length. */
static size_t put_character(FILE *out, const char *text)
{
    const unsigned char byte = (unsigned char)*text;
    if (byte >= 0x80) {
        return put_multibyte(out, (const unsigned char *)text);
    }
    if (escapes[byte] != NULL) {
        fputs(escapes[byte], out);
    } else if ((byte < ' ' && byte != '\t') || byte == 0x7F) {
        fputs("\\[uFFFD]", out);
    } else {
        fputc(byte, out);
    }
    return 1;
}

/* After the empty character \&, a dot or a space has no meaning to roff. */
static void begin_text(struct roff *roff)
{
    if (!roff->in_line) {
        fputs("\\&", roff->out);
        roff->in_line = true;
    }
}

void roff_end_line(struct roff *roff)
{
    if (roff->in_line) {
        fputc('\n', roff->out);
        roff->in_line = false;
    }
}

void roff_open(struct roff *roff, const char *start)
{
    roff_end_line(roff);
    fputs(start, roff->out);
    roff->in_line = true;
}

void roff_request(struct roff *roff, const char *request)
{
    roff_open(roff, request);
    roff_end_line(roff);
}

void roff_argument(struct roff *roff, const char *text)
{
    fputs(" \"", roff->out);
    roff_text(roff, text);
    fputc('"', roff->out);
}

void roff_text(struct roff *roff, const char *text)
{
    begin_text(roff);
    while (*text != '\0') {
        text += put_character(roff->out, *text == '\t' || *text == '\n' ? " " : text);
    }
}

void roff_example(struct roff *roff, const char *text)
{
    roff_request(roff, ".EX");
    while (*text != '\0') {
        const char *end = text + strcspn(text, "\n");
        begin_text(roff);
        while (text < end) {
            text += put_character(roff->out, text);
        }
        roff_end_line(roff);
        text += *text == '\n';
    }
    roff_request(roff, ".EE");
}

void roff_font(struct roff *roff, bool bold, bool italic)
{
    static const char *const names[2][2] = {{"\\fR", "\\fI"}, {"\\fB", "\\f(BI"}};
    begin_text(roff);
    fputs(names[bold][italic], roff->out);
}
