/* scheduler.h: the GPS scheduler of jigsaw.h, which looks the day so far up in a policy. */
#pragma once
#include "gps/day.h"
#include "gps/policy.h"

struct jg_gps {
    jg_gps_settings settings;
    jg_policy policy;
    jg_day day;
};

static inline const jg_policy *jg_gps_policy(const jg_gps *gps) { return &gps->policy; }
