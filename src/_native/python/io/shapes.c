#include "shapes.h"

#ifdef JG_HAS_AVX_KERNELS

#include <string.h>

#include "common/base.h"
#include "number.h"

enum {
    MOST_DIGITS = 15, /* so that they make an exact double */
    NO_BYTE = 0x80,   /* in a shuffle */
    REACH = 2 * JG_SHAPE_BYTES,
    BATCH_BYTES = 2048,
    ROWS_A_CHANGE = 4, /* below this, wrong guesses of the next shape cost more than right ones save */
    ROWS_A_SHAPE = 8   /* below this, working out shapes costs more than it saves */
};

bool jg_shapes_init(jg_shapes *s, const jg_row_format *format) {
    s->format = *format;
    s->n_numbers = 0;
    s->rows = 0;
    s->learned = 0;
    s->seldom_change = true;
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
    for (int i = 0; i < digits; i++) shape->places[16 * (slot + 1) - digits + i] = (uint8_t)(start + places[i]);
    const double divisor = jg_scale_decimal(1, point < 0 ? 0 : digits - point);
    shape->divisors[slot] = negative ? -divisor : divisor;
    return at;
}

/* `row` has a line feed within JG_SHAPE_BYTES. */
static bool learn(jg_shape *shape, const jg_row_format *f, const char *row) {
    const char mark = f->delimiter == ',' ? '.' : ',';
    *shape = (jg_shape){.divisors = {1, 1, 1, 1}};
    if (row[0] == '#') return false;
    memset(shape->places, (int)((const char *)memchr(row, '\n', JG_SHAPE_BYTES) - row), JG_SHAPE_BYTES);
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

JG_WITH_AVX2 static inline __m256i load(const void *p) { return _mm256_loadu_si256(p); }

JG_WITH_AVX2 static inline uint64_t bits(__m256i low, __m256i high) {
    return (uint32_t)_mm256_movemask_epi8(low) | (uint64_t)_mm256_movemask_epi8(high) << 32;
}

/* The digits of the numbers `low` and `low + 2`, as four groups of four each. */
JG_WITH_AVX2 static inline __m256i fours(const jg_shape *shape, const char *row, int low) {
    const __m256i text =
        _mm256_loadu2_m128i((const void *)(row + shape->starts[low + 2]), (const void *)(row + shape->starts[low]));
    const __m256i digits =
        _mm256_shuffle_epi8(_mm256_and_si256(text, _mm256_set1_epi8(15)), load(shape->shuffles[low]));
    const __m256i pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
    return _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100));
}

/* Four numbers, from the four groups of four digits that each has. */
JG_WITH_AVX2 static inline __m256i whole_numbers(__m256i packed) {
    const __m256i eights = _mm256_madd_epi16(packed, _mm256_set1_epi32(1 << 16 | 10000));
    const __m256i upper = _mm256_mul_epu32(eights, _mm256_set1_epi64x(100000000));
    return _mm256_add_epi64(upper, _mm256_srli_epi64(eights, 32));
}

static inline jg_shape *place_of(jg_shapes *s, uint64_t punctuation) {
    return &s->shapes[punctuation * UINT64_C(0x9E3779B97F4A7C15) >> 56];
}

/* By how much 32 bytes of a row exceed what its shape allows. */
JG_WITH_AVX2 static inline __m256i excess(const jg_shape *shape, const char *row, int at) {
    return _mm256_subs_epu8(_mm256_sub_epi8(load(row + at), load(shape->least + at)), load(shape->spans + at));
}

/* Returns whether the row has this shape, and if so sets its numbers, less their signs and points. */
typedef bool row_reader(const jg_shape *shape, const char *row, __m256d *values);

JG_WITH_AVX2 static inline bool read_with_avx2(const jg_shape *shape, const char *row, __m256d *values) {
    const __m256i either = _mm256_or_si256(excess(shape, row, 0), excess(shape, row, 32));
    if (!_mm256_testz_si256(either, either)) return false;
    const __m256i whole = whole_numbers(_mm256_packs_epi32(fours(shape, row, 0), fours(shape, row, 1)));
    /* An integer under 2^52 is the fraction of the double 2^52 plus itself. */
    const __m256d two_to_52 = _mm256_set1_pd(0x1p52);
    *values = _mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(whole), two_to_52), two_to_52);
    return true;
}

JG_WITH_AVX512 static inline bool read_with_avx512(const jg_shape *shape, const char *row, __m256d *values) {
    const __m512i above = _mm512_sub_epi8(_mm512_loadu_si512(row), _mm512_loadu_si512(shape->least));
    if (_mm512_cmpgt_epu8_mask(above, _mm512_loadu_si512(shape->spans))) return false;
    const __m512i digits = _mm512_permutexvar_epi8(_mm512_loadu_si512(shape->places), above);
    const __m512i pairs = _mm512_maddubs_epi16(digits, _mm512_set1_epi16(1 << 8 | 10));
    const __m256i packed = _mm512_cvtepi32_epi16(_mm512_madd_epi16(pairs, _mm512_set1_epi32(1 << 16 | 100)));
    *values = _mm256_cvtepi64_pd(whole_numbers(packed));
    return true;
}

/* A bit for each of 64 bytes. */
typedef struct {
    uint64_t line_feeds, punctuation;
} marks;

typedef marks marker(const char *text);

JG_WITH_AVX2 static inline marks marks_with_avx2(const char *text) {
    const __m256i low = load(text);
    const __m256i high = load(text + 32);
    const __m256i line_feed = _mm256_set1_epi8('\n');
    const __m256i zero = _mm256_set1_epi8('0');
    return (marks){bits(_mm256_cmpeq_epi8(low, line_feed), _mm256_cmpeq_epi8(high, line_feed)),
                   bits(_mm256_cmpgt_epi8(zero, low), _mm256_cmpgt_epi8(zero, high))};
}

JG_WITH_AVX512 static inline marks marks_with_avx512(const char *text) {
    const __m512i bytes = _mm512_loadu_si512(text);
    return (marks){_mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8('\n')),
                   _mm512_cmplt_epi8_mask(bytes, _mm512_set1_epi8('0'))};
}

/* At least 57 bits, from the one at `first`. */
static inline uint64_t bits_from(const uint64_t *words, size_t first) {
    uint64_t found;
    memcpy(&found, (const char *)words + first / 8, sizeof found);
    return found >> first % 8;
}

/* Reads the rows that start in the n <= BATCH_BYTES bytes at *p, until one has no known shape. Its punctuation then
 * goes to *unknown, which is otherwise 0. With `guess`, each row is first tried with the shape of the row before.
 * All that it calls is inlined, so its constants stay in registers. */
JG_WITH_AVX2 JG_INLINE size_t take_known_rows(jg_shapes *s, const char **p, size_t n, double *out, size_t cap,
                                              int n_numbers, bool guess, uint64_t *unknown, marker *marks_of,
                                              row_reader *read) {
    /* With the marks found beforehand, a row's start does not wait for vector operations on the row before. */
    uint64_t line_feeds[BATCH_BYTES / 64 + 2], punctuations[BATCH_BYTES / 64 + 2];
    const char *const text = *p;
    for (size_t word = 0; !guess && word < n / 64 + 2; word++) {
        const marks found = marks_of(text + 64 * word);
        line_feeds[word] = found.line_feeds;
        punctuations[word] = found.punctuation;
    }
    uint64_t previous = 0;
    size_t at = 0;
    size_t rows = 0;
    size_t changes = 0;
    *unknown = 0;
    while (at < n) {
        marks own = guess ? marks_of(text + at) : (marks){bits_from(line_feeds, at), bits_from(punctuations, at)};
        if (__builtin_expect(!own.line_feeds, 0) && !(own = marks_of(text + at)).line_feeds) break;
        const uint64_t punctuation = own.punctuation & (own.line_feeds ^ (own.line_feeds - 1));
        const jg_shape *shape = place_of(s, punctuation);
        __m256d values;
        if (shape->punctuation != punctuation || !read(shape, text + at, &values)) {
            *unknown = punctuation;
            break;
        }
        changes += punctuation != previous;
        previous = punctuation;
        do {
            values = _mm256_div_pd(values, _mm256_loadu_pd(shape->divisors));
            for (int slot = 0; slot < n_numbers; slot++) out[(size_t)slot * cap + rows] = values[slot];
            rows++;
            at += (size_t)(unsigned)__builtin_ctzll(own.line_feeds) + 1;
            if (guess) jg_fetch_ahead(text + at, 1024);
        } while (guess && at < n && read(shape, text + at, &values));
    }
    s->seldom_change = changes * ROWS_A_CHANGE <= rows;
    *p = text + at;
    return rows;
}

JG_WITH_AVX2 JG_INLINE size_t parse(jg_shapes *s, const char **p, const char *end, double *out, size_t cap,
                                    int n_numbers, marker *marks_of, row_reader *read) {
    size_t rows = 0;
    while (end - *p > REACH) {
        const size_t n = jg_min((size_t)(end - *p - REACH), BATCH_BYTES);
        const char *const stop = *p + n;
        uint64_t unknown;
        if (s->seldom_change)
            rows += take_known_rows(s, p, n, out + rows, cap, n_numbers, true, &unknown, marks_of, read);
        else rows += take_known_rows(s, p, n, out + rows, cap, n_numbers, false, &unknown, marks_of, read);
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

/* The usual table has a time and three axes, and gains from a count that is known to the compiler. */
JG_WITH_AVX2 static size_t parse_with_avx2(jg_shapes *s, const char **p, const char *end, double *out, size_t cap) {
    if (s->n_numbers == JG_SHAPE_NUMBERS)
        return parse(s, p, end, out, cap, JG_SHAPE_NUMBERS, marks_with_avx2, read_with_avx2);
    return parse(s, p, end, out, cap, s->n_numbers, marks_with_avx2, read_with_avx2);
}

JG_WITH_AVX512 static size_t parse_with_avx512(jg_shapes *s, const char **p, const char *end, double *out, size_t cap) {
    if (s->n_numbers == JG_SHAPE_NUMBERS)
        return parse(s, p, end, out, cap, JG_SHAPE_NUMBERS, marks_with_avx512, read_with_avx512);
    return parse(s, p, end, out, cap, s->n_numbers, marks_with_avx512, read_with_avx512);
}

size_t jg_shapes_parse(jg_shapes *s, const char **p, const char *end, double *out, size_t cap) {
    return (s->format.vectors == JG_AVX512_VECTORS ? parse_with_avx512 : parse_with_avx2)(s, p, end, out, cap);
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
