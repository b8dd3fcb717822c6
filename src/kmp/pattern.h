/* One pattern's part of the stream functions. */
#ifndef KMP_PATTERN_H
#define KMP_PATTERN_H

#include "kmp/search.h"

void kmp_pattern_feed(struct kmp_search *s, const void *text, size_t length, bool last);
bool kmp_pattern_advance(struct kmp_search *s, kmp_match *match);

/* Gives up on as much of the open match as leaves no more than `most` bytes. */
void kmp_pattern_shorten(struct kmp_search *s, uint64_t most);

#endif
