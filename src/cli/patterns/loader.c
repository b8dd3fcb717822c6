#include "cli/patterns/loader.h"

bool loader_start_text(struct loader *loader)
{
    struct patterns *patterns = loader->patterns;
    if (!ARRAY_APPEND(patterns->texts, patterns->text_count, patterns->text_capacity,
                      (struct pattern_text){0})) {
        return console_out_of_memory(loader->console);
    }
    loader->text = &patterns->texts[patterns->text_count - 1];
    return true;
}

bool loader_add(const struct loader *loader, kmp_bytes pattern, kmp_bytes label)
{
    struct patterns *patterns = loader->patterns;
    if (loader->settings->keeps_labels &&
        !ARRAY_APPEND(patterns->labels, patterns->label_count, patterns->label_capacity, label)) {
        return console_out_of_memory(loader->console);
    }
    return ARRAY_APPEND(patterns->items, patterns->count, patterns->capacity, pattern) ||
           console_out_of_memory(loader->console);
}

bool loader_parse(const struct loader *loader, kmp_bytes *pattern)
{
    const struct pattern_settings *settings = loader->settings;
    if (settings->parse == NULL) {
        return true;
    }
    const kmp_bytes line = *pattern;
    struct buffer *decoded = &loader->text->decoded;
    uint8_t *bytes = decoded->data + decoded->length;
    const char *error = settings->parse(line.data, line.length, bytes, &pattern->length);
    if (error != NULL) {
        return console_error(loader->console, "%s: bad pattern %s: %s", settings->notation_name,
                             name_pattern(settings->are_secret, line, loader->patterns->count).text,
                             error);
    }
    pattern->data = bytes;
    decoded->length += pattern->length;
    return true;
}
