cmake_minimum_required(VERSION 3.16)
project(consumer LANGUAGES C)

find_package(kmpgrep 1.0 REQUIRED)

add_executable(shared main.c)
target_link_libraries(shared PRIVATE kmpgrep::kmpgrep)

add_executable(static main.c)
target_link_libraries(static PRIVATE kmpgrep::static)
