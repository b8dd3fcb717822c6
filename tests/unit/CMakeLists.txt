# The fuzz targets use these too.
add_library(test_oracles STATIC fence.c fold_oracle.c oracle.c)
target_include_directories(test_oracles PUBLIC .)
target_link_libraries(test_oracles PUBLIC kmpgrep_program)

add_executable(unit_tests main.c sample.c
  test_allocation.c test_core.c test_decode.c test_dict.c test_fold.c test_ignore.c
  test_notation.c test_output.c test_pattern.c test_scheduler.c test_tables.c test_text.c
  test_word_filter.c test_cpu_quota.c test_find.c test_unicode.c)
math(EXPR version_number
  "${PROJECT_VERSION_MAJOR} * 10000 + ${PROJECT_VERSION_MINOR} * 100 + ${PROJECT_VERSION_PATCH}")
target_compile_definitions(unit_tests PRIVATE PROJECT_VERSION_NUMBER=${version_number})
target_link_libraries(unit_tests PRIVATE test_oracles Check::check)
# For test_allocation.c.
target_link_options(unit_tests PRIVATE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)

add_test(NAME unit COMMAND unit_tests)
set_tests_properties(unit PROPERTIES LABELS unit)

probe_header(archive.h KMPGREP_HAS_ARCHIVE)
if(KMPGREP_HAS_ARCHIVE)
  add_executable(test_libarchive test_libarchive.c)
  target_link_libraries(test_libarchive PRIVATE kmpgrep_headers)
  add_test(NAME unit.libarchive COMMAND test_libarchive)
  set_tests_properties(unit.libarchive PROPERTIES LABELS unit)
else()
  leave_out("the test of libarchive's declarations" "no archive.h")
endif()
