#include "geneactiv.h"

#include <string.h>

#include "number.h"
#include "stamp.h"

static const char PAGE_MARK[] = "Recorded Data";

static bool is_line_end(char c) { return c == '\n' || c == '\r'; }

static bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/* Where `words` first are in [p, end), or `end`. */
static const char *find(const char *words, const char *p, const char *end) {
    const size_t n = strlen(words);
    for (; (p = memchr(p, *words, (size_t)(end - p))) && (size_t)(end - p) >= n; p++)
        if (memcmp(p, words, n) == 0) return p;
    return end;
}

/* Narrows [*p, *end) to the rest of the line after `name`, without spaces. It is empty if there is no such line. */
static void find_value(const char *name, const char **p, const char **end) {
    const char *first = find(name, *p, *end);
    if (first < *end) first += strlen(name);
    while (first < *end && *first == ' ') first++;
    const char *stop = first;
    while (stop < *end && !is_line_end(*stop)) stop++;
    while (stop > first && is_space(stop[-1])) stop--;
    *p = first;
    *end = stop;
}

static double read_start(const char *p, const char *end) {
    jg_stamp stamp;
    find_value("Page Time:", &p, &end);
    return jg_parse_stamp(p, end, JG_YMD, &stamp) && stamp.has_date ? stamp.seconds : NAN;
}

static double read_celsius(const char *p, const char *end) {
    find_value("Temperature:", &p, &end);
    return jg_parse_number(p, end);
}

/* Returns whether all were hexadecimal. The loops have no branches, so the compiler can use vectors. */
static bool decode_digits(const char *digits, uint8_t *bytes) {
    uint8_t values[JG_GENEACTIV_DIGITS];
    uint8_t invalid = 0;
    for (size_t i = 0; i < JG_GENEACTIV_DIGITS; i++) {
        const uint8_t figure = (uint8_t)(digits[i] - '0');
        const uint8_t letter = (uint8_t)((digits[i] | 0x20) - 'a');
        invalid |= (figure > 9) & (letter > 5);
        values[i] = figure > 9 ? (uint8_t)(letter + 10) : figure;
    }
    for (size_t i = 0; i < JG_GENEACTIV_DIGITS / 2; i++) bytes[i] = (uint8_t)(values[2 * i] << 4 | values[2 * i + 1]);
    return !invalid;
}

static bool read_page(const jg_count_layout *layout, const char *p, const char *end, jg_geneactiv_page *page,
                      float *xyz) {
    while (end > p && is_space(end[-1])) end--;
    if (end - p <= JG_GENEACTIV_DIGITS) return false;
    const char *digits = end - JG_GENEACTIV_DIGITS;
    uint8_t bytes[JG_GENEACTIV_DIGITS / 2];
    if (!is_line_end(digits[-1]) || !decode_digits(digits, bytes)) return false;
    *page = (jg_geneactiv_page){read_start(p, digits), read_celsius(p, digits)};
    jg_unpack_12_bits(layout, bytes, JG_GENEACTIV_SAMPLES, xyz);
    return !isnan(page->start);
}

size_t jg_geneactiv_read(const jg_count_layout *layout, const char *text, size_t n, jg_geneactiv_page *pages,
                         float *xyz, size_t *damaged) {
    const char *const end = text + n;
    size_t count = 0;
    *damaged = 0;
    for (const char *p = find(PAGE_MARK, text, end); p < end;) {
        const char *next = find(PAGE_MARK, p + 1, end);
        if (read_page(layout, p, next, pages + count, xyz + 3 * JG_GENEACTIV_SAMPLES * count)) count++;
        else ++*damaged;
        p = next;
    }
    return count;
}
