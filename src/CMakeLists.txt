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

# Compiles `source` once for each instruction set, and sets `name` to the list of objects.
function(add_kernels name source)
  foreach(isa IN LISTS instruction_sets)
    add_library(${name}_${isa} OBJECT ${source})
    target_compile_definitions(${name}_${isa} PRIVATE VEC_ISA=${isa} VEC_${isa})
    target_compile_options(${name}_${isa} PRIVATE ${flags_${isa}})
    target_link_libraries(${name}_${isa} PRIVATE kmpgrep_headers)
    list(APPEND objects $<TARGET_OBJECTS:${name}_${isa}>)
  endforeach()
  set(${name} ${objects} PARENT_SCOPE)
endfunction()

# The library.
add_kernels(filter_kernels kmp/simd/kernels.c)
add_library(kmpgrep_objects OBJECT
  kmp/automaton.c kmp/core.c kmp/dict.c kmp/dict_search.c kmp/longest.c kmp/pattern.c kmp/probes.c
  kmp/set_filter.c kmp/stream.c kmp/tables.c kmp/trie.c)
target_link_libraries(kmpgrep_objects PRIVATE kmpgrep_headers)

add_library(kmpgrep_static STATIC $<TARGET_OBJECTS:kmpgrep_objects> ${filter_kernels})
add_library(kmpgrep_shared SHARED $<TARGET_OBJECTS:kmpgrep_objects> ${filter_kernels})
set_target_properties(kmpgrep_shared PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
foreach(library kmpgrep_static kmpgrep_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME kmpgrep
    ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()

# The program, all but its main, so that tests can link its parts.
add_kernels(text_kernels search/simd/text.c)
add_library(kmpgrep_program STATIC ${text_kernels}
  base/accents.c base/buffer.c base/cpu_quota.c base/pipe.c base/processors.c base/utf8.c
  cli/arguments.c cli/completions.c cli/configure.c cli/conflicts.c cli/environment.c cli/help.c
  cli/list.c cli/notation.c cli/options.c cli/patterns.c cli/run_lesson.c cli/run_search.c
  cli/pattern_hints.c cli/slurp.c cli/walk_options.c
  input/compression.c input/converter.c input/decode.c input/decompress.c input/descriptor.c input/directory.c
  input/encoding.c input/feed.c input/git_condition.c input/git_config.c input/git_syntax.c input/git_file.c input/globs.c input/head.c
  input/ignore.c input/ignore_rules.c input/layers.c input/mapping.c input/repository.c
  input/slices.c input/small_file.c input/source.c input/walk.c input/wildcard.c
  output/console.c output/hints.c output/explain.c output/grid.c output/json.c output/json_sink.c
  output/line_sink.c output/palette.c output/position_sink.c output/printer.c output/progress.c
  output/stats.c output/summary_sinks.c output/trace.c output/writer.c
  search/batches.c search/diagnosis.c search/boundary.c search/context.c search/coverage.c search/finder.c
  search/fold.c search/line_matches.c search/line_scan.c search/lines.c search/nesting.c
  search/occurrences.c search/open_line.c search/pieces.c search/query.c search/ruler.c
  search/scheduler.c search/search.c search/searcher.c search/word_filter.c)
target_link_libraries(kmpgrep_program PUBLIC kmpgrep_headers kmpgrep_static Threads::Threads)

add_executable(kmpgrep cli/main.c)
target_compile_definitions(kmpgrep PRIVATE KMPGREP_VERSION="${PROJECT_VERSION}")
target_link_libraries(kmpgrep PRIVATE kmpgrep_program)
set_target_properties(kmpgrep PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
