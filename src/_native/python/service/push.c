#include "service/push.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { MOST_DIGITS = 19, LARGEST_POWER = 44 };

/* Each function takes a pointer into the text and returns the one after what it read, or NULL to give up. */
typedef const char *cursor;

typedef struct {
    const char *text;
    size_t length;
} word;

typedef struct {
    word name;
    double time, axis[3], fix[3];
} reading;

#define IS(w, literal) ((w).length == sizeof(literal) - 1 && memcmp((w).text, literal, sizeof(literal) - 1) == 0)

static int is_digit(char c) { return c >= '0' && c <= '9'; }

static cursor skip_space(cursor p) {
    while (*p == ' ' || *p == '\n' || *p == '\r' || *p == '\t') p++;
    return p;
}

static cursor expect(cursor p, char mark) {
    if (!p) return NULL;
    p = skip_space(p);
    return *p == mark ? skip_space(p + 1) : NULL;
}

static cursor read_string(cursor p, word *out) {
    if (*p++ != '"') return NULL;
    out->text = p;
    for (; *p != '"'; p++)
        if ((unsigned char)*p < ' ' || (unsigned char)*p > '~' || *p == '\\') return NULL;
    out->length = (size_t)(p - out->text);
    return p + 1;
}

static cursor read_digits(cursor p, uint64_t *digits, int *significant) {
    if (!is_digit(*p)) return NULL;
    for (; is_digit(*p); p++) {
        *significant += *digits || *p != '0';
        if (*significant > MOST_DIGITS) return NULL;
        *digits = *digits * 10 + (uint64_t)(*p - '0');
    }
    return p;
}

static cursor read_exponent(cursor p, ptrdiff_t *exponent) {
    int is_negative = *p == '-', significant = 0;
    uint64_t power = 0;
    p = read_digits(p + (*p == '-' || *p == '+'), &power, &significant);
    if (power > LARGEST_POWER) return NULL;
    *exponent += is_negative ? -(ptrdiff_t)power : (ptrdiff_t)power;
    return p;
}

static double power_of_ten(ptrdiff_t power) {
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                  1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    return power <= 22 ? tens[power] : tens[22] * tens[power - 22];
}

/* Correct to within two units in the last place. */
static cursor read_number(cursor p, double *out) {
    int is_negative = *p == '-', significant = 0;
    uint64_t digits = 0;
    ptrdiff_t exponent = 0;
    p += is_negative;
    if (p[0] == '0' && is_digit(p[1])) return NULL;
    p = read_digits(p, &digits, &significant);
    if (p && *p == '.') {
        cursor fraction = p + 1;
        p = read_digits(fraction, &digits, &significant);
        if (p) exponent = fraction - p;
    }
    if (p && (*p == 'e' || *p == 'E')) p = read_exponent(p + 1, &exponent);
    if (!p || exponent < -LARGEST_POWER || exponent > LARGEST_POWER) return NULL;
    double size = exponent < 0 ? (double)digits / power_of_ten(-exponent) : (double)digits * power_of_ten(exponent);
    *out = is_negative ? -size : size;
    return p;
}

static cursor skip_scalar(cursor p) {
    word text;
    double number;
    if (*p == '"') return read_string(p, &text);
    if (strncmp(p, "true", 4) == 0 || strncmp(p, "null", 4) == 0) return p + 4;
    if (strncmp(p, "false", 5) == 0) return p + 5;
    return read_number(p, &number);
}

typedef cursor member_reader(cursor p, word key, void *context);

static inline cursor read_object(cursor p, member_reader *read_member, void *context) {
    p = expect(p, '{');
    if (!p) return NULL;
    if (*p == '}') return p + 1;
    while (p) {
        word key;
        p = expect(read_string(p, &key), ':');
        if (p) p = read_member(p, key, context);
        if (!p) return NULL;
        p = skip_space(p);
        if (*p == '}') return p + 1;
        p = expect(p, ',');
    }
    return NULL;
}

static cursor read_value(cursor p, word key, void *context) {
    reading *r = context;
    if (key.length == 1 && *key.text >= 'x' && *key.text <= 'z') return read_number(p, &r->axis[*key.text - 'x']);
    if (IS(key, "latitude")) return read_number(p, &r->fix[0]);
    if (IS(key, "longitude")) return read_number(p, &r->fix[1]);
    if (IS(key, "horizontalAccuracy")) return read_number(p, &r->fix[2]);
    return skip_scalar(p);
}

static void forget_values(reading *r) {
    for (int i = 0; i < 3; i++) {
        r->axis[i] = NAN;
        r->fix[i] = NAN;
    }
}

static cursor read_field(cursor p, word key, void *context) {
    reading *r = context;
    if (IS(key, "name")) return read_string(p, &r->name);
    if (IS(key, "time")) return read_number(p, &r->time);
    if (!IS(key, "values")) return skip_scalar(p);
    forget_values(r);
    return read_object(p, read_value, r);
}

/* JG_PUSH_TABLES for a sensor that is not used. */
static jg_push_table table_for(word name) {
    if (IS(name, "accelerometer")) return JG_LINEAR;
    if (IS(name, "gravity")) return JG_GRAVITY;
    if (IS(name, "totalacceleration")) return JG_TOTAL;
    if (IS(name, "accelerometeruncalibrated")) return JG_UNCALIBRATED;
    return IS(name, "location") ? JG_FIXES : JG_PUSH_TABLES;
}

typedef struct {
    jg_push_tables *tables;
    double per_g;
} push;

static cursor read_reading(cursor p, const push *into) {
    reading r = {.time = NAN};
    forget_values(&r);
    p = read_object(p, read_field, &r);
    jg_push_table table = p ? table_for(r.name) : JG_PUSH_TABLES;
    if (table == JG_PUSH_TABLES) return p;
    jg_push_tables *out = into->tables;
    if (out->count[table] == out->capacity) return NULL;
    double *row = out->rows + 4 * (table * out->capacity + out->count[table]++);
    row[0] = r.time / 1e9;
    for (int i = 0; i < 3; i++) row[1 + i] = table == JG_FIXES ? r.fix[i] : r.axis[i] / into->per_g;
    return p;
}

static cursor read_top_member(cursor p, word key, void *context) {
    const push *into = context;
    if (!IS(key, "payload")) return skip_scalar(p);
    memset(into->tables->count, 0, sizeof into->tables->count);
    p = expect(p, '[');
    if (p && *p == ']') return p + 1;
    while (p) {
        p = read_reading(p, into);
        if (!p) return NULL;
        p = skip_space(p);
        if (*p == ']') return p + 1;
        p = expect(p, ',');
    }
    return NULL;
}

int jg_scan_push(const char *text, size_t n, double per_g, jg_push_tables *out) {
    push into = {out, per_g};
    memset(out->count, 0, sizeof out->count);
    cursor end = read_object(text, read_top_member, &into);
    return end && skip_space(end) == text + n;
}
