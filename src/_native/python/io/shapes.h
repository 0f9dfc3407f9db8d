/* shapes.h: rows of plain numbers with AVX2 or AVX-512, a row at a time.
 *
 * A logger writes few shapes of row, such as 0000.000,-0.000,0.000,0.000 with 0 for any digit. Each shape is worked
 * out once, and its numbers are then picked from later rows with one shuffle each. The values are those of rows.h. */
#pragma once
#include <stdint.h>

#include "rows.h"

enum { JG_SHAPE_BYTES = 64, JG_SHAPE_NUMBERS = 4, JG_SHAPES = 256 };

typedef struct {
    _Alignas(64) uint8_t least[JG_SHAPE_BYTES]; /* each byte of a row is at least this, */
    uint8_t spans[JG_SHAPE_BYTES];              /* and at most this much more */
    uint8_t places[JG_SHAPE_BYTES];    /* of 16 digits for each number, where the line feed stands for a leading 0 */
    uint8_t shuffles[2][2][16];        /* line digits up on the right: of numbers 0 and 2, then 1 and 3 */
    double divisors[JG_SHAPE_NUMBERS]; /* with the sign */
    uint64_t punctuation;              /* a bit for each byte under '0', up to the line feed; 0 if the place is empty */
    uint8_t starts[JG_SHAPE_NUMBERS];
} jg_shape;

/* Owned by the caller, for one format. */
typedef struct {
    jg_row_format format;
    int n_numbers;
    size_t rows;        /* read so far, */
    size_t learned;     /* and how many of them had a new shape */
    bool seldom_change; /* the latest rows mostly had the shape of the row before */
    jg_shape shapes[JG_SHAPES];
} jg_shapes;

/* The format must have only JG_NUMBER and JG_SKIP cells, with slots that count from 0. Returns false if it has too
 * many numbers, or the build is for another processor. */
bool jg_shapes_init(jg_shapes *s, const jg_row_format *format);

/* Reads rows from *p into out[slot * cap + row] until one does not fit, moves *p past them, and returns how many.
 * The format's vectors must be at least AVX2. Nothing at or after `end` is read. */
size_t jg_shapes_parse(jg_shapes *s, const char **p, const char *end, double *out, size_t cap);
