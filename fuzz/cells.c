/* cells.c: the C parsers of io under libFuzzer. Each buffer has just the size that its header asks. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "io/cwa.h"
#include "io/geneactiv.h"
#include "io/gt3x.h"
#include "io/json.h"
#include "io/number.h"
#include "io/packed.h"
#include "io/rows.h"

enum { COLUMNS = 4, SETTINGS = 2 + COLUMNS };

static jg_vectors widest_vectors(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512vbmi")) return JG_AVX512_VECTORS;
    if (__builtin_cpu_supports("avx2")) return JG_AVX2_VECTORS;
#endif
    return JG_BASE_VECTORS;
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
    const jg_vectors vectors = (jg_vectors)(settings[0] / 16 % 4 % (widest_vectors() + 1));
    const jg_row_format format = {
        ",;\t| \x1f"[settings[1] % 6], 1 + settings[1] / 64, COLUMNS, kinds, slots, order, vectors};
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

    int16_t *samples = memcpy(malloc(n), data, n);
    assert(jg_sum_squares(samples, n / 2) <= (uint64_t)(n / 2) << 30);
    free(samples);

    const jg_count_layout layout = {3, {1, 0, 2}, {1, 1, 1}, {0, 0, 0}};
    float *counts = malloc(sizeof *counts * 3 * (2 * n / 9));
    jg_unpack_12_bits(&layout, data, 2 * n / 9, counts);
    free(counts);

    assert(jg_json_find_cut((const char *)data, n).end <= n);
}

/* The bytes are read as they are, and then as the header of a page whose samples are intact. */
static void parse_pages(const char *bytes, size_t n) {
    const jg_count_layout layout = {4, {0, 1, 2}, {1, 1, 1}, {0, 0, 0}};
    const size_t size = n + JG_GENEACTIV_DIGITS;
    char *text = memcpy(memset(malloc(size), 'F', size), bytes, n);
    jg_geneactiv_page *pages = malloc(sizeof *pages * (size / JG_GENEACTIV_DIGITS));
    float *xyz = malloc(sizeof *xyz * 3 * JG_GENEACTIV_SAMPLES * (size / JG_GENEACTIV_DIGITS));
    size_t damaged;
    jg_geneactiv_read(&layout, bytes, n, pages, xyz, &damaged);
    const size_t count = jg_geneactiv_read(&layout, text, size, pages, xyz, &damaged);
    for (size_t i = 0; i < count; i++) assert(isfinite(pages[i].start));
    free(xyz);
    free(pages);
    free(text);
}

/* The bytes end in a block that has the mark and the right checksum, whatever its other fields. */
static void parse_blocks(const uint8_t *bytes, size_t n) {
    const size_t size = n < JG_CWA_BYTES ? JG_CWA_BYTES : n;
    uint8_t *data = memcpy(calloc(size, 1), bytes, n);
    uint16_t words[JG_CWA_BYTES / 2];
    memcpy(memcpy(words, data + size - sizeof words, sizeof words), "AX", 2);
    words[1] = 0;
    for (size_t i = 0; i < JG_CWA_BYTES / 2; i++) words[1] -= i == 1 ? 0 : words[i];
    memcpy(data + size - sizeof words, words, sizeof words);
    jg_cwa_block *blocks = malloc(sizeof *blocks * (size / JG_CWA_BYTES));
    float *xyz = malloc(sizeof *xyz * 3 * JG_CWA_MOST_SAMPLES * (size / JG_CWA_BYTES));
    uint8_t layout = 0;
    const size_t count = jg_cwa_read(data, size, &layout, blocks, xyz);
    for (size_t i = 0; i < count; i++) assert(blocks[i].seconds > 0 && blocks[i].samples <= JG_CWA_MOST_SAMPLES);
    free(xyz);
    free(blocks);
    free(data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < SETTINGS) return 0;
    const jg_date_order order = (jg_date_order)(data[0] % 3);
    parse_cell((const char *)data + SETTINGS, size - SETTINGS, order);
    parse_rows(data, (const char *)data + SETTINGS, size - SETTINGS, order);
    parse_binary(data + SETTINGS, size - SETTINGS, data[0] & 64);
    parse_pages((const char *)data + SETTINGS, size - SETTINGS);
    parse_blocks(data + SETTINGS, size - SETTINGS);
    return 0;
}
