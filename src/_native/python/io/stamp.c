#include "stamp.h"

#include <string.h>

#include "number.h"

typedef struct {
    const char *p, *end;
} cursor;

typedef struct {
    int year, month, day;
} date;

enum { YEAR_COMES_LAST = -1 };

static char peek(const cursor *c, int ahead) { return c->end - c->p > ahead ? c->p[ahead] : '\0'; }

static bool is_letter(char c) { return (unsigned char)((c | 0x20) - 'a') < 26; }

static int count_digits(const cursor *c) {
    int n = 0;
    while (jg_is_digit(peek(c, n))) n++;
    return n;
}

/* Takes up to `most` digits (at most 9) and returns how many there were. */
static int take_digits(cursor *c, int most, int *value) {
    int n = 0;
    for (*value = 0; n < most && jg_is_digit(peek(c, 0)); n++) *value = *value * 10 + (*c->p++ - '0');
    return n;
}

static void skip_spaces(cursor *c) {
    while (peek(c, 0) == ' ' || peek(c, 0) & 0x80) c->p++;
}

static void skip_punctuation(cursor *c) {
    while (c->p < c->end && !jg_is_digit(*c->p) && !is_letter(*c->p)) c->p++;
}

/* Takes a word that starts with one of the three-letter `names` and returns its place from 1, else 0. */
static int take_name(cursor *c, const char *names) {
    if (!is_letter(peek(c, 0))) return 0;
    const char word[] = {(char)(peek(c, 0) | 0x20), (char)(peek(c, 1) | 0x20), (char)(peek(c, 2) | 0x20)};
    for (int i = 0; names[3 * i]; i++) {
        if (memcmp(names + 3 * i, word, 3) != 0) continue;
        while (is_letter(peek(c, 0))) c->p++;
        return i + 1;
    }
    return 0;
}

static bool take_date(cursor *c, jg_date_order order, date *d, bool *order_matters) {
    int part[3] = {0}, width[3] = {0}, n = 0, month = 0;
    if (count_digits(c) >= 8) {
        take_digits(c, 4, &d->year);
        take_digits(c, 2, &d->month);
        take_digits(c, 2, &d->day);
        return true;
    }
    while (n + (month > 0) < 3) {
        if (n || month) skip_punctuation(c);
        if (!month && (month = take_name(c, "janfebmaraprmayjunjulaugsepoctnovdec")) != 0) continue;
        if (month && n == 1 && peek(c, count_digits(c)) == ':') { /* Wed Jan 31 10:00:00 GMT 2024 */
            *d = (date){YEAR_COMES_LAST, month, part[0]};
            return true;
        }
        width[n] = take_digits(c, 4, &part[n]);
        if (!width[n++]) return false;
    }
    const bool year_first = width[0] == 4 || (!month && width[2] != 4 && order == JG_YMD);
    const int year_width = width[year_first ? 0 : n - 1];
    *order_matters = !month && width[0] != 4;
    if (month) {
        *d = (date){part[!year_first], month, part[year_first]};
    } else if (year_first) {
        *d = (date){part[0], part[1], part[2]};
    } else {
        *d = (date){part[2], part[order != JG_MDY], part[order == JG_MDY]};
    }
    if (year_width == 2) d->year += d->year < 70 ? 2000 : 1900;
    return year_width == 2 || year_width == 4;
}

static bool days_since_1970(date d, long *days) {
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    if (d.year < 1 || d.month < 1 || d.month > 12 || d.day < 1) return false;
    const bool leap = d.year % 4 == 0 && (d.year % 100 != 0 || d.year % 400 == 0);
    if (d.day > before[d.month] - before[d.month - 1] + (leap && d.month == 2)) return false;
    const long past = d.year - 1;
    *days =
        past * 365 + past / 4 - past / 100 + past / 400 + before[d.month - 1] + (leap && d.month > 2) + d.day - 719163;
    return true;
}

static double take_fraction(cursor *c, char separator) {
    const char mark = peek(c, 0);
    const bool decimal = mark == '.' || mark == ',';
    if (!(decimal || mark == ':' || mark == '_' || mark == separator) || !jg_is_digit(peek(c, 1))) return 0.0;
    int digits;
    c->p++;
    const int n = take_digits(c, 9, &digits);
    c->p += count_digits(c);
    return jg_scale_decimal((uint64_t)digits, !decimal && n < 3 ? -3 : -n); /* 10:25:02:45 counts milliseconds */
}

static bool take_time(cursor *c, jg_stamp *out, long *whole, double *fraction) {
    int hour, minute, second = 0;
    char separator = ':';
    const int width = take_digits(c, 2, &hour);
    if (width == 2 && out->has_date && count_digits(c) == 4) {
        take_digits(c, 2, &minute);
        take_digits(c, 2, &second);
    } else {
        separator = peek(c, 0);
        if (!width || !(separator == ':' || separator == '.' || separator == '-' || separator == '_')) return false;
        c->p++;
        if (!take_digits(c, 2, &minute)) return false;
        if (peek(c, 0) == separator) {
            c->p++;
            if (!take_digits(c, 2, &second)) return false;
        } else if (!out->has_date && (peek(c, 0) == '.' || peek(c, 0) == ',')) {
            second = minute;
            minute = hour;
            hour = 0;
            out->no_hours = true;
        }
    }
    *fraction = take_fraction(c, separator);
    skip_spaces(c);
    const char half = (char)(peek(c, 0) | 0x20);
    if ((half == 'a' || half == 'p') && (peek(c, 1 + (peek(c, 1) == '.')) | 0x20) == 'm') {
        if (hour > 12) return false;
        hour = hour % 12 + (half == 'p' ? 12 : 0);
        while (is_letter(peek(c, 0)) || peek(c, 0) == '.') c->p++;
    }
    *whole = hour * 3600L + minute * 60 + second;
    return minute < 60 && second <= 60 && (hour <= 24 || !out->has_date);
}

static bool take_zone(cursor *c, jg_stamp *out) {
    skip_spaces(c);
    if ((peek(c, 0) | 0x20) == 'z') {
        c->p++;
        out->zoned = true;
    } else if (take_name(c, "utcgmt")) {
        out->zoned = true;
    } else { /* abbreviations such as CST name several zones, so the time stays local */
        for (int n = 0; n < 5 && peek(c, 0) >= 'A' && peek(c, 0) <= 'Z'; n++) c->p++;
    }
    skip_spaces(c);
    if (peek(c, 0) == '+' || peek(c, 0) == '-') {
        const int sign = *c->p++ == '-' ? -1 : 1;
        int hours, minutes;
        if (!take_digits(c, count_digits(c) == 3 ? 1 : 2, &hours)) return false;
        c->p += peek(c, 0) == ':' || peek(c, 0) == '_';
        take_digits(c, 2, &minutes);
        if (hours > 18 || minutes > 59) return false;
        out->offset = sign * (hours * 3600 + minutes * 60);
        out->zoned = true;
        skip_spaces(c);
    }
    if (out->zoned && (peek(c, 0) == '[' || peek(c, 0) == '(')) c->p = c->end; /* the zone's name, after its offset */
    return true;
}

bool jg_parse_stamp(const char *p, const char *end, jg_date_order order, jg_stamp *out) {
    cursor c = {p, end};
    date d = {1970, 1, 1};
    long days, whole = 0;
    double fraction = 0.0;
    *out = (jg_stamp){0};
    if (take_name(&c, "montuewedthufrisatsun")) skip_punctuation(&c);
    const int leading = count_digits(&c);
    out->has_date = leading == 0 || leading > 2 || peek(&c, leading) != ':';
    if (out->has_date) {
        if (!take_date(&c, order, &d, &out->order_matters)) return false;
        skip_punctuation(&c);
        c.p += (peek(&c, 0) | 0x20) == 't';
    }
    out->has_time = c.p < c.end;
    if (out->has_time && !(take_time(&c, out, &whole, &fraction) && take_zone(&c, out))) return false;
    if (d.year == YEAR_COMES_LAST && take_digits(&c, 4, &d.year) != 4) return false;
    if (c.p != c.end || !days_since_1970(d, &days)) return false;
    out->seconds = ((double)days * 86400.0 + (double)(whole - out->offset)) + fraction;
    return true;
}
