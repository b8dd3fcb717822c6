add_executable(docs_extract extract.c)
target_link_libraries(docs_extract PRIVATE cmark::cmark)

add_executable(docs_list_options list_options.c)
target_link_libraries(docs_list_options PRIVATE kmpgrep_program)

# The C example links the library of this build, so it needs the same flags, such as a sanitizer's.
get_directory_property(link_options LINK_OPTIONS)
string(JOIN " " example_flags ${CMAKE_C_FLAGS} ${CMAKE_EXE_LINKER_FLAGS} ${link_options})

set(environment
  KMPGREP_LIBRARY=$<TARGET_FILE:kmpgrep_static>
  KMPGREP_EXTRACT=$<TARGET_FILE:docs_extract>
  KMPGREP_LIST_OPTIONS=$<TARGET_FILE:docs_list_options>
  CC=${CMAKE_C_COMPILER}
  CFLAGS=${example_flags})

foreach(name editors examples layout links reference unicode_tables)
  add_python_test(docs test_${name}.py)
  set_property(TEST docs.${name} APPEND PROPERTY ENVIRONMENT ${environment})
endforeach()
