/* plain_number.h: the usual spelling of a number, such as -12.345, read eight bytes at a time. */
#pragma once
#include <stdint.h>
#include <string.h>

#include "number.h"

#ifdef _MSC_VER
#include <intrin.h>
#endif

enum { JG_PLAIN_REACH = 48 }; /* how many bytes jg_scan_plain may read */

/* The eight bytes at p, the first in the lowest place, each less '0' if it is a digit. */
static inline uint64_t jg_load_digits(const char *p) {
    uint64_t word;
    memcpy(&word, p, sizeof word);
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word ^ UINT64_C(0x3030303030303030);
}

/* Sets the top bit of each byte that is no digit. Bytes after one that is not ASCII may be marked falsely. */
static inline uint64_t jg_non_digits(uint64_t word) {
    return ((word + UINT64_C(0x7676767676767676)) | word) & UINT64_C(0x8080808080808080);
}

/* The place of the first marked byte; there must be one. */
static inline unsigned jg_first_marked(uint64_t marks) {
#ifdef _MSC_VER
    unsigned long bit;
    _BitScanForward64(&bit, marks);
    return bit / 8;
#else
    return (unsigned)__builtin_ctzll(marks) / 8;
#endif
}

/* The value of the first `count` digits of a word, from 1 to 8: pairs, then fours, then all. */
static inline uint64_t jg_word_value(uint64_t word, unsigned count) {
    word <<= 64 - 8 * count;
    word = (word * (10 * 256 + 1) >> 8) & UINT64_C(0x00FF00FF00FF00FF);
    word = (word * (100 * 65536 + 1) >> 16) & UINT64_C(0x0000FFFF0000FFFF);
    return word * ((UINT64_C(10000) << 32) + 1) >> 32;
}

/* Appends up to 24 digits at p to *digits, which wraps round if it overflows, and returns how many there were. */
static inline unsigned jg_take_digits(const char *p, uint64_t *digits) {
    static const uint32_t tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    unsigned count = 0;
    for (; count < 24; count += 8) {
        const uint64_t word = jg_load_digits(p + count);
        const uint64_t marks = jg_non_digits(word);
        if (marks) {
            const unsigned last = jg_first_marked(marks);
            if (last) *digits = *digits * tens[last] + jg_word_value(word, last);
            return count + last;
        }
        *digits = *digits * tens[8] + jg_word_value(word, 8);
    }
    return count;
}

/* Reads an optional minus and 1 to 19 digits, with a point or `mark` among them or none, to the same value as
 * jg_scan_number. Returns their end, which may be the start of an exponent, or NULL for any other text. */
static inline const char *jg_scan_plain(const char *p, char mark, double *value) {
    static const double divisors[2][20] = {
        {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19},
        {-1e0,  -1e1,  -1e2,  -1e3,  -1e4,  -1e5,  -1e6,  -1e7,  -1e8,  -1e9,
         -1e10, -1e11, -1e12, -1e13, -1e14, -1e15, -1e16, -1e17, -1e18, -1e19}};
    const bool negative = *p == '-';
    p += negative;
    const uint64_t word = jg_load_digits(p);
    const uint64_t marks = jg_non_digits(word);
    const uint64_t later_marks = marks & (marks - 1);
    if (later_marks) { /* a short number, whose decimal mark and end are both in the word */
        const unsigned point = jg_first_marked(marks);
        const unsigned end = jg_first_marked(later_marks);
        if ((p[point] == '.' || p[point] == mark) && end > 1) {
            const uint64_t whole = (UINT64_C(1) << 8 * point) - 1;
            const uint64_t joined = (word & whole) | (word >> 8 & ~whole);
            *value = (double)(int64_t)jg_word_value(joined, end - 1) / divisors[negative][end - 1 - point];
            return p + end;
        }
    }
    uint64_t digits = 0;
    const unsigned whole = jg_take_digits(p, &digits);
    if (whole > 19) return NULL;
    p += whole;
    unsigned decimals = 0;
    if (*p == '.' || *p == mark) {
        decimals = jg_take_digits(p + 1, &digits);
        p += decimals + 1;
    }
    if (whole + decimals == 0 || whole + decimals > 19) return NULL;
    *value = (double)digits / divisors[negative][decimals];
    return p;
}
