/* match.h: ranks rooms by the likelihood of some WiFi scans.
 *
 * A room lists the access points ever heard in it, and holds templates of them: first one of the whole room, which
 * makes a shortlist, then one for each bound scan, whose mixture is the room's likelihood. */
#pragma once
#include <stddef.h>
#include <stdint.h>

#define JG_SHORTLIST 16

/* What a template expects of one access point. */
typedef struct {
    float dbm, precision; /* the mean and 1 / variance of its strength */
    float heard;          /* added to the log-likelihood if it is heard, before the misfit of its strength */
} jg_expected;

typedef struct {
    const int32_t *point;        /* [points], each below the map's count of them */
    const jg_expected *expected; /* [1 + scans][points] */
    const float *silent;         /* [1 + scans], the log-likelihood of hearing nothing */
    size_t points, scans;        /* both at least 1 */
    double stranger;             /* added for each access point that is heard only in other rooms */
} jg_room;

/* Read-only, so threads may share it. */
typedef struct {
    const jg_room *room;
    size_t rooms, points;
    double gain_precision; /* 1 / variance of the dB that a phone adds to every strength */
    double worst_misfit;   /* the most that one reading's strength can cost */
    double strongest_dbm;  /* stronger readings count as this */
    double stranger_dbm, stranger_precision;
} jg_radio_map;

/* Scan i holds the readings from start[i] up to start[i + 1], of distinct points. One that no room lists is -1. */
typedef struct {
    const int32_t *point;
    const float *dbm;
    const int32_t *start;
    size_t count;
} jg_scans;

typedef struct {
    size_t room;
    double score;  /* the log-likelihood of all the scans, plus the log of the room's count of scans */
    double misfit; /* of the strengths, under each scan's likeliest template */
} jg_match;

/* How well one room explains some scans, whatever the other rooms do. */
typedef struct {
    double fit;     /* the log-likelihood a reading, with those that no room lists */
    double misfit;  /* a reading that the room lists */
    double foreign; /* the share of the readings that it does not list, weighted by strength */
} jg_evidence;

typedef struct {
    int32_t place; /* in a room's list */
    float dbm;
} jg_shared;

/* Writes the likeliest rooms, best first, and returns how many: at most JG_SHORTLIST. Working memory: `dbm` and
 * `shared` have room for the map's points, and `rough` for its rooms. Never allocates. */
size_t jg_match_rooms(const jg_radio_map *map, const jg_scans *scans, float *dbm, jg_shared *shared, double *rough,
                      jg_match *out);

/* The scans hold at least one reading. Working memory is as above. */
jg_evidence jg_weigh_match(const jg_radio_map *map, const jg_scans *scans, const jg_match *match, float *dbm,
                           jg_shared *shared);
