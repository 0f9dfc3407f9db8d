# The C library as WebAssembly, for pipelines.js. scripts/web builds it.
cmake_minimum_required(VERSION 3.16)
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER clang)
set(CMAKE_C_COMPILER_TARGET wasm32-wasi)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(jigsaw_web LANGUAGES C)

set(JIGSAW_PAPERS OFF CACHE BOOL "")
set(JIGSAW_MODELS "" CACHE STRING "")
add_subdirectory(../../src/_native library EXCLUDE_FROM_ALL)

add_executable(jigsaw.wasm binding.c $<TARGET_OBJECTS:jigsaw_objects>)
target_include_directories(jigsaw.wasm PRIVATE ../../src/_native/include)
target_compile_options(jigsaw.wasm PRIVATE -Wall -Wextra)
# With the stack first, an overflow traps and overwrites nothing.
target_link_options(jigsaw.wasm PRIVATE -mexec-model=reactor LINKER:--strip-all,--stack-first,-z,stack-size=262144)
