/* modes.h: the cheapest sequence of travel modes when each change has a cost (Viterbi). */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* Walking, running, cycling, vehicle. */
#define JG_MODES 4

/* Reads finite cost[n][JG_MODES], which it overwrites, and writes modes[n]. A tie goes to no change, then to
 * the lower mode. */
void jg_modes_decode(double *cost, size_t n, double change_cost, uint8_t *modes);
