#include "rows.h"

#include <string.h>

#include "number.h"
#include "plain_number.h"
#include "shapes.h"

/* A quote that is not closed this soon is a stray one, and must not swallow the rows after it. */
enum { LONGEST_QUOTED = 1 << 16, MOST_QUOTED_LINES = 8 };

/* Past this many rows that are not plain, the short way is tried only while it mostly works. */
enum { PATIENCE = 16 };

typedef struct {
    const char *begin, *end;
} span;

static bool is_line_end(char c) { return c == '\n' || c == '\r'; }

static bool is_padding(char c) { return c == ' ' || c == '\t' || c == '\0'; }

static inline size_t count_line_ends(const char *text, size_t n) {
    enum { BATCH = 192 }; /* a byte can count these, which lets the compiler use all lanes */
    size_t lines = 0;
    size_t at = 0;
    for (; at + BATCH <= n; at += BATCH) {
        unsigned char few = 0;
        for (size_t i = 0; i < BATCH; i++) few += (text[at + i] == '\n') | (text[at + i] == '\r');
        lines += few;
    }
    for (; at < n; at++) lines += is_line_end(text[at]);
    return lines;
}

JG_WITH_AVX2 static size_t count_line_ends_with_avx2(const char *text, size_t n) { return count_line_ends(text, n); }

size_t jg_rows_bound(const jg_row_format *format, const char *text, size_t n) {
    return format->vectors >= JG_AVX2_VECTORS ? count_line_ends_with_avx2(text, n) : count_line_ends(text, n);
}

/* The quote that closes the one at `open`, or NULL. */
static const char *closing_quote(const char *open, const char *end, char delimiter) {
    int lines = 0;
    for (const char *p = open + 1; p < end && p - open < LONGEST_QUOTED && lines <= MOST_QUOTED_LINES; p++) {
        lines += *p == '\n';
        if (*p != '"') continue;
        if (p[1] != '"') return p[1] == delimiter || is_line_end(p[1]) || p[1] == ' ' ? p : NULL;
        p++;
    }
    return NULL;
}

/* Finds the cell at p, without quotes and padding, and returns the delimiter or line end after it. */
static const char *take_cell(const char *p, const char *end, char delimiter, span *cell) {
    while (*p == ' ') p++;
    const char *close = *p == '"' ? closing_quote(p, end, delimiter) : NULL;
    cell->begin = close ? p + 1 : p;
    for (p = close ? close : p; *p != delimiter && !is_line_end(*p);) p++;
    cell->end = close ? close : p;
    while (cell->begin < cell->end && is_padding(*cell->begin)) cell->begin++;
    while (cell->begin < cell->end && is_padding(cell->end[-1])) cell->end--;
    return p;
}

static double key_index(span cell, jg_row_findings *found) {
    const size_t len = (size_t)(cell.end - cell.begin);
    for (int i = found->n_keys - 1; i >= 0; i--) {
        if (found->key_len[i] == len && memcmp(found->key[i], cell.begin, len) == 0) return i;
    }
    if (found->n_keys == JG_MAX_KEYS) return NAN;
    found->key[found->n_keys] = cell.begin;
    found->key_len[found->n_keys] = len;
    return found->n_keys++;
}

static double cell_value(int kind, span cell, jg_date_order order, jg_row_findings *found) {
    jg_stamp stamp;
    switch (kind) {
    case JG_NUMBER:
        return jg_parse_number(cell.begin, cell.end);
    case JG_DEGREES:
        return jg_parse_degrees(cell.begin, cell.end);
    case JG_STAMP:
        return jg_parse_stamp(cell.begin, cell.end, order, &stamp) ? stamp.seconds : NAN;
    case JG_OFFSET:
        return jg_parse_stamp(cell.begin, cell.end, order, &stamp) && stamp.zoned ? (double)stamp.offset : NAN;
    case JG_POINT_X:
    case JG_POINT_Y:
        return jg_parse_point(cell.begin, cell.end, kind == JG_POINT_Y);
    default:
        return key_index(cell, found);
    }
}

/* Whether every cell is wanted as a number or not at all, so that most rows can take the short way. */
static bool is_plain(const jg_row_format *f) {
    bool has_number = false;
    for (int cell = 0; cell < f->max_cells; cell++) {
        if (f->kinds[cell] != JG_NUMBER && f->kinds[cell] != JG_SKIP) return false;
        has_number |= f->kinds[cell] == JG_NUMBER;
    }
    return has_number && f->delimiter != ' ' && f->min_cells <= f->max_cells;
}

/* Reads a row of exactly max_cells unquoted cells whose wanted ones are plain numbers, into out[slot * cap].
 * Returns its line end, or NULL if the row is of any other kind or comes too near `end`. */
static inline const char *take_plain_row(const jg_row_format *f, char mark, const char *p, const char *end, double *out,
                                         size_t cap) {
    for (int cell = 0;; cell++) {
        if (end - p < JG_PLAIN_REACH) return NULL;
        if (f->kinds[cell] == JG_NUMBER) {
            p = jg_scan_plain(p, mark, out + (size_t)f->slots[cell] * cap);
            if (!p) return NULL;
        } else {
            while (*p != f->delimiter && !is_line_end(*p) && *p != '"') p++;
        }
        if (cell + 1 == f->max_cells) return is_line_end(*p) ? p : NULL;
        if (*p++ != f->delimiter) return NULL;
    }
}

size_t jg_rows_parse(const jg_row_format *format, const char *text, size_t n, double *out, size_t cap,
                     jg_row_findings *found) {
    const jg_row_format f = *format;
    const char mark = f.delimiter == ',' ? '.' : ',';
    const char *p = text, *const end = text + n;
    const bool plain = is_plain(&f);
    size_t rows = 0;
    size_t odd_rows = 0;
    jg_shapes shapes;
    const bool shaped = plain && f.vectors >= JG_AVX2_VECTORS && jg_shapes_init(&shapes, &f);
    size_t shapeless_rows = 0;
    found->ragged = 0;
    found->n_keys = 0;
    for (; p < end; p++) {
        if (shaped && shapeless_rows < PATIENCE + shapes.rows) {
            rows += jg_shapes_parse(&shapes, &p, end, out + rows, cap);
            shapeless_rows++;
        }
        if (*p == '#') {
            while (!is_line_end(*p)) p++;
        }
        if (is_line_end(*p)) continue;
        if (plain && odd_rows < PATIENCE + rows / 8) {
            const char *line_end = take_plain_row(&f, mark, p, end, out + rows, cap);
            if (line_end) {
                p = line_end;
                rows++;
                continue;
            }
            odd_rows++;
        }
        int cells = 0, filled = 0; /* `filled` counts up to the last cell with text in it */
        for (;; p++) {
            const int kind = cells < f.max_cells ? f.kinds[cells] : JG_SKIP;
            double value = NAN;
            const char *stop = kind == JG_NUMBER ? jg_scan_number(p, mark, &value) : NULL;
            if (stop && (*stop == f.delimiter || is_line_end(*stop))) {
                p = stop;
                filled = cells + 1;
            } else {
                span cell;
                p = take_cell(p, end, f.delimiter, &cell);
                if (cell.begin < cell.end) filled = cells + 1;
                if (kind != JG_SKIP) value = cell_value(kind, cell, f.order, found);
            }
            if (kind != JG_SKIP) out[(size_t)f.slots[cells] * cap + rows] = value;
            cells++;
            if (*p != f.delimiter) break;
        }
        if (!filled) continue;
        if (cells < f.min_cells || filled > f.max_cells) {
            found->ragged++;
            continue;
        }
        for (; cells < f.max_cells; cells++) {
            if (f.kinds[cells] != JG_SKIP) out[(size_t)f.slots[cells] * cap + rows] = NAN;
        }
        rows++;
    }
    return rows;
}
