/* inlet.h: a sensor's accounts, and the short way for a small push into its ring. */
#pragma once
#include "engine/ring.h"

#define JG_SMALL_PUSH 4096 /* values; a larger push is worth releasing the GIL for */
#define JG_LATEST_S 1e12   /* today's epoch milliseconds are beyond it */

typedef enum { JG_FLOAT32, JG_FLOAT64, JG_INT16 } jg_number_type;

/* One per sensor, used by one thread at a time. Zero it, then set the first block. */
typedef struct {
    double awake_s;   /* the longest that one reading keeps the hardware on */
    float largest;    /* a reading's values must be smaller than this */
    double rate;      /* Hz of readings that come without times, or 0 if none may */
    double stamp;     /* such readings are timed from this time, */
    uint64_t stamped; /* which the reading with this number had */

    uint64_t count;       /* readings of the current stream */
    uint64_t pushed;      /* and of all streams */
    double first, newest; /* the times of the current stream's first and last reading */
    double on_s;
} jg_inlet;

/* Returns how many of the first times are in seconds and do not run backward. If all are, they are accounted for. */
size_t jg_inlet_account(jg_inlet *inlet, const double *t, size_t n);

/* Checks n readings and appends them to a ring of float32 rows. int16 is scaled so that full scale is 1. If t is NULL
 * they are timed by the rate. Returns 1, or 0 with nothing changed if they are too many or not all good. */
int jg_inlet_append(jg_inlet *inlet, jg_ring *ring, const void *values, jg_number_type type, const double *t, size_t n);
