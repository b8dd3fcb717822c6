/* The suites of the unit tests, and what they all use. */
#ifndef TESTS_SUITES_H
#define TESTS_SUITES_H

#include <check.h>

#define COUNT(array)   ((int)(sizeof(array) / sizeof((array)[0])))
#define BYTES(literal) (const uint8_t *)(literal), sizeof(literal) - 1

/* A suite of one test case, whose timeout suits sanitizers and emulators: it only ends a hang. */
Suite *suite_of(const char *name, TCase *tests);

Suite *allocation_suite(void);
Suite *core_suite(void);
Suite *cpu_quota_suite(void);
Suite *decode_suite(void);
Suite *dict_suite(void);
Suite *find_suite(void);
Suite *fold_suite(void);
Suite *ignore_suite(void);
Suite *notation_suite(void);
Suite *output_suite(void);
Suite *pattern_suite(void);
Suite *scheduler_suite(void);
Suite *tables_suite(void);
Suite *text_suite(void);
Suite *unicode_suite(void);
Suite *word_filter_suite(void);

#endif
