/* Checks folding against the locale, one character at a time. */
#ifndef TESTS_FOLD_ORACLE_H
#define TESTS_FOLD_ORACLE_H

#include "fence.h"
#include "match/fold/case.h"

/* `fold` was made for UTF-8 and for the one pattern. Checks the folded text, that it equals the
 * folded pattern just where the locale says so, and the map between the two kinds of offset. */
void check_fold(const struct case_fold *fold, kmp_bytes pattern, kmp_bytes text, int place);

#endif
