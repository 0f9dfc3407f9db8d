# Jigsaw's extension modules for a Windows CPython in PYTHON, by MinGW, from the C that Cython wrote for setup.py.
cmake_minimum_required(VERSION 3.16)
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc)
project(extensions C)
get_filename_component(root ../../.. ABSOLUTE)
set(native ${root}/src/_native)

# Debian's MinGW links the old msvcrt, while CPython and MSVC use the UCRT.
execute_process(COMMAND ${CMAKE_C_COMPILER} -dumpspecs OUTPUT_VARIABLE specs)
string(REPLACE -lmsvcrt -lucrt specs "${specs}")
file(WRITE ${PROJECT_BINARY_DIR}/ucrt.specs "${specs}")
add_link_options(-specs=${PROJECT_BINARY_DIR}/ucrt.specs -static-libgcc)
add_compile_definitions(_UCRT MS_WIN64=)
# GCC cannot align its stack to 32 bytes on Windows, so AVX must not count on that.
add_compile_options(-O1 -ffp-contract=off -fno-math-errno -Wa,-muse-unaligned-vector-move)

option(JIGSAW_SHARED "" OFF)
add_subdirectory(${native} jigsaw)
file(GLOB python_library ${PYTHON}/python3?*.dll)

function(extension name)
    add_library(${name} MODULE ${ARGN})
    target_include_directories(${name} PRIVATE ${PYTHON}/include ${native} ${native}/python ${native}/python/${name})
    target_link_libraries(${name} PRIVATE jigsaw::static ${python_library})
    set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX .pyd LIBRARY_OUTPUT_DIRECTORY ${root}/src/jigsaw/_native)
endfunction()

extension(_cython ${root}/build/cython/_cython.c)
file(GLOB bindings ${native}/python/*/*.pyx)
foreach(binding IN LISTS bindings)
    get_filename_component(name ${binding} NAME_WE)
    file(GLOB sources ${native}/python/${name}/*.c)
    extension(${name} ${root}/build/cython/src/_native/python/${name}/${name}.c ${sources})
endforeach()

add_library(bcryptprimitives MODULE bcryptprimitives.c)
set_target_properties(bcryptprimitives PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PYTHON})
