/* legs.h: cuts the decoded cells of a trip into legs, and measures them. */
#pragma once
#include <stdint.h>

#include "location/features.h"
#include "location/fixes.h"

/* The mode of travel that is none of the decoder's. */
#define JG_OTHER_MODE 5
/* Between fixes further apart than this, the state can change unseen. */
#define JG_TRACKED_S 45.0
/* The accelerometer alone is believed about a trip in which it sees this much. */
#define JG_SUSTAINED_M 400.0

/* CELL in course.py, which describes the fields. */
typedef struct {
    double start, end, origin[3], destination[3];
    double accuracy_m, metres, sensed_m, reckoned_m, speed_mps, probability;
    int16_t detail;
    uint8_t state, at_fix, inferred, guessed;
} jg_course_cell;

typedef struct {
    size_t first, stop; /* its cells */
    int mode, detail;
    bool estimated; /* the distance comes from the duration, and not from the fixes */
    double start, end;
    double metres;
    double flown_m;     /* the part of it that is faster than any train */
    double probability; /* of the mode, averaged over time */
} jg_leg;

/* Doubles of scratch for each cell, and for one more. */
#define JG_LEG_SCRATCH 7

/* Writes the legs of n > 0 cells of travel and returns how many; none if the whole trip is too slight to mention. A
 * link gains `detour` times its bend. legs has room for n. */
size_t jg_measure_legs(const jg_course_cell *cells, size_t n, double detour, double *scratch, jg_leg *legs);

/* Writes how far from straight the way within each long link was, by the angles at which it meets its neighbours. */
void jg_bends(const jg_link *links, size_t n, double *bends);

/* Returns how many points draw n > 0 cells, and writes the latitude and longitude of each unless `degrees` is NULL. */
size_t jg_leg_path(const jg_course_cell *cells, size_t n, double *degrees);
