# A project of your own that uses the installed library.
cmake_minimum_required(VERSION 3.16)
project(jigsaw-label C)
find_package(jigsaw REQUIRED)
add_executable(jigsaw-label label.c)
target_link_libraries(jigsaw-label PRIVATE jigsaw::static)
