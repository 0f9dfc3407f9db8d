#include "motion/even.h"

#include <math.h>
#include <string.h>

#include "motion/tables.h"

#define SLOWEST_HZ 40 /* a slower sample's triangle reaches past the window */

/* The block whose window holds all the outputs that a sample reaches. `step` is in outputs. */
static int block_of(int sample, double step) { return (int)floor((sample * step - 7.5) / 8 + 1e-9); }

static double ramp(double steps) { return jg_filtered_ramp(jg_ramp_residue, steps); }

/* The lines between the samples are a sum of triangles, and a triangle is three ramps. */
static double tap_for(int sample, int output, double step) {
    double away = output - sample * step;
    return (ramp(away + step) - 2 * ramp(away) + ramp(away - step)) / step;
}

static int blocks_of_period(int rate) { return rate % 4 == 0 ? 1 : rate % 2 == 0 ? 2 : 4; }

bool jg_has_even_filter(double rate) {
    if (!(rate >= SLOWEST_HZ && rate <= 4 * JG_LONGEST_PERIOD) || rate != floor(rate)) return false;
    return (int)rate * blocks_of_period((int)rate) / 4 <= JG_LONGEST_PERIOD;
}

void jg_even_filter_init(jg_even_filter *f, double rate) {
    int blocks = blocks_of_period((int)rate);
    int period = (int)rate * blocks / 4;
    double step = JG_MOTION_RATE / rate;
    double gain[JG_MOTION_RATE] = {0}; /* of each output of a period, which must be exactly 1 */
    memset(f, 0, sizeof *f);
    f->rate = rate;
    f->period = (size_t)period;
    for (int k = 0; k < period; k++)
        for (int j = 0; j < JG_WINDOW_OUTPUTS; j++) {
            int output = 8 * block_of(k, step) + j;
            f->tap[k][j] = (float)tap_for(k, output, step);
            gain[(output + 8 * blocks) % (8 * blocks)] += f->tap[k][j];
        }
    for (int k = 0; k < period; k++) {
        for (int j = 0; j < JG_WINDOW_OUTPUTS; j++)
            f->tap[k][j] /= (float)gain[(8 * (block_of(k, step) + blocks) + j) % (8 * blocks)];
        f->ends_block[k] = block_of(k + 1, step) != block_of(k, step);
    }
    for (int k = period - 1; k >= 0; k--)
        f->stretch[k] = (uint8_t)(f->ends_block[k] || k == period - 1 ? 1 : f->stretch[k + 1] + 1);
    for (int k = -1; block_of(k, step) > -4; k--) {
        int skipped = 8 * (-1 - block_of(k, step));
        for (int j = skipped; j < JG_WINDOW_OUTPUTS; j++) f->lead[j - skipped] += f->tap[(k + 4 * period) % period][j];
    }
}
