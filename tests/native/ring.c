/* A writer and a reader race through small rings. Every reading must arrive once, whole and in order. */
#include "engine/ring.h"

#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

enum { READINGS = 100000, LARGEST_CHUNK = 23, AXES = 3 };

static size_t chunk_length(uint32_t *seed) {
    *seed = *seed * 1664525u + 1013904223u;
    return (*seed >> 16) % (LARGEST_CHUNK + 1);
}

static void *write_all(void *ring) {
    double t[LARGEST_CHUNK];
    float rows[LARGEST_CHUNK][AXES];
    uint32_t seed = 1;
    for (size_t next = 0; next < READINGS;) {
        size_t n = chunk_length(&seed);
        if (n > READINGS - next) n = READINGS - next;
        for (size_t i = 0; i < n; i++) {
            t[i] = (double)(next + i);
            for (size_t axis = 0; axis < AXES; axis++) rows[i][axis] = (float)((next + i) * AXES + axis);
        }
        size_t written = jg_ring_write(ring, t, rows, n);
        if (written < n) sched_yield();
        next += written;
    }
    return NULL;
}

static size_t count_faults(jg_ring *ring) {
    double t[LARGEST_CHUNK], oldest, newest;
    float rows[LARGEST_CHUNK][AXES];
    uint32_t seed = 2;
    size_t faults = 0;
    for (size_t next = 0; next < READINGS;) {
        size_t waiting = jg_ring_span(ring, &oldest, &newest), wanted = chunk_length(&seed);
        if (waiting) faults += oldest != (double)next || newest != (double)(next + waiting - 1);
        else sched_yield();
        faults += waiting > ring->capacity;
        if (wanted % 7 == 0) {
            next += jg_ring_take(ring, NULL, NULL, wanted);
            continue;
        }
        size_t n = jg_ring_take(ring, t, rows, wanted);
        for (size_t i = 0; i < n; i++, next++) {
            faults += t[i] != (double)next;
            for (size_t axis = 0; axis < AXES; axis++) faults += rows[i][axis] != (float)(next * AXES + axis);
        }
    }
    return faults;
}

int main(void) {
    static const size_t capacities[] = {7, 64, 1000};
    int failed = 0;
    for (size_t i = 0; i < sizeof capacities / sizeof *capacities; i++) {
        size_t capacity = capacities[i];
        double *t = malloc(capacity * sizeof *t);
        float *rows = malloc(capacity * AXES * sizeof *rows);
        jg_ring ring;
        pthread_t writer;
        if (!t || !rows) return 2;
        jg_ring_init(&ring, capacity, AXES * sizeof *rows, t, rows);
        if (pthread_create(&writer, NULL, write_all, &ring)) return 2;
        size_t faults = count_faults(&ring);
        pthread_join(writer, NULL);
        printf("a ring of %zu: %d readings, %zu faults\n", capacity, READINGS, faults);
        failed |= faults > 0 || jg_ring_count(&ring) > 0;
        free(t);
        free(rows);
    }
    return failed;
}
