/* board.h: what the firmware needs of its board. mps2.c is for the one that qemu emulates; write your own in its place. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

void board_start(void);

/* Waits for the sensor's next readings. Returns how many bytes it wrote, and 0 at the end. */
size_t board_read(void *readings, size_t size);

/* Work that is done between these two is counted. */
void board_begin_work(void);
void board_end_work(void);

/* Prints the instructions that were counted and the most stack that was used. Returns whether the stack held. */
bool board_report(void);
