#include "indoor/match.h"
#include <math.h>

#define UNHEARD 1.0f /* no strength is positive */
#define FLOOR_DBM (-100.0)

static double misfit(const jg_radio_map *map, double residual, double precision) {
    double cost = residual * residual * precision / 2;
    return cost < map->worst_misfit ? cost : map->worst_misfit;
}

static double stranger_misfit(const jg_radio_map *map, float dbm) {
    return misfit(map, dbm - map->stranger_dbm, map->stranger_precision);
}

static float strength(const jg_radio_map *map, const jg_scans *scans, int32_t reading) {
    return scans->dbm[reading] < map->strongest_dbm ? scans->dbm[reading] : (float)map->strongest_dbm;
}

/* One scan, spread out by access point. */
typedef struct {
    float *dbm;
    size_t readings;
    double as_strangers; /* their misfit in a room that knows none of them */
} spread_scan;

static void spread(const jg_radio_map *map, const jg_scans *scans, size_t index, spread_scan *scan) {
    for (size_t point = 0; point < map->points; point++) scan->dbm[point] = UNHEARD;
    scan->readings = 0;
    scan->as_strangers = 0;
    for (int32_t i = scans->start[index]; i < scans->start[index + 1]; i++) {
        if (scans->point[i] < 0) continue; /* it speaks for no room over another */
        scan->dbm[scans->point[i]] = strength(map, scans, i);
        scan->readings++;
        scan->as_strangers += stranger_misfit(map, strength(map, scans, i));
    }
}

/* Collects the readings that the room knows, and puts the log-likelihood of the others in *rest. */
static size_t share(const jg_radio_map *map, const jg_room *room, const spread_scan *scan, jg_shared *shared,
                    double *rest) {
    size_t count = 0;
    for (size_t place = 0; place < room->points; place++) {
        float dbm = scan->dbm[room->point[place]];
        shared[count] = (jg_shared){(int32_t)place, dbm};
        count += dbm != UNHEARD;
    }
    *rest = room->stranger * (double)(scan->readings - count) - scan->as_strangers;
    for (size_t i = 0; i < count; i++) *rest += stranger_misfit(map, shared[i].dbm);
    return count;
}

typedef struct {
    double score, misfit;
} fit;

/* The log-likelihood under one template, at the phone's likeliest gain. */
static fit fit_template(const jg_radio_map *map, const jg_room *room, size_t index, const jg_shared *shared, size_t n) {
    const jg_expected *expected = room->expected + index * room->points;
    double weight = map->gain_precision, excess = 0, heard = room->silent[index];
    for (size_t i = 0; i < n; i++) {
        const jg_expected *one = expected + shared[i].place;
        weight += one->precision;
        excess += one->precision * (double)(shared[i].dbm - one->dbm);
        heard += one->heard;
    }
    double gain = excess / weight, cost = 0;
    for (size_t i = 0; i < n; i++) {
        const jg_expected *one = expected + shared[i].place;
        cost += misfit(map, shared[i].dbm - one->dbm - gain, one->precision);
    }
    return (fit){heard - cost - gain * gain * map->gain_precision / 2, cost};
}

static void add_mixture(const jg_radio_map *map, const spread_scan *scan, jg_shared *shared, jg_match *match) {
    const jg_room *room = map->room + match->room;
    double rest, sum = 1;
    size_t n = share(map, room, scan, shared, &rest);
    fit best = fit_template(map, room, 1, shared, n);
    for (size_t index = 2; index <= room->scans; index++) {
        fit one = fit_template(map, room, index, shared, n);
        if (one.score > best.score) {
            sum = sum * exp(best.score - one.score) + 1;
            best = one;
        } else sum += exp(one.score - best.score);
    }
    match->score += rest + best.score + log(sum / (double)room->scans);
    match->misfit += best.misfit;
}

/* Keeps the `count` best in order, the earlier of equals first, and returns how many there now are. */
static size_t insert(jg_match *best, size_t count, jg_match match) {
    if (count == JG_SHORTLIST && match.score <= best[count - 1].score) return count;
    size_t place = count < JG_SHORTLIST ? count++ : count - 1;
    for (; place && best[place - 1].score < match.score; place--) best[place] = best[place - 1];
    best[place] = match;
    return count;
}

size_t jg_match_rooms(const jg_radio_map *map, const jg_scans *scans, float *dbm, jg_shared *shared, double *rough,
                      jg_match *out) {
    spread_scan scan = {dbm, 0, 0};
    for (size_t r = 0; r < map->rooms; r++) rough[r] = 0;
    for (size_t index = 0; index < scans->count; index++) {
        spread(map, scans, index, &scan);
        for (size_t r = 0; r < map->rooms; r++) {
            double rest;
            size_t n = share(map, map->room + r, &scan, shared, &rest);
            rough[r] += rest + fit_template(map, map->room + r, 0, shared, n).score;
        }
    }
    size_t count = 0;
    for (size_t r = 0; r < map->rooms; r++) count = insert(out, count, (jg_match){.room = r, .score = rough[r]});
    for (size_t i = 0; i < count; i++) out[i].score = log((double)map->room[out[i].room].scans);
    for (size_t index = 0; index < scans->count; index++) {
        spread(map, scans, index, &scan);
        for (size_t i = 0; i < count; i++) add_mixture(map, &scan, shared, out + i);
    }
    for (size_t i = 1; i < count; i++) insert(out, i, out[i]);
    return count;
}

static double loudness(float dbm) {
    double above = dbm > FLOOR_DBM + 1 ? dbm - FLOOR_DBM : 1;
    return above * above;
}

jg_evidence jg_weigh_match(const jg_radio_map *map, const jg_scans *scans, const jg_match *match, float *dbm,
                           jg_shared *shared) {
    const jg_room *room = map->room + match->room;
    spread_scan scan = {dbm, 0, 0};
    double score = match->score - log((double)room->scans), all = 0, own = 0, rest;
    size_t listed = 0;
    int32_t readings = scans->start[scans->count];
    for (int32_t i = 0; i < readings; i++) {
        all += loudness(strength(map, scans, i));
        if (scans->point[i] < 0) score += room->stranger - stranger_misfit(map, strength(map, scans, i));
    }
    for (size_t index = 0; index < scans->count; index++) {
        spread(map, scans, index, &scan);
        size_t n = share(map, room, &scan, shared, &rest);
        for (size_t i = 0; i < n; i++) own += loudness(shared[i].dbm);
        listed += n;
    }
    return (jg_evidence){score / readings, match->misfit / (double)(listed + scans->count),
                         own < all ? 1 - own / all : 0};
}
