/* The classifiers' kernels against plain loops. */
#include <math.h>

#include "check.h"
#include "simd/dispatch.h"

enum { WIDEST = 136, INPUTS = 11, COMPONENTS = 2 * JG_LANES };

static void dense_skips_inactive_inputs(const jg_kernels *k) {
    const uint16_t active[] = {0, 2, 3, 7, 10};
    const size_t count = sizeof active / sizeof *active;
    JG_ALIGNED float x[INPUTS], weight[INPUTS * WIDEST], bias[WIDEST], out[WIDEST];
    for (size_t width = JG_LANES; width <= WIDEST; width += JG_LANES) {
        fill_with_noise(x, INPUTS, 1);
        fill_with_noise(weight, INPUTS * width, 1);
        fill_with_noise(bias, width, 1);
        k->dense(&(jg_layer){INPUTS, width, weight, bias, false}, x, active, count, out);
        for (size_t j = 0; j < width; j++) {
            double sum = bias[j];
            for (size_t i = 0; i < count; i++) sum += (double)x[active[i]] * weight[active[i] * width + j];
            CHECK_NEAR(out[j], sum, 2e-6);
        }
    }
}

static void dense_rows_have_the_bits_of_one_row(const jg_kernels *k, bool rectified) {
    JG_ALIGNED float x[JG_DENSE_ROWS][INPUTS], weight[INPUTS * WIDEST], bias[WIDEST];
    JG_ALIGNED float together[JG_DENSE_ROWS * WIDEST], alone[WIDEST];
    fill_with_noise((float *)x, JG_DENSE_ROWS * INPUTS, 1);
    fill_with_noise(weight, INPUTS * WIDEST, 1);
    fill_with_noise(bias, WIDEST, 1);
    for (size_t width = JG_LANES; width <= WIDEST; width += JG_LANES) {
        const jg_layer layer = {INPUTS, width, weight, bias, rectified};
        k->dense_rows(&layer, (float *)x, INPUTS, together);
        for (size_t row = 0; row < JG_DENSE_ROWS; row++) {
            k->dense(&layer, x[row], NULL, INPUTS, alone);
            for (size_t j = 0; j < width; j++) CHECK(together[row * width + j] == alone[j]);
            for (size_t j = 0; rectified && j < width; j++) CHECK(alone[j] >= 0);
        }
    }
}

static void softmax_ignores_its_padding(const jg_kernels *k) {
    for (size_t n = 1; n < 3 * JG_LANES; n++) {
        JG_ALIGNED float x[3 * JG_LANES], share[3 * JG_LANES];
        double total = 0;
        fill_with_noise(x, JG_COUNT(x), 5);
        for (size_t i = 0; i < JG_COUNT(x); i++) share[i] = i < n ? x[i] : NAN;
        for (size_t i = 0; i < n; i++) total += exp(x[i]);
        k->softmax(share, n);
        for (size_t i = 0; i < n; i++) CHECK_NEAR(share[i], exp(x[i]) / total, 1e-5);
    }
}

static void exponentials_equal_the_library_s(const jg_kernels *k) {
    enum { COUNT = 1024 };
    JG_ALIGNED float x[COUNT], y[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        x[i] = noise(42) - 40;
        y[i] = x[i];
    }
    k->exponentials(y, COUNT);
    for (size_t i = 0; i < COUNT; i++) CHECK_NEAR(y[i] / exp(fmin(x[i], 0)), 1, 1e-5);
}

/* Subtracting the best of several scores that all overflowed gives a NaN, which must count as a tie. */
static void exponentials_stay_finite(const jg_kernels *k) {
    JG_ALIGNED jg_lanes x = {-INFINITY, -1e30f, -200, -100, NAN, -NAN, INFINITY, 0};
    k->exponentials(x, JG_LANES);
    for (size_t i = 0; i < JG_LANES; i++) CHECK_NEAR(x[i], i >= 4, 1e-37);
}

/* Reads one component's weights, which lie a vector apart, and moves past them. */
static double log_density(const float **packed, int full, const float *x, size_t inputs) {
    const float *at = *packed;
    double density = *at;
    at += JG_LANES;
    for (size_t first = 0, count; first < inputs; first += count) {
        count = full && first >= inputs % JG_WHITENED_ROWS ? JG_WHITENED_ROWS : 1;
        double y[JG_WHITENED_ROWS];
        for (size_t j = 0; j < count; j++, at += JG_LANES) y[j] = *at;
        for (size_t i = full ? 0 : first; i < first + count; i++)
            for (size_t j = i > first ? i - first : 0; j < count; j++, at += JG_LANES) y[j] += (double)x[i] * *at;
        for (size_t j = 0; j < count; j++) density -= y[j] * y[j] / 2;
    }
    *packed = at;
    return density;
}

static void gaussians_alone_and_in_a_batch(const jg_kernels *k, int full, size_t inputs) {
    JG_ALIGNED float packed[COMPONENTS * (INPUTS + 1) * (INPUTS + 2) / 2], x[JG_BATCH * INPUTS];
    JG_ALIGNED float batch[JG_BATCH * COMPONENTS], alone[COMPONENTS];
    fill_with_noise(packed, sizeof packed / sizeof *packed, 1);
    fill_with_noise(x, JG_BATCH * INPUTS, 1);
    const jg_gaussians g = {COMPONENTS, full, packed};
    k->gaussians(&g, x, JG_BATCH, inputs, batch);
    for (size_t row = 0; row < JG_BATCH; row++) {
        k->gaussians(&g, x + row * inputs, 1, inputs, alone);
        for (size_t lane = 0; lane < JG_LANES; lane++) {
            const float *at = packed + lane;
            for (size_t j = lane; j < COMPONENTS; j += JG_LANES) {
                CHECK_NEAR(alone[j], log_density(&at, full, x + row * inputs, inputs), 2e-5);
                CHECK_NEAR(batch[row * COMPONENTS + j], alone[j], 0);
            }
        }
    }
}

void test_algebra(const jg_kernels *k) {
    dense_skips_inactive_inputs(k);
    dense_rows_have_the_bits_of_one_row(k, false);
    dense_rows_have_the_bits_of_one_row(k, true);
    softmax_ignores_its_padding(k);
    exponentials_equal_the_library_s(k);
    exponentials_stay_finite(k);
    for (size_t inputs = 1; inputs <= INPUTS; inputs++)
        for (int full = 0; full < 2; full++) gaussians_alone_and_in_a_batch(k, full, inputs);
}
