/* The likely reasons why a search found less than was meant. output/hints.c has the hint for each.
 */
#ifndef BASE_CAUSE_H
#define BASE_CAUSE_H

enum cause {
    CAUSE_NONE,

    /* Of an operand. */
    CAUSE_COMPRESSED,
    CAUSE_COMPRESSED_TWICE,
    CAUSE_UTF16,
    CAUSE_UTF32,
    CAUSE_NOT_UTF8,
    CAUSE_CR_LINES,
    CAUSE_DECODED,

    /* Of files in directories, or of any input. */
    CAUSE_SOME_COMPRESSED,
    CAUSE_SOME_COMPRESSED_TWICE,
    CAUSE_SOME_ARCHIVES,
    CAUSE_SOME_ENCODED,
    CAUSE_BYTES_MATCH,
    CAUSE_REALLY_UTF8,
    CAUSE_REALLY_UTF16LE,
    CAUSE_REALLY_UTF16BE,
    CAUSE_REALLY_UTF32LE,
    CAUSE_REALLY_UTF32BE,
    CAUSE_UNDECODABLE,
    CAUSE_WITHHELD,
    CAUSE_TEXT_DECOMPOSED,
    CAUSE_TEXT_COMPOSED,

    /* Of the choice of files. */
    CAUSE_ALL_EXCLUDED,
    CAUSE_ALL_IGNORED,
    CAUSE_GLOB_BRACES,
    CAUSE_GLOB_SLASH,

    /* Of a file of patterns. */
    CAUSE_LIST_COMPRESSED,
    CAUSE_LIST_WIDE,
    CAUSE_LIST_NOT_UTF8,
    CAUSE_LIST_CR_LINES,
    CAUSE_LIST_BLANK_LINE,
    CAUSE_LIST_EMPTY,
    CAUSE_LIST_PADDED,
    CAUSE_LIST_COLUMNS,

    /* Of a pattern. */
    CAUSE_NO_LOCALE,
    CAUSE_REGEX,
    CAUSE_ESCAPE,
    CAUSE_COUNT,
};

#endif
