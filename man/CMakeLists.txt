add_executable(md2man md2man.c roff.c)
target_link_libraries(md2man PRIVATE cmark::cmark)

# Never the day of the build, so that builds can be reproduced.
set(date ${KMPGREP_RELEASE_DATE})
if(DEFINED ENV{SOURCE_DATE_EPOCH})
  string(TIMESTAMP date "%Y-%m-%d" UTC)
endif()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.md)
list(TRANSFORM sources REPLACE "[.]md$" "")
foreach(page IN LISTS sources)
  set(markdown ${CMAKE_CURRENT_SOURCE_DIR}/${page}.md)
  set(roff ${CMAKE_CURRENT_BINARY_DIR}/${page})
  add_custom_command(OUTPUT ${roff} DEPENDS md2man ${markdown} VERBATIM
    COMMAND md2man "kmpgrep ${PROJECT_VERSION}" ${date} ${markdown} ${roff})
  string(REGEX MATCH "[0-9]$" section ${page})
  install(FILES ${roff} DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section})
  list(APPEND pages ${roff})
endforeach()
add_custom_target(man_pages ALL DEPENDS ${pages})

# Each function's name leads to the library's page.
file(STRINGS ${PROJECT_SOURCE_DIR}/src/package/symbols.txt functions REGEX "^kmp_")
file(CONFIGURE OUTPUT alias.3 CONTENT ".so man3/libkmpgrep.3\n")
foreach(function IN LISTS functions)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/alias.3 DESTINATION ${CMAKE_INSTALL_MANDIR}/man3
          RENAME ${function}.3)
endforeach()
