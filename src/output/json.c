#include "output/json.h"

#include "base/utf8.h"

static void put_escape(struct writer *out, uint8_t byte)
{
    static const char named[] = "\"\\\n\r\t\b\f";
    static const char letters[] = "\"\\nrtbf";
    const char *name = memchr(named, byte, sizeof named - 1);
    writer_put_byte(out, '\\');
    if (name != NULL) {
        writer_put(out, &letters[name - named], 1);
        return;
    }
    writer_put_string(out, byte < 16 ? "u000" : "u001");
    writer_put(out, &"0123456789abcdef"[byte & 15], 1);
}

static void put_text(struct writer *out, const uint8_t *text, size_t length)
{
    size_t plain = 0;
    for (size_t at = 0; at < length; at++) {
        if (text[at] < ' ' || text[at] == '"' || text[at] == '\\') {
            writer_put(out, text + plain, at - plain);
            put_escape(out, text[at]);
            plain = at + 1;
        }
    }
    writer_put(out, text + plain, length - plain);
}

static void put_base64(struct writer *out, const uint8_t *data, size_t length)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < length; at += 3) {
        const size_t left = length - at;
        const uint32_t bits = (uint32_t)data[at] << 16 |
                              (left > 1 ? (uint32_t)data[at + 1] << 8 : 0) |
                              (left > 2 ? data[at + 2] : 0);
        char group[] = "====";
        for (size_t i = 0; i < 4 && i <= left; i++) {
            group[i] = digits[bits >> (18 - 6 * i) & 63];
        }
        writer_put(out, group, 4);
    }
}

void json_put_data(struct writer *out, const void *data, size_t length)
{
    if (utf8_is_valid(data, length)) {
        writer_put_string(out, "{\"text\":\"");
        put_text(out, data, length);
    } else {
        writer_put_string(out, "{\"bytes\":\"");
        put_base64(out, data, length);
    }
    writer_put_string(out, "\"}");
}
