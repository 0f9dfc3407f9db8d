#include "location/spikes.h"

#define LEAP_M 50.0
#define LEAP_MPS 25.0
#define AIRLINER_MPS 350.0
#define LONGEST_S 300.0
/* A spike of more fixes than this must sit in one spot, which tells it from a fast road with a U-turn. */
#define SCATTERED 3
#define UNDECIDED (-1)

static bool leaps(const jg_fix *from, const jg_fix *to, double speed) {
    double metres = jg_fix_distance(from, to);
    return metres > LEAP_M && metres > speed * (to->t - from->t);
}

/* A stream often opens with a stale position, and has nothing before it to come back to. */
static ptrdiff_t opening_spike(const jg_fix *in, size_t n, bool final) {
    if (n < 3) return final ? 0 : UNDECIDED;
    return leaps(in, in + 1, AIRLINER_MPS) && !leaps(in + 1, in + 2, AIRLINER_MPS);
}

/* How many fixes from in[0] on are a spike. */
static ptrdiff_t spike_length(const jg_fix *last, const jg_fix *in, size_t n, bool final) {
    if (!leaps(last, in, LEAP_MPS)) return 0;
    double near = jg_fix_distance(last, in) / 2;
    for (size_t i = 1; i < n; i++) {
        if (in[i].t - in->t > LONGEST_S) return 0;
        if (jg_fix_distance(last, in + i) < near) return leaps(in + i - 1, in + i, LEAP_MPS) ? (ptrdiff_t)i : 0;
        if (i >= SCATTERED && jg_fix_distance(in, in + i) > near) return 0;
    }
    return final ? n == 1 && leaps(last, in, AIRLINER_MPS) : UNDECIDED;
}

size_t jg_spikes_process(jg_spikes *s, const jg_fix *in, size_t n, bool final, jg_fix *out, size_t *used) {
    size_t kept = 0, i = 0;
    while (i < n) {
        ptrdiff_t length =
            s->started ? spike_length(&s->last, in + i, n - i, final) : opening_spike(in + i, n - i, final);
        if (length == UNDECIDED) break;
        if (length == 0) {
            s->last = in[i++];
            out[kept++] = s->last;
            s->started = true;
        }
        s->dropped += (size_t)length;
        i += (size_t)length;
    }
    *used = i;
    return kept;
}
