# libFuzzer targets. CTest runs a short seeded pass of each; for a long one:
#   BUILD/tests/fuzz/fuzz_dict -max_total_time=600 -max_len=1024 -dict=tests/fuzz/tokens.dict
set(sanitizers -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)

# The fuzzers steer by the coverage of the product, so all of it is instrumented.
get_directory_property(product DIRECTORY ${PROJECT_SOURCE_DIR}/src BUILDSYSTEM_TARGETS)
foreach(target IN LISTS product)
  get_target_property(type ${target} TYPE)
  if(NOT type MATCHES "INTERFACE|UTILITY")
    target_compile_options(${target} PRIVATE -g ${sanitizers})
    target_link_options(${target} PRIVATE ${sanitizers} INTERFACE ${sanitizers})
  endif()
endforeach()

target_compile_options(test_oracles PRIVATE -g -fsanitize=address,undefined
                                            -fno-sanitize-recover=all)

function(add_fuzzer name runs longest_input)
  add_executable(fuzz_${name} fuzz_${name}.c fuzz.c ${ARGN})
  target_compile_options(fuzz_${name} PRIVATE -g ${sanitizers})
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz_${name} PRIVATE test_oracles)
  add_test(NAME fuzz_${name}
    COMMAND fuzz_${name} -seed=1 -runs=${runs} -max_len=${longest_input} -len_control=0
            -dict=${CMAKE_CURRENT_SOURCE_DIR}/tokens.dict)
  set_tests_properties(fuzz_${name} PROPERTIES LABELS fuzz)
endfunction()

add_fuzzer(pattern 2500 256)
add_fuzzer(dict 2000 1024)
add_fuzzer(longest 2000 1024)
add_fuzzer(fold 1000 256)
add_fuzzer(forms 3000 200)
add_fuzzer(decode 20000 128)
add_fuzzer(table 30000 300 records.c)
add_fuzzer(json 30000 200 records.c)
add_fuzzer(fastx 30000 400 records.c)
add_fuzzer(ignore 50000 128)
add_fuzzer(dotenv 50000 64)
add_fuzzer(feed 5000 96)
add_fuzzer(colors 50000 64)
add_fuzzer(escapes 20000 64)
add_fuzzer(hex 100000 64)
add_fuzzer(range 100000 64)
add_fuzzer(zip 10000 256)
add_fuzzer(lzip 20000 64)
