#include "location/legs.h"

#include <stdlib.h>

#include "location/decoder.h"
#include "location/path.h"

#define DEGREES (180 / 3.14159265358979323846)
/* A leg under either of these is too slight to mention. */
#define SHORTEST_M 30.0
#define SHORTEST_S 20.0
/* Progress counts once it is this many times the receiver's scatter, and no less than this. */
#define SCATTERS 6.0
#define JITTER_M 15.0
/* The fixes missed a leg's way if they account for less than this share of what the accelerometer saw. */
#define MISSED_ON_FOOT 0.55
#define MISSED_RIDING 0.15
#define CARRIED_ON_S 600.0
/* A heading at the end of a link says nothing of the way further off than this. */
#define HEADING_LASTS_S 600.0
/* No train in service is as fast. */
#define FLYING_MPS 100.0

static double seconds_of(const jg_course_cell *cell) { return cell->end - cell->start; }

static jg_fix fix_at(const double *point, double accuracy_m) {
    return (jg_fix){0, point[0], point[1], point[2], accuracy_m};
}

static int compare(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* How far the smoothest quarter of the points lie from the line between their neighbours. */
static double scatter_m(const jg_course_cell *cells, size_t n, double *scratch) {
    if (n < 2) return 0;
    for (size_t i = 0; i + 1 < n; i++) {
        const jg_course_cell *cell = cells + i, *next = cell + 1;
        double share = seconds_of(cell) / (seconds_of(cell) + seconds_of(next));
        double off[3];
        for (size_t k = 0; k < 3; k++)
            off[k] = cell->destination[k] - (cell->origin[k] + share * (next->destination[k] - cell->origin[k]));
        scratch[i] = jg_length(off);
    }
    qsort(scratch, n - 1, sizeof *scratch, compare);
    return scratch[(n - 1) / 4];
}

static void remove_jitter(const jg_course_cell *cells, size_t n, jg_fix *points, double *metres) {
    points[0] = fix_at(cells->origin, 0);
    for (size_t i = 0; i < n; i++) points[i + 1] = fix_at(cells[i].destination, cells[i].accuracy_m);
    jg_path_progress(points, n + 1, jg_larger(JITTER_M, SCATTERS * scatter_m(cells, n, metres)), metres);
    for (size_t i = 0; i < n; i++) {
        double chord_m = jg_larger(jg_fix_distance(points + i, points + i + 1), 1e-9);
        metres[i] = cells[i].metres * jg_smaller(metres[i] / chord_m, 1);
    }
}

/* A link that hardly moves has no heading. */
static double turn_between(const jg_link *a, const jg_link *b) {
    double a_m = jg_length(a->way), b_m = jg_length(b->way);
    if (jg_smaller(a_m, b_m) < SHORTEST_M) return 0;
    return acos(jg_larger(jg_smaller(jg_dot(a->way, b->way) / (a_m * b_m), 1), -1));
}

/* Along an even curve, the longer of two links takes the larger part of the turn between them. */
static double bend_towards(const jg_link *link, const jg_link *neighbour) {
    return 1 - cos(turn_between(link, neighbour) * link->seconds / (link->seconds + neighbour->seconds));
}

void jg_bends(const jg_link *links, size_t n, double *bends) {
    for (size_t i = 0; i < n; i++) {
        bends[i] = 0;
        if (links[i].seconds <= JG_TRACKED_S) continue;
        if (i > 0) bends[i] += bend_towards(links + i, links + i - 1);
        if (i + 1 < n) bends[i] += bend_towards(links + i, links + i + 1);
        bends[i] *= jg_smaller(HEADING_LASTS_S / links[i].seconds, 1);
    }
}

static void add_detours(const jg_course_cell *cells, size_t n, double detour, double *scratch, double *metres) {
    double *bends = scratch;
    jg_link *links = (jg_link *)(scratch + n);
    size_t count = 0;
    for (size_t i = 0; i < n; i++) {
        if (i == 0 || cells[i - 1].at_fix) links[count++] = (jg_link){0};
        links[count - 1].seconds += seconds_of(cells + i);
        for (size_t k = 0; k < 3; k++) links[count - 1].way[k] += cells[i].destination[k] - cells[i].origin[k];
    }
    jg_bends(links, count, bends);
    for (size_t i = 0; i < n; i++) {
        metres[i] *= 1 + detour * *bends;
        if (cells[i].at_fix) bends++;
    }
}

/* The decoder must name a mode for unrecorded travel. That stands only as the brief end of a recorded leg. */
static void keep_supported_modes(const jg_course_cell *cells, size_t n, uint8_t *modes) {
    size_t guesses = 0;
    double guessed_s = 0;
    for (size_t i = 0; i < n; i++) {
        if (!cells[i].guessed) continue;
        guesses++;
        guessed_s += seconds_of(cells + i);
    }
    bool is_unsupported = guesses == n || guessed_s > CARRIED_ON_S;
    for (size_t i = 0; i < n; i++) modes[i] = is_unsupported && cells[i].guessed ? JG_OTHER_MODE : cells[i].state;
}

/* The cells from `first` on that have one mode and detail. Where the fixes missed their way, `metres` is replaced. */
static jg_leg next_part(const jg_course_cell *cells, size_t n, const uint8_t *modes, size_t first, bool is_sustained,
                        double *metres) {
    jg_leg part = {.first = first, .stop = first, .mode = modes[first], .detail = cells[first].detail};
    double sensed_m = 0;
    for (; part.stop < n && modes[part.stop] == part.mode && cells[part.stop].detail == part.detail; part.stop++) {
        part.metres += metres[part.stop];
        sensed_m += cells[part.stop].sensed_m;
    }
    double missed_m = (part.mode < JG_FIRST_RIDE ? MISSED_ON_FOOT : MISSED_RIDING) * sensed_m;
    part.estimated = is_sustained && part.metres < missed_m;
    if (part.estimated) {
        part.metres = sensed_m;
        for (size_t i = first; i < part.stop; i++) metres[i] = cells[i].sensed_m;
    }
    return part;
}

/* Each slight part joins the one before it, or else the one after. */
static size_t cut_legs(const jg_course_cell *cells, size_t n, const uint8_t *modes, double *metres, jg_leg *legs) {
    double sensed_m = 0;
    for (size_t i = 0; i < n; i++) sensed_m += cells[i].sensed_m;
    size_t count = 0;
    bool leads_estimated = false;
    for (size_t first = 0; first < n;) {
        jg_leg part = next_part(cells, n, modes, first, sensed_m >= JG_SUSTAINED_M, metres);
        jg_leg *last = count ? legs + count - 1 : NULL;
        bool is_brief = cells[part.stop - 1].end - cells[first].start < SHORTEST_S && part.stop - first < n;
        bool is_slight = part.metres < SHORTEST_M || is_brief;
        if (last && (is_slight || (part.mode == last->mode && part.detail == last->detail))) {
            last->stop = part.stop;
            last->estimated |= part.estimated;
        } else if (is_slight) {
            leads_estimated |= part.estimated;
        } else {
            legs[count++] = part;
        }
        first = part.stop;
    }
    if (count) {
        legs->first = 0;
        legs->estimated |= leads_estimated;
    }
    return count;
}

static void add_up(const jg_course_cell *cells, const double *metres, jg_leg *leg) {
    leg->start = cells[leg->first].start;
    leg->end = cells[leg->stop - 1].end;
    leg->metres = 0;
    for (size_t i = leg->first; i < leg->stop; i++) {
        leg->metres += metres[i];
        if (cells[i].speed_mps > FLYING_MPS) leg->flown_m += metres[i];
        leg->probability += cells[i].probability * seconds_of(cells + i);
    }
    leg->probability /= leg->end - leg->start;
}

size_t jg_measure_legs(const jg_course_cell *cells, size_t n, double detour, double *scratch, jg_leg *legs) {
    double *metres = scratch, *work = scratch + 2 * n;
    uint8_t *modes = (uint8_t *)(scratch + n);
    remove_jitter(cells, n, (jg_fix *)work, metres);
    for (size_t first = 0, stop = 0; first < n; first = stop) {
        while (stop < n && cells[stop].state == cells[first].state) stop++;
        add_detours(cells + first, stop - first, detour, work, metres + first);
        keep_supported_modes(cells + first, stop - first, modes + first);
    }
    size_t count = cut_legs(cells, n, modes, metres, legs);
    for (size_t i = 0; i < count; i++) add_up(cells, metres, legs + i);
    return count;
}

static void write_degrees(const double *point, double *degrees) {
    /* hypot would tie the wheel to glibc 2.35. */
    degrees[0] = atan2(point[2], sqrt(point[0] * point[0] + point[1] * point[1])) * DEGREES;
    degrees[1] = atan2(point[1], point[0]) * DEGREES;
}

/* Within a link the way is a straight line, so only the fixes and the ends are needed. */
size_t jg_leg_path(const jg_course_cell *cells, size_t n, double *degrees) {
    size_t count = 1;
    if (degrees) write_degrees(cells->origin, degrees);
    for (size_t i = 0; i < n; i++) {
        if (!cells[i].at_fix && i + 1 < n) continue;
        if (degrees) write_degrees(cells[i].destination, degrees + 2 * count);
        count++;
    }
    return count;
}
