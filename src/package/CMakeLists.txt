# What `cmake --install` and `cpack` deliver. The man pages install themselves, from man/.
include(CMakePackageConfigHelpers)

install(TARGETS kmpgrep)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/kmpgrep TYPE INCLUDE)

# The pages keep their places, so that the links between them work.
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/man TYPE DOC
        FILES_MATCHING PATTERN "*.md" PATTERN "*.svg")

# The libraries, which find_package(kmpgrep) names kmpgrep::kmpgrep and kmpgrep::static.
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/kmpgrep)
set_target_properties(kmpgrep_shared PROPERTIES EXPORT_NAME kmpgrep)
set_target_properties(kmpgrep_static PROPERTIES EXPORT_NAME static)
install(TARGETS kmpgrep_shared kmpgrep_static EXPORT kmpgrep-targets)
install(EXPORT kmpgrep-targets NAMESPACE kmpgrep:: DESTINATION ${package_directory})
write_basic_package_version_file(kmpgrep-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES kmpgrep-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/kmpgrep-config-version.cmake
        DESTINATION ${package_directory})

# The prefix may change after this runs, so kmpgrep.pc finds everything from its own place.
file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" pkgconfig_to_prefix ${pkgconfig_to_prefix})
foreach(kind libdir includedir)
  string(TOUPPER ${kind} name)
  set(pkgconfig_${kind} ${CMAKE_INSTALL_${name}})
  if(NOT IS_ABSOLUTE ${pkgconfig_${kind}})
    string(PREPEND pkgconfig_${kind} "\${prefix}/")
  endif()
endforeach()
configure_file(kmpgrep.pc.in kmpgrep.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/kmpgrep.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# Has the program write its completions for `shell`, and installs them as `directory`/`file`.
function(add_completions shell directory file)
  set(script ${CMAKE_CURRENT_BINARY_DIR}/completions.${shell})
  add_custom_command(OUTPUT ${script} DEPENDS kmpgrep VERBATIM
                     COMMAND kmpgrep --completions=${shell} > ${script})
  add_custom_target(${shell}_completions ALL DEPENDS ${script})
  install(FILES ${script} DESTINATION ${CMAKE_INSTALL_DATADIR}/${directory} RENAME ${file})
endfunction()

if(CMAKE_CROSSCOMPILING)
  leave_out("the shell completions" "a cross build cannot run kmpgrep --completions")
else()
  add_completions(bash bash-completion/completions kmpgrep)
  add_completions(zsh zsh/site-functions _kmpgrep)
  add_completions(fish fish/vendor_completions.d kmpgrep.fish)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The kmpgrep maintainers")
set(CPACK_PACKAGE_DESCRIPTION "A grep for fixed strings, with libkmpgrep, the
Knuth-Morris-Pratt and Aho-Corasick library that it is built on.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION utils)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libarchive13, libisal2, liblzma5, libzstd1")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bzip2, lz4, xz-utils, zstd")
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian-layout.cmake)
include(CPack)
