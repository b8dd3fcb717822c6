/* An assertion for code that the unit tests share with the fuzz targets, and for inner loops, where
 * Check's own would cost a system call each. */
#ifndef TESTS_REQUIRE_H
#define TESTS_REQUIRE_H

#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0 : requirement_failed(__FILE__, __LINE__, #condition))

/* Each test program defines this. */
_Noreturn void requirement_failed(const char *file, int line, const char *condition);

#endif
