#include "location/features.h"

#include <math.h>
#include <string.h>

#include "location/fixes.h"

/* These constants give the features their meaning, so a change needs a new model. */
static const double WINDOW_S[JG_WINDOWS + 1] = {30, 80, JG_WIDEST_S, JG_MEMORY_S};
static const double DWELL_M[JG_DWELLS] = {35, 80};
static const double BAND_MPS[JG_SPEED_BANDS] = {0.1, 0.35, 0.8, 1.4, 2.1, 2.9, 3.9, 5.3, 7.5, 11, 17, 30};
static const double PERCENTILES[JG_PERCENTILES] = {50, 10, 25, 75, 90, 100};
/* Links are about 10 s long, so a window holds fewer than this. */
#define MOST_LINKS 31
#define LONGEST_S 3600.0
#define TOP_MPS 60.0
#define FURTHEST_M 10000.0
/* A longer link is one measurement, and weighs no more than this. */
#define HEAVIEST_S 60.0

static float log_speed(double metres, double seconds) {
    return logf((float)(0.1 + jg_smaller(metres / seconds, TOP_MPS)));
}

/* A speed is shared between the two bands beside it. */
static void share_bands(double mps, float *shares) {
    size_t above = 1;
    while (above + 1 < JG_SPEED_BANDS && BAND_MPS[above] < mps) above++;
    double share = (mps - BAND_MPS[above - 1]) / (BAND_MPS[above] - BAND_MPS[above - 1]);
    memset(shares, 0, JG_SPEED_BANDS * sizeof *shares);
    shares[above] = (float)jg_smaller(jg_larger(share, 0), 1);
    shares[above - 1] = 1 - shares[above];
}

static void link_stats(const jg_link *before, const jg_link *link, float *stats) {
    double metres = jg_length(link->way), metres_before = jg_length(before->way);
    double change_mps = fabs(metres / link->seconds - metres_before / before->seconds);
    double product = metres * metres_before;
    double turn = product > 0 ? (1 - jg_dot(link->way, before->way) / product) / 2 : 0.5;
    share_bands(metres / link->seconds, stats);
    stats[JG_SPEED_BANDS] = logf((float)jg_smaller(link->seconds + 1, LONGEST_S));
    stats[JG_SPEED_BANDS + 1] = logf((float)(0.05 + jg_smaller(change_mps, TOP_MPS)));
    stats[JG_SPEED_BANDS + 2] = (float)turn;
    stats[JG_SPEED_BANDS + 3] = logf((float)(0.002 + turn));
}

typedef struct {
    const jg_link *links;
    size_t n;
    const float *stats; /* JG_LINK_STATS for each link */
    const float *metres, *log_speeds;
} track;

/* What has been passed on the way out from a link, to one side. */
typedef struct {
    float stats[JG_LINK_STATS], weight;
    double seconds, path_m, way[3];
    size_t links;
} passed;

typedef struct {
    passed windows[JG_WINDOWS + 1];
    double centre[3];          /* the mean way to the points in the widest window */
    double dwell_s[JG_DWELLS]; /* for how much of it the track is within each radius */
} side;

static inline void pass(passed *sum, const track *t, size_t i, double share) {
    const jg_link *link = t->links + i;
    float weight = (float)(share * (link->seconds < HEAVIEST_S ? link->seconds : HEAVIEST_S));
    for (size_t k = 0; k < JG_LINK_STATS; k++) sum->stats[k] += weight * t->stats[i * JG_LINK_STATS + k];
    for (size_t k = 0; k < 3; k++) sum->way[k] += share * link->way[k];
    sum->weight += weight;
    sum->seconds += share * link->seconds;
    sum->path_m += share * t->metres[i];
    sum->links++;
}

/* Goes out from link i in the direction `step`. Going back past link 0 wraps round to beyond n. */
static side look(const track *t, size_t i, ptrdiff_t step, size_t windows) {
    side found = {0};
    passed sum = {0};
    double points = 1;
    i += (size_t)step;
    for (size_t w = 0; w < windows; w++) {
        for (; i < t->n && sum.seconds + t->links[i].seconds <= WINDOW_S[w]; i += (size_t)step) {
            pass(&sum, t, i, 1);
            if (w == JG_WINDOWS) continue;
            points++;
            for (size_t k = 0; k < 3; k++) found.centre[k] += sum.way[k];
            for (size_t k = 0; k < JG_DWELLS; k++)
                if (jg_dot(sum.way, sum.way) < DWELL_M[k] * DWELL_M[k]) found.dwell_s[k] += t->links[i].seconds;
        }
        found.windows[w] = sum;
        double left_s = WINDOW_S[w] - sum.seconds;
        if (i < t->n && left_s > 0) pass(found.windows + w, t, i, left_s / t->links[i].seconds);
    }
    for (size_t k = 0; k < 3; k++) found.centre[k] /= points;
    return found;
}

/* At an end of the track, the link stands in for the windows that it lacks. */
static float *describe_windows(const track *t, size_t i, const side *from, size_t windows, float *out) {
    for (size_t w = 0; w < windows; w++) {
        passed sum = from->windows[w];
        float covered = (float)(sum.seconds / WINDOW_S[w]);
        if (sum.weight == 0) pass(&sum, t, i, 1);
        for (size_t k = 0; k < JG_LINK_STATS; k++) *out++ = sum.stats[k] / sum.weight;
        *out++ = log_speed(jg_length(sum.way), sum.seconds);
        *out++ = (float)(jg_length(sum.way) / (sum.path_m + 1));
        *out++ = covered;
    }
    return out;
}

/* The log speeds of links[first..stop), in rising order. */
typedef struct {
    float values[2 * MOST_LINKS + 1];
    size_t first, stop;
} sorted_speeds;

static size_t count_below(const float *values, size_t n, float value) {
    unsigned below = 0;
    for (size_t i = 0; i < n; i++) below += values[i] < value;
    return below;
}

/* The windows of one link and the next differ by a link or two, so this is far less work than sorting each. */
static void slide(sorted_speeds *sorted, const float *log_speeds, size_t first, size_t stop) {
    float *values = sorted->values;
    if (first < sorted->first || first > sorted->stop || stop < sorted->stop) sorted->first = sorted->stop = first;
    for (; sorted->first < first; sorted->first++) {
        size_t n = sorted->stop - sorted->first;
        size_t at = count_below(values, n - 1, log_speeds[sorted->first]);
        memmove(values + at, values + at + 1, (n - at - 1) * sizeof *values);
    }
    for (; sorted->stop < stop; sorted->stop++) {
        size_t n = sorted->stop - sorted->first;
        size_t at = count_below(values, n, log_speeds[sorted->stop]);
        memmove(values + at + 1, values + at, (n - at) * sizeof *values);
        values[at] = log_speeds[sorted->stop];
    }
}

static size_t at_most(size_t links) { return links < MOST_LINKS ? links : MOST_LINKS; }

/* The median log speed of the links in the widest windows, and how far the other percentiles lie from it. */
static float *describe_spread(const sorted_speeds *sorted, float *out) {
    size_t n = sorted->stop - sorted->first;
    for (size_t k = 0; k < JG_PERCENTILES; k++) {
        float value = sorted->values[(size_t)(PERCENTILES[k] / 100 * (double)(n - 1) + 0.5)];
        out[k] = k ? logf(0.01f + fabsf(value - out[0])) : value;
    }
    return out + JG_PERCENTILES;
}

static float log_length(const double *way) { return logf((float)(5 + jg_smaller(jg_length(way), FURTHEST_M))); }

static float alignment(const double *a, const double *b) {
    return (float)(jg_dot(a, b) / (jg_length(a) * jg_length(b) + 1));
}

static jg_shift describe(const track *t, size_t i, sorted_speeds *sorted, float *out) {
    const jg_link *link = t->links + i;
    const size_t widest = JG_WINDOWS - 1;
    side before = look(t, i, -1, JG_WINDOWS + 1);
    side after = look(t, i, 1, JG_WINDOWS);
    double way[3];
    for (size_t k = 0; k < JG_LINK_STATS; k++) *out++ = t->stats[i * JG_LINK_STATS + k];
    *out++ = t->log_speeds[i];
    out = describe_windows(t, i, &before, JG_WINDOWS + 1, out);
    out = describe_windows(t, i, &after, JG_WINDOWS, out);
    for (size_t w = 0; w < JG_WINDOWS; w++) {
        for (size_t k = 0; k < 3; k++) way[k] = before.windows[w].way[k] + link->way[k] + after.windows[w].way[k];
        *out++ = log_speed(jg_length(way), before.windows[w].seconds + link->seconds + after.windows[w].seconds);
    }
    size_t first = i - at_most(before.windows[widest].links);
    slide(sorted, t->log_speeds, first, i + 1 + at_most(after.windows[widest].links));
    out = describe_spread(sorted, out);
    for (size_t k = 0; k < JG_DWELLS; k++) {
        *out++ = (float)(before.dwell_s[k] / JG_WIDEST_S);
        *out++ = (float)(after.dwell_s[k] / JG_WIDEST_S);
    }
    for (size_t k = 0; k < 3; k++) way[k] = before.centre[k] + link->way[k] + after.centre[k];
    *out++ = log_length(before.centre);
    *out++ = log_length(after.centre);
    *out++ = log_length(way);
    *out++ = alignment(before.centre, after.centre);
    *out++ = alignment(before.windows[JG_WINDOWS].way, way);
    return (jg_shift){jg_length(way), jg_length(way) > 0 ? jg_dot(link->way, way) / jg_length(way) : 0};
}

void jg_link_features(const jg_link *links, size_t n, size_t first, size_t stop, float *scratch, float *features,
                      jg_shift *shifts) {
    float *metres = scratch + n * JG_LINK_STATS, *log_speeds = metres + n;
    for (size_t i = 0; i < n; i++) {
        link_stats(links + (i ? i - 1 : 0), links + i, scratch + i * JG_LINK_STATS);
        metres[i] = (float)jg_length(links[i].way);
        log_speeds[i] = log_speed(metres[i], links[i].seconds);
    }
    track whole = {links, n, scratch, metres, log_speeds};
    sorted_speeds sorted = {0};
    for (size_t i = first; i < stop; i++)
        *shifts++ = describe(&whole, i, &sorted, features + (i - first) * JG_LINK_FEATURES);
}
