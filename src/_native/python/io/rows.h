/* rows.h: chosen columns of delimited text as doubles. A bad cell becomes NaN and spoils nothing else. */
#pragma once
#include <stddef.h>

#include "common/vectors.h"
#include "stamp.h"

typedef enum { JG_SKIP, JG_NUMBER, JG_DEGREES, JG_STAMP, JG_KEY, JG_OFFSET, JG_POINT_X, JG_POINT_Y } jg_cell_kind;

enum { JG_MAX_KEYS = 256 };

typedef struct {
    char delimiter;   /* ' ' stands for any run of spaces */
    int min_cells;    /* a row with fewer cells is ragged, */
    int max_cells;    /* and so is one with text beyond this many */
    const int *kinds; /* max_cells jg_cell_kind values */
    const int *slots; /* max_cells output columns; unused for JG_SKIP */
    jg_date_order order;
    jg_vectors vectors;
} jg_row_format;

/* What a call found besides values. A JG_KEY cell's value is its index here, or NaN once the table is full. */
typedef struct {
    size_t ragged;
    int n_keys;
    const char *key[JG_MAX_KEYS]; /* into the text */
    size_t key_len[JG_MAX_KEYS];
} jg_row_findings;

/* An upper bound on the rows in text[0..n). */
size_t jg_rows_bound(const jg_row_format *format, const char *text, size_t n);

/* Parses text[0..n), which must end in \n or \r, and returns the number of rows. Slot s of row r goes to
 * out[s * cap + r], with cap >= jg_rows_bound(). Blank, comment (#) and ragged rows are left out. */
size_t jg_rows_parse(const jg_row_format *format, const char *text, size_t n, double *out, size_t cap,
                     jg_row_findings *found);
