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

static bool starts_with(const char *p, const char *end, const char *bytes) {
    const size_t n = strlen(bytes);
    return (size_t)(end - p) >= n && memcmp(p, bytes, n) == 0;
}

/* Copies [p, end) with ASCII in place of a typographic minus, a full-width character or a no-break space. */
static size_t to_ascii(const char *p, const char *end, char *text) {
    size_t n = 0;
    while (p < end) {
        if (starts_with(p, end, "\xE2\x88\x92")) {
            text[n++] = '-';
            p += 3;
        } else if (starts_with(p, end, "\xE2\x80\xAF") || starts_with(p, end, "\xC2\xA0")) {
            text[n++] = ' ';
            p += p[0] == '\xC2' ? 2 : 3;
        } else if (starts_with(p, end, "\xEF\xBC") && end - p >= 3 && (unsigned char)p[2] >= 0x81) {
            text[n++] = (char)((unsigned char)p[2] - 0x60);
            p += 3;
        } else {
            text[n++] = *p++;
        }
    }
    text[n] = '\0';
    return n;
}

/* Takes the separators out of 1,234.5, 1.234.567 or 1 234. A lone point or comma is a decimal mark, and stays. */
static void ungroup(char *text) {
    char *first = text + (*text == '-' || *text == '+'), *out = first;
    while (jg_is_digit(*out)) out++;
    const char separator = *out, *in = out;
    if (out == first || out - first > 3 || !separator || !strchr(",. '", separator)) return;
    while (*in == separator && jg_is_digit(in[1]) && jg_is_digit(in[2]) && jg_is_digit(in[3])) in += 4;
    if (*in == separator || (*in && *in != '.' && *in != ',')) return;
    for (in = out; *in; in++) {
        if (*in != separator) *out++ = *in;
    }
    *out = '\0';
}

static double whole_number(const char *text) {
    double value = NAN;
    const char *stop = jg_scan_number(text, ',', &value);
    return stop && !*stop ? value : NAN;
}

double jg_parse_number(const char *p, const char *end) {
    char text[LONGEST_NUMBER + 1];
    if (end - p > LONGEST_NUMBER || memchr(p, '\0', (size_t)(end - p))) return NAN;
    const size_t n = to_ascii(p, end, text);
    const double value = whole_number(text);
    if (!isnan(value) || n < 2) return value;
    if (text[0] == '(' && text[n - 1] == ')') { /* a spreadsheet's negative */
        text[0] = '-';
        text[n - 1] = '\0';
    } else if (text[n - 1] == '-') {
        memmove(text + 1, text, n - 1);
        text[0] = '-';
    }
    if (isnan(whole_number(text))) ungroup(text);
    return whole_number(text);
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

double jg_parse_point(const char *p, const char *end, int coordinate) {
    const char *stop = memchr(p, '(', (size_t)(end - p));
    if (!stop || end[-1] != ')') return NAN;
    for (int i = 0; i <= coordinate; i++) {
        if (*stop == ')') return NAN;
        p = stop + 1;
        while (*p == ' ') p++;
        stop = p;
        while (*stop != ' ' && *stop != ')') stop++;
    }
    return jg_parse_number(p, stop);
}
