/* What the fuzz targets of the record formats share. */
#ifndef TESTS_FUZZ_RECORDS_H
#define TESTS_FUZZ_RECORDS_H

#include "fuzz.h"
#include "select/records/format.h"

/* Works out the layout of `text`, outlines it, and checks the outline against a reading line by
 * line. Each record that it finds goes to `check`, with a view of its own. */
void check_records(const struct record_settings *settings, kmp_simd simd, kmp_bytes text,
                   void (*check)(const struct layout *layout, kmp_bytes record,
                                 const struct projection *projection));

/* Outlines a whole record, and makes its view. Returns false if it is not one sound record. */
bool project_record(const struct layout *layout, kmp_bytes record, struct projection *projection);

#endif
