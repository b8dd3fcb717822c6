/* Runs the unit tests. CK_RUN_SUITE=NAME picks one suite, and CK_FORK=no suits a debugger. */
#include <stdbool.h>
#include <stdlib.h>

#include "require.h"
#include "suites.h"

enum { TIMEOUT_SECONDS = 300 };

_Noreturn void requirement_failed(const char *file, int line, const char *condition)
{
    ck_abort_msg("%s:%d: %s", file, line, condition);
    abort();
}

Suite *suite_of(const char *name, TCase *tests)
{
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    Suite *suite = suite_create(name);
    suite_add_tcase(suite, tests);
    return suite;
}

int main(void)
{
    static Suite *(*const SUITES[])(void) = {
        core_suite,   tables_suite,     pattern_suite,   find_suite,
        dict_suite,   allocation_suite, text_suite,      word_filter_suite,
        fold_suite,   output_suite,     scheduler_suite, notation_suite,
        decode_suite, ignore_suite,     cpu_quota_suite, unicode_suite};
    unsetenv("KMPGREP_SIMD");
    SRunner *runner = srunner_create(NULL);
    for (int i = 0; i < COUNT(SUITES); i++) {
        srunner_add_suite(runner, SUITES[i]());
    }
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
