/* stamp.h: dates and times of day in ISO and local spellings. */
#pragma once
#include <stdbool.h>

/* How to take a date that neither starts with a four-digit year nor names its month. */
typedef enum { JG_DMY, JG_MDY, JG_YMD } jg_date_order;

typedef struct {
    double seconds; /* since 1970 in UTC if zoned, else on the writer's clock; since midnight with no date */
    int offset;     /* seconds east of UTC, if zoned */
    bool has_date;
    bool has_time;
    bool zoned;
    bool order_matters; /* the date was read by `order` */
    bool no_hours;      /* mm:ss.f, as spreadsheets show a time */
} jg_stamp;

/* Reads all of the trimmed cell [p, end). Returns false if it is not a valid date, time or both. */
bool jg_parse_stamp(const char *p, const char *end, jg_date_order order, jg_stamp *out);
