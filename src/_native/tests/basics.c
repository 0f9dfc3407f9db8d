/* Transposition, range checks, the FFT and the floating-point mode. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "simd/dispatch.h"

static void transposes_unaligned_rows(const jg_kernels *k) {
    enum { LENGTH = 20, STRIDE = LENGTH + 1 };
    float rows[JG_LANES * STRIDE];
    JG_ALIGNED jg_lanes out[LENGTH];
    const float *row[JG_LANES];
    fill_with_noise(rows, JG_LANES * STRIDE, 1);
    jg_point_lanes(row, rows, STRIDE, JG_LANES);
    k->to_lanes(row, LENGTH, out);
    for (size_t i = 0; i < LENGTH; i++)
        for (size_t lane = 0; lane < JG_LANES; lane++) CHECK_NEAR(out[i][lane], row[lane][i], 0);
}

static void finds_a_bad_value_anywhere(const jg_kernels *k) {
    enum { LONGEST = 270 };
    const float bad[] = {2, -2, INFINITY, NAN};
    float x[LONGEST], copy[LONGEST];
    fill_with_noise(x, LONGEST, 1.99f);
    for (size_t at = 0; at < LONGEST; at++) {
        for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
            x[at] = bad[i];
            for (size_t n = 0; n <= LONGEST; n++) {
                CHECK(k->all_within(x, n, 2) == (n <= at));
                CHECK(k->copy_within(x, n, 2, copy) == (n <= at) && !memcmp(x, copy, n * sizeof *x));
            }
        }
        x[at] = noise(1.99f);
    }
}

static void fft_equals_a_direct_dft(const jg_kernels *k) {
    static jg_fft_plan plan;
    static JG_ALIGNED jg_lanes data[JG_FFT_MAX], power[JG_FFT_MAX / 2 + 1];
    static double x[JG_LANES][JG_FFT_MAX];
    for (size_t length = JG_FFT_MIN; length <= JG_FFT_MAX; length *= 2) {
        CHECK(jg_fft_plan_init(&plan, length) == 0);
        for (size_t lane = 0; lane < JG_LANES; lane++)
            for (size_t i = 0; i < length; i++) {
                x[lane][i] = noise(1);
                data[i][lane] = x[lane][i];
            }
        k->power_spectrum(&plan, data, power);
        for (size_t lane = 0; lane < JG_LANES; lane++)
            for (size_t bin = 0; bin <= length / 2; bin++)
                CHECK_NEAR(power[bin][lane], dft_power(x[lane], length, bin), 3e-6 * (double)length);
    }
}

static void denormals_are_flushed_until_restored(void) {
    volatile float tiny = 2e-38f, flushed, kept;
    uint64_t mode = jg_flush_denormals();
    flushed = tiny / 16;
    jg_float_mode_restore(mode);
    kept = tiny / 16;
    CHECK(flushed == 0 && kept > 0);
}

void test_basics(const jg_kernels *k) {
    transposes_unaligned_rows(k);
    finds_a_bad_value_anywhere(k);
    fft_equals_a_direct_dft(k);
    denormals_are_flushed_until_restored();
}
