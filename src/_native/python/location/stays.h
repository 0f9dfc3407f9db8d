/* stays.h: stretches spent within a radius of their first fix (the sliding method of Li et al. 2008).
 * Added to it: a brief excursion does not end a stay, a gap counts only if it ends nearby, and a stop at the rim of
 * a candidate that comes to nothing starts the next one, so that noise cannot cut it in two. */
#pragma once
#include "location/fixes.h"

typedef struct {
    double start, end; /* seconds */
    double x, y, z;    /* the mean position over time */
} jg_stay;

/* Owned by the caller, one per stream. Zero it, then set the first four fields, none negative. */
typedef struct {
    double radius_m, min_stay_s; /* positive */
    double gap_radius_m;         /* a gap that ends within this of where it began was spent there */
    double excursion_s;          /* fixes outside the radius are noise if one is back inside within this time */
    bool started;
    jg_fix anchor, last; /* the first and the latest fix of the candidate stay */
    jg_fix settled;      /* the first of its latest fixes that lie close together */
    double sum[3];       /* metres from the anchor times seconds, up to last.t */
    size_t wild;         /* fixes of the candidate that were ignored as far outside it */
    size_t strays;       /* the same, over all finished stays */
} jg_stays;

/* Writes the stays that in[0..n), whose times rise, completes and returns how many. *used is how many fixes
 * were judged: the rest wait on later ones and must lead the next call. `final` judges all and ends the
 * stream. out has room for n + 1. Chunk boundaries do not affect the output. */
size_t jg_stays_process(jg_stays *s, const jg_fix *in, size_t n, bool final, jg_stay *out, size_t *used);
