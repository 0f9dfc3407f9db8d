/* push.h: reads Sensor Logger's usual HTTP push straight into tables.
 *
 * It takes only plain JSON: ASCII with no escapes, and readings whose values are flat. For anything else it gives up,
 * and the caller uses a full parser. */
#pragma once
#include <stddef.h>

typedef enum { JG_TOTAL, JG_LINEAR, JG_GRAVITY, JG_UNCALIBRATED, JG_FIXES, JG_PUSH_TABLES } jg_push_table;

/* A row is a time in seconds and three values: acceleration in g, or latitude, longitude and accuracy. A value that
 * is missing is NaN. The caller owns rows[JG_PUSH_TABLES][capacity][4]. */
typedef struct {
    double *rows;
    size_t capacity;
    size_t count[JG_PUSH_TABLES];
} jg_push_tables;

/* text[n] must be NUL. Returns 1, or 0 if it gave up or a table is full. */
int jg_scan_push(const char *text, size_t n, double per_g, jg_push_tables *out);
