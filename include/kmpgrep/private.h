/* What a kmp_stream holds. It is declared here only so that a caller can own one. Nothing in this
 * header is for callers to use, and any release may change it. */
#ifndef KMPGREP_PRIVATE_H
#define KMPGREP_PRIVATE_H

#include <kmpgrep/core.h>

enum { KMP_MAX_PROBES = 8, KMP_BATCH_MASKS = 64, KMP_MAX_ENDS = 194, KMP_MAX_FOUND = 56 };

/* A start is a candidate if text[start + offset[i]] == byte[i] for every i. */
struct kmp_probes {
    size_t count;
    uint32_t offset[KMP_MAX_PROBES];
    uint8_t byte[KMP_MAX_PROBES];
};

/* The candidates that the filter found in a batch of consecutive starts. */
struct kmp_candidates {
    size_t covered; /* the filter can test the starts below this */
    size_t beyond;  /* the first of the other starts at which a match may begin */
    size_t base;    /* `masks` has a bit for each of the starts [base, end) */
    size_t end;
    uint64_t summary; /* bit i says whether masks[i] has a candidate */
    uint64_t masks[KMP_BATCH_MASKS];
};

struct kmp_pattern_state {
    size_t matched;           /* how many bytes before `at` are a prefix of the pattern */
    struct kmp_probes probes; /* this search's own copy, which adapts to its text */
    uint64_t found;      /* a bit for each of the next few matches, if the filter proved them */
    size_t found_base;   /* the start that its first bit stands for */
    size_t paused_until; /* the filter is not used while `at` is below this */
    size_t reviewed_at;
    uint8_t misses;        /* false candidates since `reviewed_at` */
    uint8_t next_replaced; /* the probe to replace when there is no room for another */
    bool is_naive;         /* the naive search runs, and the filter is not set up for this piece */
};

/* A state of the Aho-Corasick automaton. */
struct kmp_state {
    uint32_t node;
    uint32_t row; /* of ready transitions, if it has one */
    uint32_t depth;
    uint32_t key; /* the longest that ends here, if one does */
};

/* Whether a dictionary's filter has lately saved more than it cost. */
struct kmp_filter_credit {
    uint64_t paused_until; /* the offset from which it is tried again */
    int32_t balance;
    uint32_t pause; /* the length of the last pause */
};

struct kmp_dict_state {
    struct kmp_state state;
    struct kmp_filter_credit credit;
    uint64_t min_start;  /* no match that is still to be reported starts before this offset */
    size_t single_until; /* no batch of ends is read while `at` is below this */
    size_t tested;     /* the filter is not asked again until the open match starts here or later */
    size_t base;       /* where the batch of ends, or of matches that were looked up, starts */
    size_t end;        /* of the latest match */
    uint32_t shorter;  /* the next key to report with that end, if there is one */
    uint16_t next_end; /* the batch's ends [next_end, end_count) are still to be reported */
    uint16_t end_count;
    uint16_t batch_length; /* how many bytes the next batch should have */
    bool has_candidates;   /* the batch holds candidates, and not ends */
    uint8_t next_found;    /* the batch's found[next_found, found_count) are still to be reported */
    uint8_t found_count;
};

struct kmp_search {
    const struct kmp_pattern *pattern; /* one of these two is NULL */
    const struct kmp_dict *dict;
    const uint8_t *text;
    size_t length;
    bool last;
    uint64_t offset; /* of text[0] */
    size_t at;       /* the next byte for the matcher to read */
    struct kmp_pattern_state one;
    struct kmp_dict_state many;
    union {
        struct {
            struct kmp_candidates candidates;
            uint32_t found[KMP_MAX_FOUND]; /* a dictionary's matches at the latest candidates */
        } filtered;
        uint32_t ends[KMP_MAX_ENDS + 1]; /* while a dictionary's filter is paused */
    } batch;
};

#endif
