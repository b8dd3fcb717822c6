#include "cli/patterns/spellings.h"

#include <string.h>

#include "base/bits.h"
#include "base/utf8.h"

enum secret_encoding { IN_UTF8, IN_UTF16LE, IN_UTF16BE, IN_WINDOWS_1252 };

/* Where Windows-1252 departs from Latin-1. It is here so that no secret depends on iconv's modules.
 */
enum { FIRST_EXTRA = 0x80, EXTRA_COUNT = 32 };
static const uint16_t WINDOWS_EXTRAS[EXTRA_COUNT] = {
    0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178,
};

static uint32_t from_windows_1252(uint32_t byte)
{
    return byte - FIRST_EXTRA < EXTRA_COUNT ? WINDOWS_EXTRAS[byte - FIRST_EXTRA] : byte;
}

static size_t put_windows_1252(uint32_t code, uint8_t *out)
{
    for (uint32_t i = 0; code > UINT8_MAX && i < EXTRA_COUNT; i++) {
        code = WINDOWS_EXTRAS[i] == code ? FIRST_EXTRA + i : code;
    }
    *out = (uint8_t)code;
    return code <= UINT8_MAX;
}

static size_t put_utf16(uint32_t code, bool big_endian, uint8_t *out)
{
    enum { FIRST_PAIRED = 0x10000, HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, LOW_BITS = 10 };
    const bool is_pair = code >= FIRST_PAIRED;
    const uint32_t units[] = {is_pair ? HIGH_SURROGATE + ((code - FIRST_PAIRED) >> LOW_BITS) : code,
                              LOW_SURROGATE + code % (1U << LOW_BITS)};
    for (size_t i = 0; i <= is_pair; i++) {
        out[2 * i + big_endian] = (uint8_t)units[i];
        out[2 * i + !big_endian] = (uint8_t)(units[i] >> 8);
    }
    return is_pair ? 4 : 2;
}

/* Returns how many bytes it wrote, which is 0 if the encoding lacks the character. */
static size_t put_character(uint32_t code, enum secret_encoding encoding, uint8_t *out)
{
    return encoding == IN_UTF8           ? utf8_encode(code, out)
           : encoding == IN_WINDOWS_1252 ? put_windows_1252(code, out)
                                         : put_utf16(code, encoding == IN_UTF16BE, out);
}

/* Writes the secret with each of its line ends as `line_end`, in at most UTF8_MAX bytes for each of
 * its own. Returns their number, or 0 if the encoding cannot spell it. */
static size_t respell(kmp_bytes secret, bool is_utf8, enum secret_encoding encoding,
                      const char *line_end, uint8_t *out)
{
    const uint8_t *text = secret.data;
    size_t length = 0;
    for (size_t at = 0; at < secret.length;) {
        uint32_t code = from_windows_1252(text[at]);
        at += is_utf8 ? utf8_decode(text + at, secret.length - at, &code) : 1;
        if (code == '\r' || code == '\n') {
            at += code == '\r' && at < secret.length && text[at] == '\n';
            for (const char *next = line_end; *next != '\0'; next++) {
                length += put_character((uint8_t)*next, encoding, out + length);
            }
            continue;
        }
        const size_t size = put_character(code, encoding, out + length);
        if (size == 0) {
            return 0;
        }
        length += size;
    }
    return length;
}

/* Whether ordinary text could hold these bytes by chance. U+4E2D in UTF-16LE is "-N". */
static bool is_likely_by_chance(const uint8_t *bytes, size_t length)
{
    enum { LEAST_UNUSUAL = 3, LEAST_PRINTABLE = 6 };
    size_t printable = 0;
    while (printable < min_size(length, LEAST_PRINTABLE) && bytes[printable] >= ' ' &&
           bytes[printable] <= '~') {
        printable++;
    }
    return length < (printable == length ? LEAST_PRINTABLE : LEAST_UNUSUAL);
}

/* Returns room for a spelling of up to `most` bytes, or NULL if memory runs out. */
static uint8_t *reserve(struct buffer *spellings, size_t most)
{
    const bool has_room = buffer_reserve(spellings, sizeof(size_t) + most);
    return has_room ? spellings->data + spellings->length + sizeof(size_t) : NULL;
}

/* Adds the spelling that has been written into that room. */
static void commit(struct buffer *spellings, size_t length)
{
    memcpy(spellings->data + spellings->length, &length, sizeof length);
    spellings->length += sizeof length + length;
}

bool spellings_add(struct buffer *spellings, kmp_bytes spelling)
{
    uint8_t *out = reserve(spellings, spelling.length);
    if (out != NULL) {
        memcpy(out, spelling.data, spelling.length);
        commit(spellings, spelling.length);
    }
    return out != NULL;
}

bool spellings_add_others(struct buffer *spellings, kmp_bytes secret)
{
    static const char *const LINE_ENDS[] = {"\n", "\r\n", "\r"};
    if (secret.length > LONGEST_RESPELLED || bytes_hold(secret, 0)) {
        return true;
    }
    const bool is_utf8 = utf8_is_valid(secret.data, secret.length);
    const bool is_ascii = ascii_prefix(secret.data, secret.length) == secret.length;
    const size_t forms =
        bytes_hold(secret, '\n') || bytes_hold(secret, '\r') ? LENGTH_OF(LINE_ENDS) : 1;
    const enum secret_encoding last = is_ascii ? IN_UTF16BE : IN_WINDOWS_1252;
    for (size_t form = 0; form < forms; form++) {
        for (enum secret_encoding encoding = IN_UTF8; encoding <= last; encoding++) {
            uint8_t *out = reserve(spellings, UTF8_MAX * secret.length);
            if (out == NULL) {
                return false;
            }
            const size_t length = respell(secret, is_utf8, encoding, LINE_ENDS[form], out);
            if (!bytes_equal((kmp_bytes){out, length}, secret) &&
                (encoding == IN_UTF8 || !is_likely_by_chance(out, length))) {
                commit(spellings, length);
            }
        }
    }
    return true;
}

bool spellings_next(const struct buffer *spellings, size_t *at, kmp_bytes *spelling)
{
    if (*at == spellings->length) {
        return false;
    }
    memcpy(&spelling->length, spellings->data + *at, sizeof spelling->length);
    spelling->data = spellings->data + *at + sizeof spelling->length;
    *at += sizeof spelling->length + spelling->length;
    return true;
}

static bool holds(kmp_bytes bases, char upper)
{
    return memchr(bases.data, upper, bases.length) != NULL ||
           memchr(bases.data, upper | 0x20, bases.length) != NULL;
}

size_t reverse_complements(kmp_bytes bases, uint8_t *out)
{
    static const char CODES[] = "ACGTURYKMBVDHSWNacgturykmbvdhswn-.";
    static const char OF_DNA[] = "TGCAAYRMKVBHDSWNtgcaayrmkvbhdswn-.";
    static const char OF_RNA[] = "UGCAAYRMKVBHDSWNugcaayrmkvbhdswn-.";
    const bool may_be_rna = !holds(bases, 'T');
    const bool is_rna = may_be_rna && holds(bases, 'U');
    for (size_t i = 0; i < bases.length; i++) {
        const char *code = memchr(CODES, ((const uint8_t *)bases.data)[i], sizeof CODES - 1);
        if (code == NULL) {
            return 0;
        }
        out[bases.length - 1 - i] = (uint8_t)(is_rna ? OF_RNA : OF_DNA)[code - CODES];
        out[2 * bases.length - 1 - i] = (uint8_t)OF_RNA[code - CODES];
    }
    return may_be_rna && !is_rna && holds(bases, 'A') ? 2 : 1;
}
