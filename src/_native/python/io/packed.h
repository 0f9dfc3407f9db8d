/* packed.h: samples as wearables and sound files store them. */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* Unpacks n signed 12-bit values, most significant bit first, from (3 * n + 1) / 2 bytes. */
void jg_unpack_12_bits(const uint8_t *packed, size_t n, int16_t *out);

/* Unpacks n little-endian words of Axivity's, each three signed 10-bit values and their exponent, to g in xyz[3 * n].
 */
void jg_unpack_10_bits(const uint8_t *packed, size_t n, float *xyz);

/* Where x, y and z are in a row of counts, and how each becomes g: count * gain + offset. */
typedef struct {
    size_t width;
    size_t places[3]; /* < width */
    float gains[3];
    float offsets[3];
} jg_count_layout;

/* Turns counts[n * width] into xyz[n * 3]. */
void jg_scale_counts(const jg_count_layout *layout, const int16_t *counts, size_t n, float *xyz);

/* The exact sum of the squares of samples[0..n), for n below 2^33. */
uint64_t jg_sum_squares(const int16_t *samples, size_t n);
