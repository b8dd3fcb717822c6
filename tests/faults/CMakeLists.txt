include(CheckFunctionExists)
check_function_exists(__libc_malloc KMPGREP_HAS_GLIBC_MALLOC)
if(KMPGREP_SANITIZE OR KMPGREP_FUZZ OR NOT KMPGREP_HAS_GLIBC_MALLOC)
  leave_out("the fault tests" "they need glibc's own allocator")
  return()
endif()

add_library(fault_shim MODULE shim.c)
target_link_libraries(fault_shim PRIVATE ${CMAKE_DL_LIBS})

foreach(name calls changes limits)
  add_python_test(faults test_${name}.py)
endforeach()
