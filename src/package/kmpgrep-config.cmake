# Defines kmpgrep::kmpgrep, the shared library, and kmpgrep::static.
include("${CMAKE_CURRENT_LIST_DIR}/kmpgrep-targets.cmake")
