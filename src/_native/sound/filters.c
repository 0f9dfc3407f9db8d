#include "sound/filters.h"

#include <math.h>

#define MIDDLE_HZ (2.0 * JG_SOUND_RATE)
#define ONE_SAMPLE ((uint64_t)1 << JG_POSITION_BITS)
#define PHASES_HZ 32e6 /* a sample's time is rounded to a phase; at this rate the error is over 70 dB down at 4 kHz */
#define MOST_PHASE_BITS 11

/* The quick first stage is a sum of cosines over a third of a millisecond, which is 16 taps at 48 kHz. Their sizes
 * minimise the ripple up to 3.5 kHz while all that could fold under 4 kHz, which lies above 12 kHz, is 64 dB down. */
#define QUICK_SPANS_A_SECOND 3000
static const double cosines[] = {0.986917, 2.012012, 1.348915, 0.329041, 0.006412, 0.001191};

/* The quick second stage, up to its centre: scipy.signal.remez(95, [0, 3500, 4000, 8000], [1, 0], weight=[1, 10],
 * fs=16000). A half-band filter would cost half, but would fold 4 to 4.4 kHz into the top mel band. */
static const double quick_halving[JG_HALVING_BLOCK] = {
    -0.0004384, 0.0003268,  0.0016134,  0.0017307,  -0.0000192, -0.0012774, 0.0000073,  0.0016753,
    0.0004631,  -0.0019536, -0.0010984, 0.0021270,  0.0019261,  -0.0020999, -0.0029104, 0.0017921,
    0.0039960,  -0.0011302, -0.0050999, 0.0000544,  0.0061177,  0.0014803,  -0.0069169, -0.0034913,
    0.0073470,  0.0059675,  -0.0072418, -0.0088708, 0.0064123,  0.0121234,  -0.0046589, -0.0156249,
    0.0017429,  0.0192419,  0.0026312,  -0.0228271, -0.0089039, 0.0262208,  0.0178480,  -0.0292644,
    -0.0311016, 0.0318095,  0.0529794,  -0.0337280, -0.0995212, 0.0349208,  0.3160866,  0.4646744,
};

/* The fine first stage is a Kaiser-windowed sinc of twice that span, and is over 80 dB down above 12 kHz. */
#define FINE_SPANS_A_SECOND 1500
#define FINE_BETA 8.3

/* The Kaiser-windowed sinc that is nearest to soxr's response, from which its gain differs by under 0.0004. */
#define SHARP_WIDTH JG_WIDEST_HALVING /* samples at the lower of the two rates */
#define SHARP_BAND 0.95687            /* of that rate's band */
#define SHARP_BETA 12.15

/* An even low-pass response. Here and below, offsets and spans are in input samples. */
typedef struct {
    double span;
    double band; /* the share of the input's band that a Kaiser-windowed sinc keeps; 0 for the sum of cosines */
    double beta, peak;
} response;

static double bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-17 * sum; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

static response kaiser_sinc(double span, double band, double beta) {
    return (response){span, band, beta, bessel_i0(beta)};
}

/* Each cosine of a multiple follows from the two before it. */
static double sum_of_cosines(double turn) {
    double first = cos(turn), before = 1, now = first, sum = cosines[0];
    for (size_t order = 1; order < JG_COUNT(cosines); order++) {
        double next = 2 * first * now - before;
        sum += cosines[order] * now;
        before = now;
        now = next;
    }
    return sum;
}

static float tap_at(const response *r, double offset) {
    double across = 2 * offset / r->span, inside = 1 - across * across;
    if (!(inside > 0)) return 0;
    if (!r->band) return (float)(sum_of_cosines(JG_PI * across) / r->span);
    double angle = JG_PI * (r->band * offset);
    return (float)(r->band * (angle ? sin(angle) / angle : 1) * (bessel_i0(r->beta * sqrt(inside)) / r->peak));
}

static response first_response(double rate, bool quick) {
    /* A slow input has images that the second stage would keep. */
    if (rate < JG_SOUND_RATE) return kaiser_sinc(SHARP_WIDTH, SHARP_BAND, SHARP_BETA);
    if (quick) return (response){.span = rate / QUICK_SPANS_A_SECOND};
    return kaiser_sinc(rate / FINE_SPANS_A_SECOND, MIDDLE_HZ / rate, FINE_BETA);
}

jg_polyphase jg_first_stage(double rate, bool quick) {
    jg_polyphase stage = {.step = (uint64_t)rint(rate / MIDDLE_HZ * (double)ONE_SAMPLE)};
    if (rate == JG_SOUND_RATE || rate == MIDDLE_HZ) return stage;
    stage.width = JG_WIDEST_VECTOR * (size_t)ceil(first_response(rate, quick).span / JG_WIDEST_VECTOR);
    if (stage.step % ONE_SAMPLE) stage.phase_bits = (unsigned)fmin(ceil(log2(PHASES_HZ / rate)), MOST_PHASE_BITS);
    return stage;
}

/* The response is even, so each phase of the second half is one of the first, backwards. */
void jg_design_first_stage(const jg_polyphase *stage, double rate, bool quick, float *taps) {
    response r = first_response(rate, quick);
    size_t phases = (size_t)1 << stage->phase_bits, width = stage->width;
    for (size_t phase = 0; phase < phases; phase++)
        for (size_t i = 0; i < width; i++) {
            double offset = (double)(i + 1) - (double)(width / 2) - (double)phase / (double)phases;
            taps[phase * width + i] =
                2 * phase > phases ? taps[(phases - phase + 1) * width - 1 - i] : tap_at(&r, offset);
        }
}

jg_halving jg_second_stage(bool quick) { return (jg_halving){.width = quick ? JG_HALVING_BLOCK : SHARP_WIDTH}; }

void jg_design_second_stage(bool quick, float *taps) {
    response sharp = kaiser_sinc(2 * SHARP_WIDTH, SHARP_BAND / 2, SHARP_BETA);
    size_t width = jg_second_stage(quick).width;
    for (size_t i = 0; i < 2 * width; i++) {
        size_t from_end = i < width ? i : 2 * width - i;
        float *tap = &taps[i % 2 * width + i / 2];
        if (quick) *tap = from_end ? (float)quick_halving[from_end - 1] : 0;
        else *tap = tap_at(&sharp, (double)i - (double)width);
    }
}
