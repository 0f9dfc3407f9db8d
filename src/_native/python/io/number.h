/* number.h: decimal numbers as loggers and spreadsheets write them, whatever the C locale. */
#pragma once
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline bool jg_is_digit(char c) { return (unsigned char)(c - '0') < 10; }

/* digits x 10^exponent: correctly rounded up to 15 digits and 10^22, else within a few ulp. */
static inline double jg_scale_decimal(uint64_t digits, int exponent) {
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                  1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    double value = (double)digits;
    if (exponent < -400 || exponent > 400) return exponent > 0 && digits ? INFINITY : 0;
    /* In steps of the largest exact power, since MinGW's pow is off by tens of ulp. */
    for (; exponent < -22; exponent += 22) value /= 1e22;
    for (; exponent > 22; exponent -= 22) value *= 1e22;
    return exponent < 0 ? value / tens[-exponent] : value * tens[exponent];
}

/* The first 19 significant digits of [p, end), which may hold one decimal mark; adds the rest's count to *exponent. */
uint64_t jg_leading_digits(const char *p, const char *end, int *exponent);

/* Reads a number at p whose decimal mark is '.' or `mark`. Returns its end, or NULL if there is none.
 * The text must end in a byte that no number contains, such as a line end or NUL. */
static inline const char *jg_scan_number(const char *p, char mark, double *value) {
    const bool negative = *p == '-';
    p += negative | (*p == '+');
    const char *first = p;
    uint64_t digits = 0;
    int exponent = 0;
    while (jg_is_digit(*p)) digits = digits * 10 + (uint64_t)(*p++ - '0');
    long count = (long)(p - first);
    if (*p == '.' || *p == mark) {
        const char *fraction = ++p;
        while (jg_is_digit(*p)) digits = digits * 10 + (uint64_t)(*p++ - '0');
        exponent = (int)(fraction - p);
        count -= exponent;
    }
    if (count == 0) return NULL;
    if (count > 19) digits = jg_leading_digits(first, p, &exponent);
    if ((*p | 0x20) == 'e') {
        const char *q = p + 1 + (p[1] == '-' || p[1] == '+');
        int power = 0;
        if (jg_is_digit(*q)) {
            for (; jg_is_digit(*q); q++) power = power < 10000 ? power * 10 + (*q - '0') : power;
            exponent += p[1] == '-' ? -power : power;
            p = q;
        }
    }
    static const double signs[] = {1.0, -1.0}; /* a branch here would be mispredicted on every other sample */
    *value = jg_scale_decimal(digits, exponent) * signs[negative];
    return p;
}

/* The trimmed cell [p, end) as a number, or NaN. It may have a decimal comma, groups of thousands, and a minus in
 * any of the ways that spreadsheets show one. */
double jg_parse_number(const char *p, const char *end);

/* Likewise, allowing a degree sign and a hemisphere letter. A bare N or E is 1, and a bare S or W is -1. */
double jg_parse_degrees(const char *p, const char *end);

/* Coordinate 0 or 1 of a point in well-known text, such as POINT Z (8.4 47.3 400), or NaN. */
double jg_parse_point(const char *p, const char *end, int coordinate);
