include(CheckSymbolExists)

set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
# Joining the loads of two fields that were just stored apart stalls the processor for each match.
add_compile_options(-fno-tree-slp-vectorize)

# The instruction sets of this target, as base/isa.h lists them, and the flags that each needs.
check_symbol_exists(__x86_64__ "" KMPGREP_X86_64)
check_symbol_exists(__AARCH64EL__ "" KMPGREP_AARCH64)
set(instruction_sets scalar)
if(KMPGREP_X86_64)
  list(APPEND instruction_sets sse2 avx2 avx512)
elseif(KMPGREP_AARCH64)
  list(APPEND instruction_sets neon)
endif()
set(flags_avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)
set(flags_avx512 ${flags_avx2} -mavx512bw)

add_library(kmpgrep_headers INTERFACE)
target_include_directories(kmpgrep_headers INTERFACE ${PROJECT_SOURCE_DIR}/include .)

# Compiles `sources` once for each instruction set, with any further arguments as definitions, and
# sets `name` to the list of objects.
function(add_kernels name sources)
  foreach(isa IN LISTS instruction_sets)
    add_library(${name}_${isa} OBJECT ${sources})
    target_compile_definitions(${name}_${isa} PRIVATE VEC_ISA=${isa} VEC_${isa} ${ARGN})
    target_compile_options(${name}_${isa} PRIVATE ${flags_${isa}})
    target_link_libraries(${name}_${isa} PRIVATE kmpgrep_headers)
    list(APPEND objects $<TARGET_OBJECTS:${name}_${isa}>)
  endforeach()
  set(${name} ${objects} PARENT_SCOPE)
endfunction()

# The library.
set(cased_sources kmp/simd/filters.c kmp/simd/naive.c kmp/simd/dict_kernels.c)
add_kernels(exact_kernels "${cased_sources};kmp/simd/lanes.c" CASELESS=0)
add_kernels(caseless_kernels "${cased_sources}" CASELESS=1)
file(GLOB library_sources CONFIGURE_DEPENDS kmp/*.c)
add_library(kmpgrep_objects OBJECT ${library_sources})
target_link_libraries(kmpgrep_objects PRIVATE kmpgrep_headers)

add_library(kmpgrep_static STATIC $<TARGET_OBJECTS:kmpgrep_objects>
  ${exact_kernels} ${caseless_kernels})
add_library(kmpgrep_shared SHARED $<TARGET_OBJECTS:kmpgrep_objects>
  ${exact_kernels} ${caseless_kernels})
set_target_properties(kmpgrep_shared PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
foreach(library kmpgrep_static kmpgrep_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME kmpgrep
    ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()

# The program, all but its main, so that tests can link its parts.
add_kernels(text_kernels base/simd/text.c)
file(GLOB_RECURSE program_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
list(FILTER program_sources EXCLUDE REGEX "^kmp/|/simd/|^cli/main[.]c$")
add_library(kmpgrep_program STATIC ${text_kernels} ${program_sources})
target_link_libraries(kmpgrep_program PUBLIC kmpgrep_headers kmpgrep_static
  Iconv::Iconv Threads::Threads ${CMAKE_DL_LIBS})

# These libraries are loaded at run time, if their headers were there for the build. Otherwise
# --decompress runs the format's own program, which is slower.
set(missing_packages "")
macro(use_codec name header package)
  probe_header(${header} KMPGREP_HAS_${name})
  if(KMPGREP_HAS_${name})
    target_compile_definitions(kmpgrep_program PRIVATE HAVE_${name})
  else()
    string(APPEND missing_packages " ${package}")
  endif()
endmacro()

use_codec(ISAL isa-l/igzip_lib.h libisal-dev)
use_codec(ZLIB zlib.h zlib1g-dev)
use_codec(ZSTD zstd.h libzstd-dev)
use_codec(LZMA lzma.h liblzma-dev)
if(missing_packages)
  message(STATUS "For a faster --decompress, configure again after: apt-get install${missing_packages}")
endif()

add_executable(kmpgrep cli/main.c)
target_compile_definitions(kmpgrep PRIVATE KMPGREP_VERSION="${PROJECT_VERSION}")
target_link_libraries(kmpgrep PRIVATE kmpgrep_program)
set_target_properties(kmpgrep PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
