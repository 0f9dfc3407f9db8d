/* geneactiv.h: the pages of a GENEActiv .bin file.
 *
 * A page is the words "Recorded Data", lines of "name:value", and a line of samples in hexadecimal. */
#pragma once
#include "packed.h"

enum { JG_GENEACTIV_SAMPLES = 300, JG_GENEACTIV_DIGITS = 12 * JG_GENEACTIV_SAMPLES }; /* of a page */

typedef struct {
    double start;   /* seconds since 1970 on the device's clock */
    double celsius; /* or NaN */
} jg_geneactiv_page;

/* Reads the intact pages of text[0..n), returns how many there are, and counts the rest in *damaged. Text before the
 * first page is skipped. `pages` has room for n / JG_GENEACTIV_DIGITS, and xyz for as many pages' samples in g.
 * The layout's width must be 4: after x, y and z come the light and the button. */
size_t jg_geneactiv_read(const jg_count_layout *layout, const char *text, size_t n, jg_geneactiv_page *pages,
                         float *xyz, size_t *damaged);
