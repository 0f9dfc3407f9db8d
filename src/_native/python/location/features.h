/* features.h: describes each link, the way from one point of a track to the next, by the movement around it. */
#pragma once
#include <stddef.h>

/* The windows are nested, on each side of the link. The widest sets how long a live stream waits. One more looks only
 * back, which costs no wait. */
#define JG_WINDOWS 3
#define JG_WIDEST_S 200.0
#define JG_MEMORY_S 900.0

/* A link has shares of JG_SPEED_BANDS bands of speed, then log seconds, log change of speed, turn and log turn. */
#define JG_SPEED_BANDS 12
#define JG_LINK_STATS (JG_SPEED_BANDS + 4)
#define JG_PERCENTILES 6
#define JG_DWELLS 2
/* In order: the link's stats and log speed; each window's mean stats, log speed as the crow flies, straightness and
 * coverage; the log speed across each pair; percentiles of speed; how long the track stays near; and its shift. */
#define JG_LINK_FEATURES                                                                                               \
    (JG_LINK_STATS + 1 + (2 * JG_WINDOWS + 1) * (JG_LINK_STATS + 3) + JG_WINDOWS + JG_PERCENTILES + 2 * JG_DWELLS + 5)

typedef struct {
    double seconds; /* positive */
    double way[3];  /* metres */
} jg_link;

/* From the mean of the points in the widest window before a link to the mean of those after it. */
typedef struct {
    double metres;
    double along_m; /* the part of the link's own way that goes in that direction */
} jg_shift;

/* Writes a row of `features` and a shift for each of links[first..stop). The others of the n links are their context.
 * `scratch` has room for n * (JG_LINK_STATS + 2). A row depends only on the links in its windows and the one before. */
void jg_link_features(const jg_link *links, size_t n, size_t first, size_t stop, float *scratch, float *features,
                      jg_shift *shifts);
