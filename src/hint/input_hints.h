/* Hints about an input: what it holds, and how it is encoded. Each hint_for function returns a
 * constant hint, or NULL. */
#ifndef HINT_INPUT_HINTS_H
#define HINT_INPUT_HINTS_H

#include "hint/form_probe.h"
#include "input/archive/archive.h"
#include "input/decode/encoding.h"
#include "select/records/sequence/hints.h"
#include "select/sink.h"

/* Which inputs are examined for hints, and how closely. */
struct hint_settings {
    bool examines_inputs;
    bool is_strict; /* inputs are examined even if they match */
    /* Under -v, results say nothing of matches, so only compressed data and archives get a hint. */
    bool is_inverted;
    /* All of the text is examined, and not only the head, because all of it is printed. */
    bool examines_all;
    bool decompresses;
    bool opens_archives;
    unsigned forms; /* in which the patterns are sought */
    struct probe_settings probe;
};

/* What the hints need to know of the search. Threads share it, and what it points to must outlive
 * it. */
struct hint_context {
    const struct hint_settings *settings;
    const struct plan *plan;
    bool seeks_utf8; /* the patterns are text in UTF-8, and not just bytes */
    struct base_risks base_risks;
};

/* What the whole of a text has been seen to hold, however it came in pieces. */
struct text_traits {
    bool has_nul;
    bool has_invalid_utf8;
    bool has_wide_text;            /* UTF-16 or UTF-32 */
    const struct hint *other_form; /* about a form in which it has a pattern, or NULL */
    uint8_t last[32];              /* the latest bytes, for what crosses into the next piece */
    size_t last_length;
};

/* An input that has been searched. Its bytes are borrowed from the source or the worker. */
struct searched_input {
    kmp_bytes head; /* the beginning of the text; it may be longer than HEAD_SIZE */
    kmp_bytes tail; /* the end of the text, of any length; empty if it was not reached */
    bool named;
    bool matched;
    bool hides_archive;              /* an archive came to light too late to be opened */
    struct text_traits traits;       /* if all of the text is examined */
    const struct encoding *encoding; /* that it was decoded from; if NULL, the rest is unused */
    kmp_bytes undecoded;             /* the head as it was before decoding */
    bool has_undecodable;
};

void hint_context_init(struct hint_context *context, const struct hint_settings *settings,
                       const struct plan *plan);

/* Takes in the next piece of a text. */
void text_traits_add(struct text_traits *traits, const struct hint_context *context,
                     struct form_probe *probe, kmp_bytes piece);

/* For the likeliest reason that matches in an input were missed. `finder` is used only to search
 * the undecoded bytes of decoded text. */
const struct hint *hint_for_input(const struct hint_context *context, struct finder *finder,
                                  const struct searched_input *whole);

/* For an input that has a pattern in a form which was not sought. `probe` is the calling thread's.
 */
const struct hint *hint_for_forms(const struct hint_context *context, struct form_probe *probe,
                                  const struct searched_input *input);

/* For an input that the globs leave out, and that was read only in case it is an archive. */
const struct hint *hint_for_skipped(const struct hint_context *context, kmp_bytes head);

/* For an archive that is being opened, and begins with `head`. */
const struct hint *hint_for_archive(enum archive_format format, kmp_bytes head);

/* For a member that is a hard link to an earlier one. Only one of the two has the data, and there
 * is a hint if the globs want only the one without. `has_data` and `is_wanted` are about this
 * member. */
const struct hint *hint_for_hard_link(bool has_data, bool is_wanted, bool is_other_wanted);
const struct hint *hint_for_results(const struct input_result *result);

/* Whether the text has a CR before its last byte, and has no newline and no NUL. */
bool has_only_cr_line_ends(kmp_bytes text);

#endif
