/* Arm's MPS2 with a Cortex-M4F, under qemu. The sensor is the host's file "readings", through semihosting. */
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "board.h"

typedef struct {
    uint32_t control, value, reload;
} timer;

#define TIMER ((volatile timer *)0x40000000) /* it counts down */
#define INSTRUCTIONS_A_TICK 40               /* at 25 MHz, where "-icount shift=0" runs one each nanosecond */
#define UNTOUCHED 0xA5C3A5C3u

extern uint32_t __heap_start[], __stack[]; /* with no heap, the stack has all that lies between them */

static int sensor;
static uint32_t began;
static uint64_t ticks;

void board_start(void) {
    uint32_t *in_use;
    __asm__ volatile("mov %0, sp" : "=r"(in_use) : : "memory");
    for (volatile uint32_t *word = __heap_start; word < in_use; word++) *word = UNTOUCHED;
    TIMER->reload = UINT32_MAX;
    TIMER->control = 1;
    sensor = open("readings", O_RDONLY);
    if (sensor >= 0) return;
    puts("There is no file named readings");
    exit(1);
}

size_t board_read(void *readings, size_t size) {
    ssize_t length = read(sensor, readings, size);
    return length > 0 ? (size_t)length : 0;
}

void board_begin_work(void) { began = TIMER->value; }
void board_end_work(void) { ticks += began - TIMER->value; }

bool board_report(void) {
    const uint32_t *deepest = __heap_start;
    while (*deepest == UNTOUCHED) deepest++;
    printf("instructions,%.0f\n", (double)(ticks * INSTRUCTIONS_A_TICK));
    printf("stack,%lu\n", (unsigned long)((uintptr_t)__stack - (uintptr_t)deepest));
    return deepest > __heap_start;
}
