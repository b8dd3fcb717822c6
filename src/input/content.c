#include "input/content.h"

struct content content_identify(kmp_bytes head, kmp_bytes tail)
{
    const struct compression *compression = compression_detect(head.data, head.length);
    if (compression != NULL) {
        return (struct content){CONTENT_COMPRESSED, .compression = compression};
    }
    const enum archive_format archive = archive_detect(head.data, head.length);
    if (archive != NO_ARCHIVE) {
        return (struct content){CONTENT_ARCHIVE, .archive = archive};
    }
    if (archive_ends_in_zip(tail.data, tail.length)) { /* behind a script or a program */
        return (struct content){CONTENT_ARCHIVE, .archive = ARCHIVE_UNSUPPORTED};
    }
    const struct encoding *encoding = encoding_from_bom(head.data, head.length);
    encoding = encoding != NULL ? encoding : encoding_guess_wide(head.data, head.length);
    return (struct content){encoding != NULL ? CONTENT_ENCODED : CONTENT_TEXT,
                            .encoding = encoding};
}

bool content_is_undecided(kmp_bytes head, unsigned kinds)
{
    return ((kinds & CONTENT_ENCODED) != 0 && bom_is_undecided(head.data, head.length)) ||
           ((kinds & CONTENT_COMPRESSED) != 0 &&
            compression_is_undecided(head.data, head.length)) ||
           ((kinds & CONTENT_ARCHIVE) != 0 &&
            archive_detect(head.data, head.length) == NO_ARCHIVE &&
            archive_is_undecided(head.data, head.length));
}
