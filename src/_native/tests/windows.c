/* The windows' filters and features against plain loops. */
#include <math.h>
#include <stdlib.h>

#include "check.h"
#include "simd/dispatch.h"

static jg_motion_windows w;
static double signal[JG_WINDOW_MAX];

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void describe(const jg_kernels *k, jg_framing framing) {
    jg_fft_plan plan;
    jg_fft_plan_init(&plan, jg_transform_length(&framing));
    w.length = framing.length;
    w.spectral = 1;
    k->describe_windows(&framing, &plan, &w);
}

static void quartiles_at_every_length(const jg_kernels *k) {
    for (size_t n = JG_WINDOW_MIN / 2; n <= JG_WINDOW_MAX; n++) {
        size_t lane = n % JG_LANES;
        fill_with_noise((float *)w.axis, 3 * JG_WINDOW_MAX * JG_LANES, 1);
        for (size_t i = 0; i < n; i++)
            signal[i] = hypot(hypot(w.axis[0][i][lane], w.axis[1][i][lane]), w.axis[2][i][lane]);
        describe(k, (jg_framing){.family = JG_YANG, .rate = 32, .length = n, .span = 1});
        qsort(signal, n, sizeof *signal, ascending);
        for (size_t i = 0; i < n; i++) CHECK_NEAR(w.axis[2][i][lane], signal[i], 1e-6);
        size_t below = 3 * (n - 1) / 4;
        double share = (double)(3 * (n - 1) % 4) / 4;
        CHECK_NEAR(w.feature[18][lane], signal[below] + share * (signal[below + 1] - signal[below]), 1e-6);
    }
}

static void energies_equal_the_dft_s(const jg_kernels *k) {
    fill_with_noise((float *)w.axis, 3 * JG_WINDOW_MAX * JG_LANES, 1);
    for (size_t i = 0; i < 256; i++) signal[i] = i < 128 ? w.axis[1][i][5] : 0;
    describe(k, (jg_framing){.family = JG_GARAKANI, .rate = 25, .length = 128, .span = 1});
    for (size_t bin = 0; bin < 10; bin++) CHECK_NEAR(w.feature[24 + 5 + bin][5], dft_power(signal, 256, bin), 1e-3);
}

/* Away from the ends, db6 keeps a slow wave and removes the fastest. Each lane's footfalls have their own pace. */
static void footfalls_under_noise(const jg_kernels *k) {
    for (size_t i = 0; i < 320; i++)
        for (size_t lane = 0; lane < JG_LANES; lane++) {
            double phase = 2 * JG_PI * (double)i / (double)(48 + 4 * lane);
            w.axis[1][i][lane] = (float)(1 + 0.3 * cos(phase) - 0.3 * cos(2 * phase) + (i % 2 ? 0.2 : -0.2));
            w.axis[2][i][lane] = (float)(sin(phase) + (i % 2 ? 0.2 : -0.2));
        }
    describe(k, (jg_framing){.family = JG_VO, .rate = 50, .length = 320, .span = 1, .levels = 2});
    for (size_t lane = 0; lane < JG_LANES; lane++) {
        double period = (double)(48 + 4 * lane);
        CHECK_NEAR(w.feature[0][lane], period / 50, 0.01);
        for (size_t i = 40; i < 280; i++) CHECK_NEAR(w.axis[2][i][lane], sin(2 * JG_PI * (double)i / period), 1e-3);
    }
}

void test_windows(const jg_kernels *k) {
    quartiles_at_every_length(k);
    energies_equal_the_dft_s(k);
    footfalls_under_noise(k);
}
