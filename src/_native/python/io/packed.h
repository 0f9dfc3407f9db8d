/* packed.h: samples as wearables and sound files store them. */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* Where x, y and z are in a row of counts, and how each becomes g: count * gain + offset. */
typedef struct {
    size_t width;
    size_t places[3]; /* < width */
    float gains[3];
    float offsets[3];
} jg_count_layout;

/* Turns counts[n * width] into xyz[n * 3]. */
void jg_scale_counts(const jg_count_layout *layout, const int16_t *counts, size_t n, float *xyz);

/* The same from (3 * n * width + 1) / 2 bytes of signed 12-bit counts, most significant bit first. The width must be
 * at least 3, and the places under 3. */
void jg_unpack_12_bits(const jg_count_layout *layout, const uint8_t *packed, size_t n, float *xyz);

/* The exact sum of the squares of samples[0..n), for n below 2^33. */
uint64_t jg_sum_squares(const int16_t *samples, size_t n);
