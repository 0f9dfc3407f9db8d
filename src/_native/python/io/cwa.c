#include "cwa.h"

#include <stdbool.h>
#include <string.h>

#include "common/quad.h"

/* Where a block's fields are. Numbers are little-endian. */
enum {
    FRACTION = 4, /* of a second, in 15 bits, if the top bit is set */
    STAMP = 14,
    LIGHT = 18, /* its top three bits scale the acceleration */
    TEMPERATURE = 20,
    RATE = 24,
    LAYOUT = 25, /* the number of axes, then the bytes of each */
    STAMPED = 26,
    SAMPLES = 28,
    DATA = 30
};
enum { DATA_BYTES = 480, PACKED = 0x30, THREE_AXES = 0x32, SIX_AXES = 0x62, NINE_AXES = 0x92 };

static uint16_t u16(const uint8_t *bytes) { return (uint16_t)(bytes[0] | bytes[1] << 8); }

static uint32_t u32(const uint8_t *bytes) { return u16(bytes) | (uint32_t)u16(bytes + 2) << 16; }

static size_t sample_bytes(uint8_t layout) { return layout == PACKED ? 4 : 2 * (layout >> 4); }

static bool is_intact(const uint8_t *block) {
    const uint8_t layout = block[LAYOUT];
    if (block[0] != 'A' || block[1] != 'X') return false;
    if (layout != PACKED && layout != THREE_AXES && layout != SIX_AXES && layout != NINE_AXES) return false;
    uint16_t sum = 0;
    for (size_t at = 0; at < JG_CWA_BYTES; at += 2) sum += u16(block + at);
    const size_t samples = u16(block + SAMPLES);
    return sum == 0 && samples > 0 && samples * sample_bytes(layout) <= DATA_BYTES;
}

/* From the top: the year since 2000 in 6 bits, the month in 4, the day and hour in 5, the minute and second in 6. */
static double unpack_stamp(uint32_t bits) {
    const uint32_t months = 12 * (2000 + (bits >> 26)) + (bits >> 22 & 15) - 3; /* from March, so leap days are last */
    const uint32_t years = months / 12;
    const uint32_t days_before_year = 365 * years + years / 4 - years / 100 + years / 400;
    const uint32_t days_since_1970 = days_before_year + (153 * (months % 12) + 2) / 5 + (bits >> 17 & 31) - 719469;
    return days_since_1970 * 86400.0 + (bits >> 12 & 31) * 3600 + (bits >> 6 & 63) * 60 + (bits & 63);
}

static jg_cwa_block describe(const uint8_t *block, size_t offset) {
    const double rate_hz = 3200.0 / 32768 * (1 << (block[RATE] & 15));
    const uint16_t fraction_bits = u16(block + FRACTION);
    const double fraction = fraction_bits >> 15 ? (fraction_bits & 0x7FFF) / 32768.0 : 0;
    return (jg_cwa_block){
        .offset = (double)offset,
        .seconds = unpack_stamp(u32(block + STAMP)) + fraction,
        /* For old readers the firmware moved the stamped sample back to the whole second; this undoes that. */
        .stamped = (int16_t)u16(block + STAMPED) + (int)(fraction * rate_hz),
        .rate_hz = rate_hz,
        .samples = u16(block + SAMPLES),
        .celsius = (u16(block + TEMPERATURE) & 0x3FF) * (75.0 / 256) - 50,
    };
}

JG_INLINE quad with_bits(uint32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return q_set(value);
}

/* Three signed 10-bit fields and their exponent. Each field is scaled where it lies, in a lane of its own. */
JG_INLINE quad unpack_word(const uint8_t *bytes) {
    static const union {
        uint32_t bits[4];
        float values[4];
    } fields = {{0x3FF, 0x3FF << 10, 0x3FF << 20, 0}};
    static const float zeros[4] = {0x1p9f, 0x1p19f, 0x1p29f, 0};
    static const float g_by_exponent[4][4] = {{0x1p-8f, 0x1p-18f, 0x1p-28f, 0},
                                              {0x1p-7f, 0x1p-17f, 0x1p-27f, 0},
                                              {0x1p-6f, 0x1p-16f, 0x1p-26f, 0},
                                              {0x1p-5f, 0x1p-15f, 0x1p-25f, 0}};
    const uint32_t word = u32(bytes);
    const quad raised = with_bits(word ^ 0x20080200); /* each value plus 512, which is never negative */
    const quad counts = q_sub(q_bits_to_number(q_and(raised, q_load(fields.values))), q_load(zeros));
    return q_mul(counts, q_load(g_by_exponent[word >> 30]));
}

static void unpack_words(const uint8_t *packed, size_t n, float *xyz) {
    for (size_t i = 0; i < n - 1; i++) q_store(xyz + 3 * i, unpack_word(packed + 4 * i));
    float last[4];
    q_store(last, unpack_word(packed + 4 * (n - 1)));
    memcpy(xyz + 3 * (n - 1), last, 3 * sizeof *xyz);
}

static void scale_counts(const uint8_t *block, size_t n, float *xyz) {
    const uint8_t *counts = block + DATA + (block[LAYOUT] == THREE_AXES ? 0 : 6); /* a gyroscope comes first */
    const size_t stride = sample_bytes(block[LAYOUT]);
    const float g_per_count = 1.0f / (float)(256 << (u16(block + LIGHT) >> 13));
    for (size_t i = 0; i < n; i++)
        for (size_t axis = 0; axis < 3; axis++)
            xyz[3 * i + axis] = (int16_t)u16(counts + stride * i + 2 * axis) * g_per_count;
}

size_t jg_cwa_read(const uint8_t *data, size_t n, uint8_t *layout, jg_cwa_block *blocks, float *xyz) {
    size_t count = 0;
    for (size_t at = 0; at + JG_CWA_BYTES <= n;) {
        const uint8_t *block = data + at;
        if (!is_intact(block) || (*layout && block[LAYOUT] != *layout)) {
            at++; /* a lost byte puts all later blocks out of step */
            continue;
        }
        const size_t samples = u16(block + SAMPLES);
        *layout = block[LAYOUT];
        if (*layout == PACKED) unpack_words(block + DATA, samples, xyz);
        else scale_counts(block, samples, xyz);
        blocks[count++] = describe(block, at);
        xyz += 3 * samples;
        at += JG_CWA_BYTES;
    }
    return count;
}
