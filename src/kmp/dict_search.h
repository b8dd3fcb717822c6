/* A dictionary's part of the stream functions. See pattern.h. */
#ifndef KMP_DICT_SEARCH_H
#define KMP_DICT_SEARCH_H

#include "kmp/search.h"

void kmp_dict_feed(struct kmp_search *s, const void *text, size_t length, bool last);

/* Unless `all`, it gives only the longest of the matches that share an end. */
bool kmp_dict_advance(struct kmp_search *s, kmp_match *match, bool all);
void kmp_dict_shorten(struct kmp_search *s, uint64_t most);

#endif
