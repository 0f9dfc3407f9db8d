#include "location/spikes.h"

#define LEAP_M 50.0
#define LEAP_MPS 25.0
/* How long the way back is awaited: after a leap that a vehicle could make, and after one that none could. */
#define FAST_WAIT_S 300.0
#define IMPOSSIBLE_WAIT_S 3600.0
/* A spike of more fixes than this must sit in one spot, which tells it from a fast road with a U-turn. */
#define SCATTERED 3
#define UNDECIDED (-1)

static bool leaps(const jg_fix *from, const jg_fix *to, double speed) {
    double metres = jg_fix_distance(from, to);
    return metres > LEAP_M && metres > speed * (to->t - from->t);
}

static bool is_impossible(const jg_fix *from, const jg_fix *to) { return leaps(from, to, JG_FASTEST_MPS); }

/* A receiver often wakes with a stale position, from which its next fixes cannot be reached. */
static ptrdiff_t stale_length(const jg_fix *last, const jg_fix *in, size_t n, bool final) {
    if (n < 2) return final ? 0 : UNDECIDED;
    if (!is_impossible(in, in + 1) || (last && is_impossible(last, in + 1))) return 0;
    if (n < 3) return final ? 0 : UNDECIDED;
    return !is_impossible(in + 1, in + 2);
}

/* How many fixes from in[0] on are a spike. */
static ptrdiff_t spike_length(const jg_fix *last, const jg_fix *in, size_t n, bool final) {
    if (!last || !leaps(last, in, LEAP_MPS)) return 0;
    bool impossible = is_impossible(last, in);
    double metres = jg_fix_distance(last, in);
    double wait_s = impossible ? IMPOSSIBLE_WAIT_S + metres / JG_FASTEST_MPS : FAST_WAIT_S;
    for (size_t i = 1; i < n; i++) {
        if (in[i].t - in->t > wait_s) return 0;
        if (jg_fix_distance(last, in + i) < metres / 2) {
            bool leaps_back = leaps(in + i - 1, in + i, LEAP_MPS);
            return leaps_back || (impossible && i <= SCATTERED) ? (ptrdiff_t)i : 0;
        }
        if (i >= SCATTERED && jg_fix_distance(in, in + i) > metres / 2) return 0;
    }
    return final ? n == 1 && impossible : UNDECIDED;
}

size_t jg_drop_spikes(const jg_fix *last, const jg_fix *in, size_t n, bool final, jg_fix *out, size_t *used) {
    size_t kept = 0, i = 0;
    while (i < n) {
        ptrdiff_t length = spike_length(last, in + i, n - i, final);
        if (length == 0) length = stale_length(last, in + i, n - i, final);
        if (length == UNDECIDED) break;
        if (length == 0) {
            last = in + i++;
            out[kept++] = *last;
        }
        i += (size_t)length;
    }
    *used = i;
    return kept;
}
