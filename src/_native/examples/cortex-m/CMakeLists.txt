# Bare-metal firmware for a Cortex-M4F, with arm-none-eabi-gcc and picolibc. -DSENSOR is motion or sound.
cmake_minimum_required(VERSION 3.16)
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(firmware C)
set(processor -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 --specs=picolibc.specs)
add_compile_options(${processor} -O2 -Wall -Wextra)

if(SENSOR STREQUAL "sound")
    set(JIGSAW_MODELS sound-open CACHE STRING "")
    set(flash 480K)
    set(ram 96K)
else()
    set(SENSOR motion)
    set(JIGSAW_MODELS motion-default CACHE STRING "")
    option(JIGSAW_SOUND "" OFF)
    set(flash 160K)
    set(ram 32K)
endif()
option(JIGSAW_SMALL "" ON)
add_subdirectory(../.. jigsaw)

add_executable(firmware ${SENSOR}.c mps2.c)
target_compile_definitions(firmware PRIVATE MODEL="${JIGSAW_MODELS}")
target_link_libraries(firmware PRIVATE jigsaw::static)
target_link_options(firmware PRIVATE ${processor} --oslib=semihost --crt0=hosted -Wl,--gc-sections
    LINKER:--defsym=__flash=0,--defsym=__flash_size=${flash},--defsym=__ram=0x20000000,--defsym=__ram_size=${ram}
    LINKER:--defsym=__stack_size=0 -Tpicolibc.ld)
