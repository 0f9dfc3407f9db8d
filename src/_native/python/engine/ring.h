/* ring.h: a circular buffer of timed readings, from one writing thread to one reading thread, without a lock. */
#pragma once
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

/* Either side may pass from thread to thread, under a lock of the caller's. */
typedef struct {
    size_t capacity, row_bytes;
    double *t;
    unsigned char *rows;
    uint64_t origin; /* the reading stored first in memory. The writer moves it, and only while the ring is empty */
    _Atomic uint64_t written, taken; /* since the start; each is changed by its own side only */
} jg_ring;

/* The caller owns t[capacity] and rows[capacity * row_bytes], and keeps them while the ring is in use.
 * capacity must be at least 1. row_bytes may be 0. */
void jg_ring_init(jg_ring *r, size_t capacity, size_t row_bytes, double *t, void *rows);

/* For either side: how many readings wait. The other side may already have changed it, but only in the caller's favour.
 */
size_t jg_ring_count(jg_ring *r);

/* For the writer: copies in as many of the n readings as fit, and returns that number. */
size_t jg_ring_write(jg_ring *r, const double *t, const void *rows, size_t n);

/* For the reader: moves out the oldest n readings, or all if there are fewer, and returns that number.
 * If t is NULL they are discarded. */
size_t jg_ring_take(jg_ring *r, double *t, void *rows, size_t n);

/* For the reader: returns how many readings wait and, if any do, gives the times of the first and the last. */
size_t jg_ring_span(jg_ring *r, double *oldest, double *newest);
