/* itinerary.h: the cheapest sequence of stays and travel modes over cells of time (Viterbi). Within a gap in the
 * fixes the search also carries the progress made, so that the modes it picks cover the distance across the gap. */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* A stay, walking, running, cycling, vehicle. Those from JG_FIRST_RIDE on are rides. */
#define JG_STATES 5
#define JG_FIRST_RIDE 3
/* Levels of progress; the last also stands for any more. A state and a level fit one byte together. */
#define JG_PROGRESS_LEVELS 48

/* Ending a gap at a level costs `unexplained` times the square of the share of the distance that is left over, plus
 * `surprise` times that level's excess. */
typedef struct {
    float unexplained;
    float share_a_level; /* of the distance */
    float surprise;
} jg_arrival;

/* The caller owns every array. Costs are finite, and lower is likelier. */
typedef struct {
    size_t cells;
    const float *cost;         /* [cells][JG_STATES]: of being in each state */
    const float *change;       /* [JG_STATES][JG_STATES]: of going from one state to another */
    const float *boarding;     /* [cells]: added to a change into or out of a ride as the cell begins */
    const int32_t *gap;        /* [cells]: a row of `arrival`, or -1. Neighbours with the same row make one gap */
    const uint8_t *advance;    /* [cells][JG_STATES]: the levels of progress that each state adds; read in gaps only */
    const jg_arrival *arrival; /* [rows] */
    const float *excess;       /* [JG_PROGRESS_LEVELS] */
} jg_itinerary;

/* How many bytes of scratch jg_itinerary_decode needs. */
size_t jg_itinerary_scratch(const jg_itinerary *day);

/* Writes states[cells], in time linear in the cells. Never allocates. */
void jg_itinerary_decode(const jg_itinerary *day, uint8_t *scratch, uint8_t *states);
