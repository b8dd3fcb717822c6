/* The look-ups of unicode.h, each a binary search. */
#include <stdlib.h>
#include <string.h>

#include "base/unicode/tables.h"
#include "base/unicode/unicode.h"

bool unicode_takes_accents(uint32_t code)
{
    return range_value(UNICODE_LETTERS, UNICODE_LETTERS_COUNT, code) != 0;
}

static int compare_with_accented(const void *key, const void *item)
{
    const struct accented *accented = item;
    return compare_codes(*(const uint32_t *)key, accented->code);
}

const struct accented *unicode_find_accented(uint32_t code)
{
    return bsearch(&code, UNICODE_ACCENTED, UNICODE_ACCENTED_COUNT, sizeof UNICODE_ACCENTED[0],
                   compare_with_accented);
}

static int compare_with_entity(const void *key, const void *item)
{
    const struct entity *entity = item;
    return memcmp(key, entity->name, LONGEST_ENTITY_NAME);
}

uint32_t html_entity(const uint8_t *name, size_t length)
{
    /* A NUL at the end would pass for padding. */
    if (length == 0 || length > LONGEST_ENTITY_NAME || name[length - 1] == '\0') {
        return 0;
    }
    uint8_t padded[LONGEST_ENTITY_NAME] = {0};
    memcpy(padded, name, length);
    const struct entity *entity =
        bsearch(padded, HTML_ENTITIES, HTML_ENTITIES_COUNT, sizeof *entity, compare_with_entity);
    return entity != NULL ? entity->code : 0;
}
