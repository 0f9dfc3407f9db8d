#include "number.h"

#include <string.h>

enum { LONGEST_NUMBER = 127 };

uint64_t jg_leading_digits(const char *p, const char *end, int *exponent) {
    uint64_t digits = 0;
    for (; p < end; p++) {
        if (!jg_is_digit(*p)) continue;
        if (digits < UINT64_C(1000000000000000000)) {
            digits = digits * 10 + (uint64_t)(*p - '0');
        } else {
            ++*exponent;
        }
    }
    return digits;
}

double jg_parse_number(const char *p, const char *end) {
    char text[LONGEST_NUMBER + 1];
    size_t n = 0;
    if (end - p > LONGEST_NUMBER) return NAN;
    while (p < end) {
        const bool typographic_minus = end - p >= 3 && memcmp(p, "\xE2\x88\x92", 3) == 0;
        text[n++] = typographic_minus ? '-' : *p;
        p += typographic_minus ? 3 : 1;
    }
    text[n] = '\0';
    double value = NAN;
    return jg_scan_number(text, ',', &value) == text + n ? value : NAN;
}

static int hemisphere(char c) { return (c == 'N' || c == 'E') - (c == 'S' || c == 'W'); }

double jg_parse_degrees(const char *p, const char *end) {
    if (p == end) return NAN;
    int sign = hemisphere(end[-1]);
    if (sign) {
        if (--end == p) return sign;
    } else if ((sign = hemisphere(*p)) != 0) {
        p++;
    }
    while (p < end && *p == ' ') p++;
    while (p < end && (end[-1] == ' ' || end[-1] == '\xB0' || end[-1] == '\xC2')) end--;
    const double value = jg_parse_number(p, end);
    return sign ? sign * fabs(value) : value;
}
