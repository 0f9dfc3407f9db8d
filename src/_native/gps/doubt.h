/* doubt.h: learns in the course of a day which motion labels tend to be false alarms. */
#pragma once
#include "common/archive.h"
#include "gps/mobility.h"

/* An outing is a spell at a level that has not been seen lately. One that ends at once is a blip. */
typedef struct {
    double outings[JG_MOBILITY], blips[JG_MOBILITY];
    double real_at[JG_MOBILITY]; /* when each level was last known to be true */
    double false_rides;
    int level;
    bool from_rest;
    double since; /* the start of an outing that is not yet confirmed, or NAN */
} jg_doubt;

jg_doubt jg_doubt_start(void);

/* The chance that `level`, the label from `start` to `now`, is true. */
double jg_doubt_trust(jg_doubt *doubt, int level, double start, double now);

/* Whether false alarms are so frequent that even their expected drift would drain the budget. */
bool jg_false_alarms_are_frequent(const jg_doubt *doubt, double now);

void jg_doubt_fields(jg_archive *archive, jg_doubt *doubt);
