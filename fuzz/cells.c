/* cells.c: the C parsers of io under libFuzzer. Each buffer has just the size that its header asks. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "io/gt3x.h"
#include "io/json.h"
#include "io/number.h"
#include "io/packed.h"
#include "io/rows.h"

enum { COLUMNS = 4, SETTINGS = 2 + COLUMNS };

static bool has_avx2(void) {
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2");
#else
    return false;
#endif
}

static void parse_cell(const char *text, size_t n, jg_date_order order) {
    jg_stamp stamp;
    jg_parse_number(text, text + n);
    jg_parse_degrees(text, text + n);
    if (jg_parse_stamp(text, text + n, order, &stamp)) assert(isfinite(stamp.seconds) && abs(stamp.offset) < 86400);
}

static void parse_rows(const uint8_t *settings, const char *bytes, size_t n, jg_date_order order) {
    int kinds[COLUMNS], slots[COLUMNS], wanted = 0;
    for (int i = 0; i < COLUMNS; i++) {
        kinds[i] = settings[2 + i] % (JG_POINT_Y + 1);
        slots[i] = kinds[i] == JG_SKIP ? -1 : wanted++;
    }
    const bool avx2 = settings[0] & 32 && has_avx2();
    const jg_row_format format = {
        ",;\t| \x1f"[settings[1] % 6], 1 + settings[1] / 64, COLUMNS, kinds, slots, order, avx2};
    char *text = memcpy(malloc(n + 1), bytes, n);
    text[n] = settings[0] & 128 ? '\r' : '\n';
    const size_t cap = jg_rows_bound(&format, text, n + 1);
    double *out = malloc(sizeof *out * cap * (size_t)wanted);
    jg_row_findings found;
    const size_t rows = jg_rows_parse(&format, text, n + 1, out, cap, &found);
    assert(rows + found.ragged <= cap);
    for (int i = 0; i < found.n_keys; i++) assert(found.key[i] >= text && found.key[i] + found.key_len[i] <= text + n);
    free(out);
    free(text);
}

static void parse_binary(const uint8_t *data, size_t n, bool last) {
    jg_gt3x_record *records = malloc(sizeof *records * (n / JG_GT3X_FRAME * 2 + 1));
    size_t used;
    const size_t count = jg_gt3x_index(data, n, last, records, &used);
    assert(used <= n);
    for (size_t i = 0; i < count; i++) assert((size_t)(records[i].offset + records[i].size) <= n);
    free(records);

    const size_t values = 2 * n / 3;
    int16_t *samples = malloc(sizeof *samples * values);
    jg_unpack_12_bits(data, values, samples);
    assert(jg_sum_squares(samples, values) <= (uint64_t)values << 22);
    free(samples);

    float *xyz = malloc(sizeof *xyz * 3 * (n / 4));
    jg_unpack_10_bits(data, n / 4, xyz);
    free(xyz);

    assert(jg_json_find_cut((const char *)data, n).end <= n);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < SETTINGS) return 0;
    const jg_date_order order = (jg_date_order)(data[0] % 3);
    parse_cell((const char *)data + SETTINGS, size - SETTINGS, order);
    parse_rows(data, (const char *)data + SETTINGS, size - SETTINGS, order);
    parse_binary(data + SETTINGS, size - SETTINGS, data[0] & 64);
    return 0;
}
