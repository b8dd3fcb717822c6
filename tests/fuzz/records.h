/* What the fuzz targets of the record formats share. */
#ifndef TESTS_FUZZ_RECORDS_H
#define TESTS_FUZZ_RECORDS_H

#include "fuzz.h"
#include "select/records/kinds/kinds.h"
#include "select/records/value_cursor.h"

typedef void record_check(const struct layout *layout, kmp_bytes record,
                          const struct projection *projection);

/* Detects each layout of `text`, indexes its part, and checks the index against a reading line by
 * line. Each record that it finds goes to `check`, with a projection of its own. */
void check_records(const struct record_settings *settings, kmp_simd simd, kmp_bytes text,
                   record_check *check);

/* Indexes a whole record, and projects it. Returns false if it is not one sound record. */
bool project_record(const struct layout *layout, kmp_bytes record, struct projection *projection);

#endif
