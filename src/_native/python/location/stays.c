#include "location/stays.h"

#define WALKING_MPS 1.4
#define SETTLED_RADII (1.0 / 3)
#define SETTLED_S 60 /* longer than a walk takes to cross that */
#define UNDECIDED (-1)

static bool within(const jg_stays *s, const jg_fix *fix, double metres) {
    return jg_fix_distance(&s->anchor, fix) < metres + fix->accuracy;
}

/* How many fixes from in[0] on belong to the candidate: the next one inside, and any excursion before it. */
static ptrdiff_t belonging(const jg_stays *s, const jg_fix *in, size_t n, bool final) {
    for (size_t i = 0; i < n; i++) {
        if (in[i].t - in->t > s->excursion_s) return 0;
        if (within(s, in + i, s->radius_m)) return (ptrdiff_t)i + 1;
    }
    return final ? 0 : UNDECIDED;
}

static void open_candidate(jg_stays *s, const jg_fix *fix) {
    s->started = true;
    s->anchor = *fix;
    s->settled = *fix;
    s->last = *fix;
    s->sum[0] = 0;
    s->sum[1] = 0;
    s->sum[2] = 0;
    s->wild = 0;
}

static void hold_until(jg_stays *s, double t) {
    double seconds = t - s->last.t;
    s->sum[0] += seconds * (s->last.x - s->anchor.x);
    s->sum[1] += seconds * (s->last.y - s->anchor.y);
    s->sum[2] += seconds * (s->last.z - s->anchor.z);
}

static void extend(jg_stays *s, const jg_fix *fix) {
    if (!within(s, fix, 2 * s->radius_m)) {
        s->wild++;
        return;
    }
    hold_until(s, fix->t);
    s->last = *fix;
    if (jg_fix_distance(&s->settled, fix) >= SETTLED_RADII * s->radius_m) s->settled = *fix;
}

/* Whether `next` goes on with a stop that began inside the candidate. */
static bool continues_a_stop(const jg_stays *s, const jg_fix *next) {
    if (s->settled.t == s->anchor.t || s->last.t - s->settled.t < SETTLED_S) return false;
    return jg_fix_distance(&s->settled, next) < s->radius_m;
}

static void reopen_at_stop(jg_stays *s) {
    jg_fix settled = s->settled;
    jg_fix last = s->last;
    open_candidate(s, &settled);
    extend(s, &last);
}

/* The latest time from which a walk reaches `next`, if that is near; otherwise the last time seen. */
static double departure(const jg_stays *s, const jg_fix *next) {
    double metres = jg_fix_distance(&s->last, next);
    return metres <= s->gap_radius_m ? fmax(s->last.t, next->t - metres / WALKING_MPS) : s->last.t;
}

static size_t close_candidate(jg_stays *s, double end, jg_stay *out) {
    const jg_fix *a = &s->anchor;
    double seconds = end - a->t;
    if (seconds < s->min_stay_s) return 0;
    hold_until(s, end);
    *out = (jg_stay){a->t, end, a->x + s->sum[0] / seconds, a->y + s->sum[1] / seconds, a->z + s->sum[2] / seconds};
    s->strays += s->wild;
    return 1;
}

size_t jg_stays_process(jg_stays *s, const jg_fix *in, size_t n, bool final, jg_stay *out, size_t *used) {
    size_t found = 0, i = 0;
    if (!s->started && n) open_candidate(s, in + i++);
    while (i < n) {
        ptrdiff_t count = belonging(s, in + i, n - i, final);
        if (count == UNDECIDED) break;
        if (count == 0) {
            size_t closed = close_candidate(s, departure(s, in + i), out + found);
            found += closed;
            if (!closed && continues_a_stop(s, in + i)) reopen_at_stop(s);
            else open_candidate(s, in + i++);
        }
        while (count-- > 0) extend(s, in + i++);
    }
    if (final && s->started) {
        found += close_candidate(s, s->last.t, out + found);
        s->started = false;
    }
    *used = i;
    return found;
}
