#include "walk/git/config_parser.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t\r"

static char unescape(char letter)
{
    switch (letter) {
    case 'n':
        return '\n';
    case 't':
        return '\t';
    case 'b':
        return '\b';
    default:
        return letter;
    }
}

/* Turns the value at `value` into a C string, in place. Returns the start of the next line. */
static char *unquote_value(char *value)
{
    char *in = value + strspn(value, BLANKS);
    char *out = value;
    char *end = value; /* of the value without its trailing blanks */
    bool quoted = false;
    for (; *in != '\0' && *in != '\n' && (quoted || (*in != '#' && *in != ';')); in++) {
        if (*in == '"') {
            quoted = !quoted;
            end = out;
        } else if (*in == '\\') {
            /* Before a line end, or the end of the file, a backslash stands for nothing. */
            if (in[1] == '\r' && in[2] == '\n') {
                in += 2;
            } else if (in[1] == '\n') {
                in++;
            } else if (in[1] != '\0') {
                in++;
                *out++ = unescape(*in);
            }
            end = out;
        } else {
            *out++ = *in;
            end = quoted || strchr(BLANKS, *in) == NULL ? out : end;
        }
    }
    in += strcspn(in, "\n");
    if (*in == '\n') {
        in++;
    }
    *end = '\0';
    return in;
}

/* Parses a section header from just after its `[`. Returns what follows it. */
static char *parse_section_header(char *at, struct git_setting *setting)
{
    char *name_end = at + strcspn(at, BLANKS "]\n");
    *setting = (struct git_setting){.section = at};
    at = name_end + strspn(name_end, BLANKS);
    char *out = name_end;
    if (*at == '"') {
        at++;
        out = at;
        setting->subsection = at;
        for (; *at != '\0' && *at != '\n' && *at != '"'; at++) {
            if (*at == '\\' && at[1] != '\0') {
                at++;
            }
            *out++ = *at;
        }
    }
    at += strcspn(at, "]\n");
    if (*at != '\0') {
        at++;
    }
    *name_end = '\0';
    *out = '\0';
    return at;
}

bool git_parse_setting(char **text, struct git_setting *setting)
{
    char *at = *text;
    while (*(at += strspn(at, BLANKS "\n")) != '\0') {
        if (*at == '[') {
            at = parse_section_header(at + 1, setting);
            continue;
        }
        char *name_end = at + strcspn(at, BLANKS "\n=#;");
        char *sign = name_end + strspn(name_end, BLANKS);
        char *line_end = sign + strcspn(sign, "\n");
        setting->name = at;
        setting->value = *sign == '=' ? sign + 1 : NULL;
        at = *sign == '=' ? unquote_value(sign + 1) : line_end + (*line_end != '\0');
        if (name_end > setting->name && setting->section != NULL) {
            *name_end = '\0';
            *text = at;
            return true;
        }
    }
    return false;
}

/* Turns a word in single quotes into a C string, in place. Returns what follows it. As in the
 * shell, 'it'\''s' stands for it's. */
static char *unquote_word(char *word)
{
    char *out = word;
    char *in = word + 1;
    while (*in != '\0' && (*in != '\'' || (in[1] == '\\' && in[2] != '\0' && in[3] == '\''))) {
        const bool is_escaped = *in == '\'';
        *out++ = in[is_escaped ? 2 : 0];
        in += is_escaped ? 4 : 1;
    }
    if (*in != '\0') {
        in++;
    }
    *out = '\0';
    return in;
}

bool git_parse_parameter(char **text, struct git_setting *setting)
{
    char *key = *text + strspn(*text, " ");
    if (*key != '\'') {
        return false;
    }
    char *rest = unquote_word(key);
    char *value = NULL;
    if (*rest == '=') { /* 'KEY'='VALUE' */
        rest++;
        if (*rest == '\'') {
            value = rest;
            rest = unquote_word(value);
        }
    } else if ((value = strchr(key, '=')) != NULL) { /* 'KEY=VALUE', before git 2.31 */
        *value++ = '\0';
    }
    *text = rest;
    *setting = git_parse_key(key, value);
    return true;
}

struct git_setting git_parse_key(char *key, const char *value)
{
    char *first = strchr(key, '.');
    char *last = strrchr(key, '.');
    if (first == NULL) {
        return (struct git_setting){.section = key, .name = "", .value = value};
    }
    *first = '\0';
    *last = '\0';
    return (struct git_setting){.section = key,
                                .subsection = first < last ? first + 1 : NULL,
                                .name = last + 1,
                                .value = value};
}

bool git_parse_bool(const char *value)
{
    return value == NULL || strcasecmp(value, "true") == 0 || strcasecmp(value, "yes") == 0 ||
           strcasecmp(value, "on") == 0 || strtol(value, NULL, 0) != 0;
}
