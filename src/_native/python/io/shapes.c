#include "shapes.h"

#if defined(__x86_64__) && defined(__GNUC__)

#include <immintrin.h>
#include <string.h>

#include "common/base.h"
#include "number.h"

#define AVX2 __attribute__((target("avx2")))

enum {
    MOST_DIGITS = 15, /* so that they make an exact double */
    NO_BYTE = 0x80,   /* in a shuffle */
    REACH = 2 * JG_SHAPE_BYTES,
    BATCH_BYTES = 2048,
    ROWS_A_SHAPE = 8 /* below this, working out shapes costs more than it saves */
};

bool jg_shapes_init(jg_shapes *s, const jg_row_format *format) {
    s->format = *format;
    s->n_numbers = 0;
    s->rows = 0;
    s->learned = 0;
    for (int cell = 0; cell < format->max_cells; cell++) s->n_numbers += format->kinds[cell] == JG_NUMBER;
    if (s->n_numbers > JG_SHAPE_NUMBERS) return false;
    for (int i = 0; i < JG_SHAPES; i++) s->shapes[i].punctuation = 0;
    return true;
}

/* Notes how to read the number at row[at], and returns its end, or -1 if it is not plain or too long. */
static int learn_number(jg_shape *shape, int slot, const char *row, int at, char mark) {
    const bool negative = row[at] == '-';
    const int start = at + negative;
    uint8_t places[MOST_DIGITS];
    int digits = 0;
    int point = -1;
    for (at = start;; at++) {
        if (jg_is_digit(row[at])) {
            if (digits == MOST_DIGITS) return -1;
            places[digits++] = (uint8_t)(at - start);
        } else if (point < 0 && (row[at] == '.' || row[at] == mark)) {
            point = digits;
        } else {
            break;
        }
    }
    if (!digits) return -1;
    shape->starts[slot] = (uint8_t)start;
    uint8_t *shuffle = shape->shuffles[slot % 2][slot / 2];
    memset(shuffle, NO_BYTE, 16);
    memcpy(shuffle + 16 - digits, places, (size_t)digits);
    const double divisor = jg_scale_decimal(1, point < 0 ? 0 : digits - point);
    shape->divisors[slot] = negative ? -divisor : divisor;
    return at;
}

/* `row` has a line feed within JG_SHAPE_BYTES. */
static bool learn(jg_shape *shape, const jg_row_format *f, const char *row) {
    const char mark = f->delimiter == ',' ? '.' : ',';
    *shape = (jg_shape){.divisors = {1, 1, 1, 1}};
    if (row[0] == '#') return false;
    int at = 0;
    for (int cell = 0; cell < f->max_cells; cell++) {
        if (cell && row[at++] != f->delimiter) return false;
        if (f->kinds[cell] == JG_NUMBER) {
            at = learn_number(shape, f->slots[cell], row, at, mark);
            if (at < 0) return false;
        } else {
            while (row[at] != f->delimiter && row[at] != '\n' && row[at] != '\r' && row[at] != '"') at++;
        }
    }
    at += row[at] == '\r';
    if (row[at] != '\n') return false;
    memset(shape->spans, UINT8_MAX, JG_SHAPE_BYTES);
    for (int i = 0; i <= at; i++) {
        shape->least[i] = jg_is_digit(row[i]) ? '0' : (uint8_t)row[i];
        shape->spans[i] = jg_is_digit(row[i]) ? 9 : 0;
    }
    return true;
}

AVX2 static inline __m256i load(const void *p) { return _mm256_loadu_si256(p); }

AVX2 static inline uint64_t bits(__m256i low, __m256i high) {
    return (uint32_t)_mm256_movemask_epi8(low) | (uint64_t)_mm256_movemask_epi8(high) << 32;
}

/* The digits of the numbers `low` and `low + 2`, as four groups of four each. */
AVX2 static inline __m256i fours(const jg_shape *shape, const char *row, int low) {
    const __m256i text =
        _mm256_loadu2_m128i((const void *)(row + shape->starts[low + 2]), (const void *)(row + shape->starts[low]));
    const __m256i digits =
        _mm256_shuffle_epi8(_mm256_and_si256(text, _mm256_set1_epi8(15)), load(shape->shuffles[low]));
    const __m256i pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
    return _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100));
}

AVX2 static inline __m256d numbers(const jg_shape *shape, const char *row) {
    const __m256i packed = _mm256_packs_epi32(fours(shape, row, 0), fours(shape, row, 1));
    const __m256i eights = _mm256_madd_epi16(packed, _mm256_set1_epi32(1 << 16 | 10000));
    const __m256i upper = _mm256_mul_epu32(eights, _mm256_set1_epi64x(100000000));
    const __m256i whole = _mm256_add_epi64(upper, _mm256_srli_epi64(eights, 32));
    /* An integer under 2^52 is the fraction of the double 2^52 plus itself. */
    const __m256d two_to_52 = _mm256_set1_pd(0x1p52);
    const __m256d values = _mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(whole), two_to_52), two_to_52);
    return _mm256_div_pd(values, _mm256_loadu_pd(shape->divisors));
}

static inline jg_shape *place_of(jg_shapes *s, uint64_t punctuation) {
    return &s->shapes[punctuation * UINT64_C(0x9E3779B97F4A7C15) >> 56];
}

/* By how much 32 bytes of a row exceed what its shape allows. */
AVX2 static inline __m256i excess(const jg_shape *shape, const char *row, int at) {
    return _mm256_subs_epu8(_mm256_sub_epi8(load(row + at), load(shape->least + at)), load(shape->spans + at));
}

AVX2 static inline bool fits(const jg_shape *shape, const char *row) {
    const __m256i either = _mm256_or_si256(excess(shape, row, 0), excess(shape, row, 32));
    return _mm256_testz_si256(either, either);
}

/* A bit for each of 64 bytes. */
typedef struct {
    uint64_t line_feeds, punctuation;
} marks;

AVX2 static inline marks marks_of(const char *text) {
    const __m256i low = load(text);
    const __m256i high = load(text + 32);
    const __m256i line_feed = _mm256_set1_epi8('\n');
    const __m256i zero = _mm256_set1_epi8('0');
    return (marks){bits(_mm256_cmpeq_epi8(low, line_feed), _mm256_cmpeq_epi8(high, line_feed)),
                   bits(_mm256_cmpgt_epi8(zero, low), _mm256_cmpgt_epi8(zero, high))};
}

/* At least 57 bits, from the one at `first`. */
static inline uint64_t bits_from(const uint64_t *words, size_t first) {
    uint64_t found;
    memcpy(&found, (const char *)words + first / 8, sizeof found);
    return found >> first % 8;
}

/* Reads the rows that start in the n <= BATCH_BYTES bytes at *p, until one has no known shape. Its punctuation then
 * goes to *unknown, which is otherwise 0. It calls nothing, so its constants stay in registers. */
AVX2 static inline __attribute__((always_inline)) size_t
take_known_rows(jg_shapes *s, const char **p, size_t n, double *out, size_t cap, int n_numbers, uint64_t *unknown) {
    /* With the marks found beforehand, a row's start does not wait for vector operations on the row before. */
    uint64_t line_feeds[BATCH_BYTES / 64 + 2], punctuations[BATCH_BYTES / 64 + 2];
    const char *const text = *p;
    for (size_t word = 0; word < n / 64 + 2; word++) {
        const marks found = marks_of(text + 64 * word);
        line_feeds[word] = found.line_feeds;
        punctuations[word] = found.punctuation;
    }
    size_t at = 0;
    size_t rows = 0;
    *unknown = 0;
    while (at < n) {
        const char *row = text + at;
        marks own = {bits_from(line_feeds, at), bits_from(punctuations, at)};
        if (__builtin_expect(!own.line_feeds, 0) && !(own = marks_of(row)).line_feeds) break;
        const uint64_t punctuation = own.punctuation & (own.line_feeds ^ (own.line_feeds - 1));
        const jg_shape *shape = place_of(s, punctuation);
        if (shape->punctuation != punctuation || !fits(shape, row)) {
            *unknown = punctuation;
            break;
        }
        const __m256d values = numbers(shape, row);
        for (int slot = 0; slot < n_numbers; slot++) out[(size_t)slot * cap + rows] = values[slot];
        rows++;
        at += (size_t)(unsigned)__builtin_ctzll(own.line_feeds) + 1;
    }
    *p = text + at;
    return rows;
}

AVX2 size_t jg_shapes_parse(jg_shapes *s, const char **p, const char *end, double *out, size_t cap) {
    size_t rows = 0;
    while (end - *p > REACH) {
        const size_t n = jg_min((size_t)(end - *p - REACH), BATCH_BYTES);
        const char *const stop = *p + n;
        uint64_t unknown;
        if (s->n_numbers == JG_SHAPE_NUMBERS) /* a time and three axes, with the count known to the compiler */
            rows += take_known_rows(s, p, n, out + rows, cap, JG_SHAPE_NUMBERS, &unknown);
        else rows += take_known_rows(s, p, n, out + rows, cap, s->n_numbers, &unknown);
        if (*p >= stop) continue;
        if (!unknown || s->learned > JG_SHAPES + (s->rows + rows) / ROWS_A_SHAPE) break;
        s->learned++;
        jg_shape *shape = place_of(s, unknown);
        if (!learn(shape, &s->format, *p)) break;
        shape->punctuation = unknown;
    }
    s->rows += rows;
    return rows;
}

#else

bool jg_shapes_init(jg_shapes *s, const jg_row_format *format) {
    (void)s;
    (void)format;
    return false;
}

size_t jg_shapes_parse(jg_shapes *s, const char **p, const char *end, double *out, size_t cap) {
    (void)s;
    (void)p;
    (void)end;
    (void)out;
    (void)cap;
    return 0;
}

#endif
