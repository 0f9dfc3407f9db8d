/* day.h: what a scheduler remembers of the day so far. */
#pragma once
#include "gps/doubt.h"

typedef struct {
    double now;
    int mobility, label; /* the level that is believed, and the last that was reported */
    double labelled_at;
    double moving_s, observed_s, still_s;
    double drift_m;    /* metres that may have been covered since the last fix; infinite until there is one */
    double withheld_m; /* drift that was not counted for a doubtful label, and is added if the label proves true */
    double asked_at, fix_at, off_at;
    double wiped_m; /* the drift that the last request wiped, in case it fails; NAN once its failure is reported */
    uint64_t failures;
    jg_doubt doubt;
} jg_day;

jg_day jg_day_start(void);

/* Accounts for the time since the last call, which `mobility` describes. */
void jg_day_advance(jg_day *day, const jg_gps_settings *settings, double now, jg_mobility mobility);

/* A fix is requested now; and that request has failed. */
void jg_day_ask(jg_day *day, const jg_gps_settings *settings);
void jg_day_fail(jg_day *day);

/* A jg_fields for a jg_day. */
void jg_day_fields(jg_archive *archive, void *day);
