cmake_minimum_required(VERSION 3.19)
project(kmpgrep VERSION 1.3.0 LANGUAGES C
        DESCRIPTION "Fixed-string search, fast and linear on every input")
set(KMPGREP_RELEASE_DATE 2026-12-25)

option(BUILD_TESTING "Build the tests" ON)
option(KMPGREP_WERROR "Treat warnings as errors" OFF)
option(KMPGREP_POSIX "Use only the POSIX fallbacks of base/platform.c" OFF)
option(KMPGREP_FORBID_SKIPS "Fail a test file that skips any test" OFF)
option(KMPGREP_FUZZ "Build the fuzz targets, which need clang and Check" OFF)
set(KMPGREP_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_FILE_OFFSET_BITS=64)
if(KMPGREP_POSIX)
  add_compile_definitions(KMPGREP_POSIX _XOPEN_SOURCE=700)
else()
  add_compile_definitions(_GNU_SOURCE)
endif()
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes
                    -Wmissing-prototypes)
if(KMPGREP_WERROR)
  add_compile_options(-Werror)
endif()
if(KMPGREP_FUZZ AND NOT KMPGREP_SANITIZE)
  set(KMPGREP_SANITIZE address,undefined)
endif()
if(KMPGREP_SANITIZE)
  add_compile_options(-fsanitize=${KMPGREP_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -g -UNDEBUG)
  add_link_options(-fsanitize=${KMPGREP_SANITIZE})
endif()

include(CheckIncludeFile)
include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)

function(leave_out what reason)
  message(STATUS "Left out: ${what} (${reason})")
endfunction()

# Sets `result` to whether `header` can be included. CMake would keep its first answer for good, so
# this asks again at each configure, as the find_ commands do for whatever they have not found.
function(probe_header header result)
  unset(${result} CACHE)
  set(CMAKE_REQUIRED_QUIET ON)
  check_include_file(${header} ${result})
endfunction()

# Defines `target` if the header and the library, under any of the remaining names, are found. This
# needs no pkg-config, and libcmark's own CMake package fails where the cmark program is missing.
function(import_library target header)
  string(REGEX MATCH "^[^:]+" name ${target})
  find_path(${name}_INCLUDE_DIR ${header})
  find_library(${name}_LIBRARY NAMES ${ARGN})
  if(${name}_INCLUDE_DIR AND ${name}_LIBRARY)
    add_library(${target} UNKNOWN IMPORTED)
    set_target_properties(${target} PROPERTIES IMPORTED_LOCATION ${${name}_LIBRARY}
                          INTERFACE_INCLUDE_DIRECTORIES ${${name}_INCLUDE_DIR})
  endif()
endfunction()

add_subdirectory(src)
add_subdirectory(src/package)

if(CMAKE_CROSSCOMPILING)
  leave_out("the man pages" "a cross build cannot run their converter")
else()
  import_library(cmark::cmark cmark.h cmark)
  if(TARGET cmark::cmark)
    add_subdirectory(man)
  else()
    leave_out("the man pages" "no libcmark")
  endif()
endif()

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
