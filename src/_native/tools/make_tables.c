/* Prints motion/tables.c, the constant tables of the resampler and the step finder. From src/_native:
 *
 *     cc -I. -Iinclude tools/make_tables.c -lm -o /tmp/make_tables && /tmp/make_tables >motion/tables.c
 */
#include <math.h>
#include <stdio.h>

#include "motion/tables.h"

#define CUTOFF_HZ 14.0
#define KAISER_BETA 4.5
#define LOWEST_HZ 0.56
#define RINGING_S 1.0
#define WAVELET_PERIODS 0.5 /* its standard deviation */
#define FAINT_HZ 0.8        /* the likeliest rates of steps, and their spreads in octaves */
#define FAINT_OCTAVES 1.3
#define MILD_HZ 1.5
#define MILD_OCTAVES 0.6
#define GENTLE_HZ 1.8
#define GENTLE_OCTAVES 0.5
#define VIGOROUS_HZ 2.4
#define VIGOROUS_OCTAVES 0.85
#define RUNNING_STRIDE_HZ 1.6 /* a violent rhythm under this is a runner's stride */
#define LOYALTY 1.2f          /* to the last cadence and its neighbours */
enum { TAPS = 2 * JG_WAVELET_REACH + 1, LINE_WIDTH = 120 };

static double residue[JG_RESIDUE_POINTS + 1];
static jg_ramp_table ramp;
static jg_resonators resonators;
static jg_cadence_bank bank;

static double bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; k < 16; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

static void make_ramps(void) {
    double area = 0;
    for (int i = JG_RESIDUE_POINTS - 1; i >= 0; i--) {
        double at = (i + 0.5) / JG_RESIDUE_POINTS,
               angle = 2 * JG_PI * CUTOFF_HZ / JG_MOTION_RATE * JG_KERNEL_HALF_WIDTH * at;
        double weight = sin(angle) / angle * bessel_i0(KAISER_BETA * sqrt(1 - at * at));
        residue[i] = residue[i + 1] + (area + weight / 2) / JG_TICKS;
        area += weight;
    }
    for (int i = 0; i < JG_RESIDUE_POINTS; i++) residue[i] /= 2 * area;
    for (int phase = 0; phase < JG_TICKS; phase++)
        for (int m = 0; m < JG_RAMP_LENGTH; m++)
            ramp.row[phase][m] = (float)jg_filtered_ramp(residue, m - JG_RAMP_CENTRE - (double)phase / JG_TICKS);
}

static void make_wavelet(double hz, float *out) {
    double bell[TAPS], wave[TAPS];
    double area = 0, mean = 0, response = 0;
    for (int i = 0; i < TAPS; i++) {
        double periods = (i - JG_WAVELET_REACH) * hz / JG_STEP_RATE;
        bell[i] = exp(-0.5 * pow(periods / WAVELET_PERIODS, 2));
        wave[i] = cos(2 * JG_PI * periods);
        area += bell[i];
        mean += bell[i] * wave[i];
    }
    mean /= area;
    for (int i = 0; i < TAPS; i++) response += bell[i] * (wave[i] - mean) * wave[i];
    for (int i = JG_WAVELET_REACH; i < TAPS; i++) *out++ = (float)(bell[i] * (wave[i] - mean) / response);
}

/* The resonators hear the change from sample to sample, and their gain undoes that at their own rate. */
static void make_resonator(int i) {
    double hz = LOWEST_HZ * exp2((double)i / JG_OCTAVE);
    double angle = 2 * JG_PI * hz / JG_STEP_RATE;
    double radius = exp(-1 / (RINGING_S * JG_STEP_RATE));
    double gain = (1 - radius) / sin(angle / 2);
    bank.hz[i] = (float)hz;
    resonators.turn_re[i] = (float)(pow(radius, JG_STEP_BLOCK) * cos(JG_STEP_BLOCK * angle));
    resonators.turn_im[i] = (float)(pow(radius, JG_STEP_BLOCK) * sin(JG_STEP_BLOCK * angle));
    resonators.carry = (float)(JG_STEP_BLOCK * (1 - radius));
    for (int k = 0; k < JG_STEP_BLOCK; k++) {
        int age = JG_STEP_BLOCK - 1 - k;
        for (int pole = 0; pole < 2; pole++) {
            double size = gain * pow(radius, age) * (pole ? (age + 1) * (1 - radius) : 1);
            resonators.input[k][pole][0][i] = (float)(size * cos(age * angle));
            resonators.input[k][pole][1][i] = (float)(size * sin(age * angle));
        }
    }
}

static float bell_at(double hz, double centre_hz, double octaves) {
    return (float)exp(-0.5 * pow(log2(hz / centre_hz) / octaves, 2));
}

static void make_cadences(void) {
    for (int i = 0; i < JG_RESONATORS; i++) make_resonator(i);
    for (int i = 0; i < 2 * JG_SCORED; i++) bank.loyalty[i] = i >= JG_SCORED - 1 && i <= JG_SCORED + 1 ? LOYALTY : 1;
    for (int band = 0; band < JG_CADENCES; band++) {
        double hz = bank.hz[band];
        make_wavelet(hz, bank.wavelet[band]);
        bank.prior[JG_FAINT][band] = bell_at(hz, FAINT_HZ, FAINT_OCTAVES);
        bank.prior[JG_MILD][band] = bell_at(hz, MILD_HZ, MILD_OCTAVES);
        if (band < JG_OCTAVE) continue; /* no walk so slow is any stronger */
        bank.prior[JG_GENTLE][band] = bell_at(hz, GENTLE_HZ, GENTLE_OCTAVES);
        bank.prior[JG_VIGOROUS][band] = bell_at(hz, VIGOROUS_HZ, VIGOROUS_OCTAVES);
        bank.prior[JG_VIOLENT][band] = bank.prior[JG_VIGOROUS][band] * (hz < RUNNING_STRIDE_HZ ? 0.4f : 1);
    }
}

static void print_number(const char *text, int length, int *column) {
    if (*column + length > LINE_WIDTH) *column = printf("\n   ") - 1;
    *column += printf("%s", text);
}

/* Prints an array's initialiser. `shape` ends with 0. */
static const float *print_floats(const float *x, const int *shape) {
    char text[32];
    int column = LINE_WIDTH;
    printf("{");
    for (int i = 0; i < shape[0]; i++) {
        if (shape[1]) x = print_floats(x, shape + 1);
        else print_number(text, sprintf(text, *x == floorf(*x) ? " %.0f," : " %.9gf,", *x), &column);
        x += !shape[1];
    }
    printf("},");
    return x;
}

#define PRINT_FIELD(table, field, ...)                                                                                 \
    (printf("\n." #field " = "), print_floats((const float *)table.field, (const int[]){__VA_ARGS__, 0}))

int main(void) {
    make_ramps();
    make_cadences();
    printf("/* Made by tools/make_tables.c. Do not edit. */\n#include \"motion/tables.h\"\n\n// clang-format off\n");
    printf("const double jg_ramp_residue[JG_RESIDUE_POINTS + 1] = {");
    char text[32];
    for (int i = 0, column = LINE_WIDTH; i <= JG_RESIDUE_POINTS; i++)
        print_number(text, sprintf(text, " %.17g,", residue[i]), &column);
    printf("\n};\n\nconst jg_ramp_table jg_ramps = {");
    PRINT_FIELD(ramp, row, JG_TICKS, JG_RAMP_LENGTH);
    printf("\n};\n\nconst jg_resonators jg_step_resonators = {");
    PRINT_FIELD(resonators, turn_re, JG_RESONATORS);
    PRINT_FIELD(resonators, turn_im, JG_RESONATORS);
    PRINT_FIELD(resonators, input, JG_STEP_BLOCK, 2, 2, JG_RESONATORS);
    printf("\n.carry = %.9gf,\n};\n\nconst jg_cadence_bank jg_cadences = {", resonators.carry);
    PRINT_FIELD(bank, hz, JG_RESONATORS);
    PRINT_FIELD(bank, prior, JG_EFFORTS, JG_SCORED);
    PRINT_FIELD(bank, loyalty, 2 * JG_SCORED);
    PRINT_FIELD(bank, wavelet, JG_CADENCES, JG_WAVELET_REACH + 1);
    printf("\n};\n");
}
