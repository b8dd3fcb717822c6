# Every test has one of these labels: unit, cli, linear, faults, docs, package, fuzz.

import_library(Check::check check.h check_pic check)
if(APPLE)
  leave_out("the unit tests" "they need a linker with --wrap")
elseif(TARGET Check::check)
  # Debian's Check is a static library that calls libsubunit.
  find_library(Subunit_LIBRARY subunit)
  target_link_libraries(Check::check INTERFACE
    $<$<BOOL:${Subunit_LIBRARY}>:${Subunit_LIBRARY}> Threads::Threads m rt)
  add_subdirectory(unit)
else()
  leave_out("the unit tests" "no Check")
endif()

if(CMAKE_CROSSCOMPILING)
  leave_out("the tests that run the program" "this is a cross build")
  return()
endif()

if(KMPGREP_FUZZ)
  if(NOT CMAKE_C_COMPILER_ID MATCHES Clang OR NOT TARGET Check::check)
    message(FATAL_ERROR "KMPGREP_FUZZ needs clang and Check")
  endif()
  add_subdirectory(fuzz)
endif()

find_package(Python3 3.9 QUIET COMPONENTS Interpreter)
if(NOT Python3_FOUND)
  leave_out("the tests that run the program" "no Python 3.9 or later")
  return()
endif()

# Adds a unittest file, which may import cli/support.py, as the test LABEL.NAME.
function(add_python_test label file)
  get_filename_component(file ${file} ABSOLUTE)
  get_filename_component(directory ${file} DIRECTORY)
  get_filename_component(module ${file} NAME_WE)
  string(REGEX REPLACE "^test_" "${label}." name ${module})
  add_test(NAME ${name} COMMAND ${Python3_EXECUTABLE} -B -m unittest ${module}
           WORKING_DIRECTORY ${directory})
  set(environment KMPGREP=${PROJECT_BINARY_DIR}/kmpgrep KMPGREP_BUILD=${PROJECT_BINARY_DIR}
      PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli)
  if(KMPGREP_SANITIZE)
    list(APPEND environment KMPGREP_SANITIZED=1)
  endif()
  if(KMPGREP_POSIX)
    list(APPEND environment KMPGREP_POSIX=1)
  endif()
  set_tests_properties(${name} PROPERTIES LABELS ${label} ENVIRONMENT "${environment}")
  if(KMPGREP_FORBID_SKIPS)
    set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "skipped=[0-9];Ran 0 tests")
  endif()
endfunction()

file(GLOB cli_tests CONFIGURE_DEPENDS cli/test_*.py)
list(FILTER cli_tests EXCLUDE REGEX "/test_linear[.]py$")
foreach(file IN LISTS cli_tests)
  add_python_test(cli ${file})
endforeach()

add_subdirectory(faults)

if(TARGET cmark::cmark)
  add_subdirectory(docs)
  add_python_test(package package/test_man.py)
else()
  leave_out("the tests of the docs and the man pages" "no libcmark")
endif()

if(KMPGREP_SANITIZE)
  leave_out("the tests of linear time and of the package" "this is a sanitizer build")
else()
  add_python_test(linear cli/test_linear.py)
  add_python_test(package released/test_released.py)
  add_python_test(package package/test_completions.py)
  add_python_test(package package/test_install.py)
endif()

# Quick suites that reach much of the program start first, so that most faults show within seconds.
# The others follow, longest first once ctest knows their times.
set(cost 10000)
foreach(name options json hints log_headers secret_sources cr_lines indicators json_lines matching
        files tree gitignore positions forms accents odd_archives tables quoting sequences rewriting
        encodings)
  set_tests_properties(cli.${name} PROPERTIES COST ${cost})
  math(EXPR cost "${cost} - 1")
endforeach()
