/* cwa.h: the 512-byte blocks of an Axivity .cwa file, each with samples, one time stamp and a checksum. */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { JG_CWA_BYTES = 512, JG_CWA_MOST_SAMPLES = 120 }; /* of a block */

/* All are doubles, so that a list of them is one array. */
typedef struct {
    double offset;  /* in the bytes that were given */
    double seconds; /* its stamp, since 1970 on the device's clock */
    double stamped; /* which sample the stamp is of; that may lie in another block */
    double rate_hz; /* nominal */
    double samples;
    double celsius;
} jg_cwa_block;

/* Reads the intact blocks of data[0..n), wherever they start, and returns how many there are. `blocks` has room for
 * n / JG_CWA_BYTES, and xyz for as many full blocks' samples in g. All of a file's blocks must have the *layout of its
 * first, which is 0 until there is one. */
size_t jg_cwa_read(const uint8_t *data, size_t n, uint8_t *layout, jg_cwa_block *blocks, float *xyz);
