/* spikes.h: drops fixes that leap away from the track and leap back. */
#pragma once
#include "location/fixes.h"

/* Owned by the caller, one per stream. Zero it to start. */
typedef struct {
    bool started;
    jg_fix last; /* the last fix kept */
    size_t dropped;
} jg_spikes;

/* Copies the good fixes of in[0..n), whose times rise, to out and returns how many. *used is how many were
 * judged: the rest wait on later fixes, for up to five minutes, and must lead the next call. With `final`
 * all are judged. out has room for n and does not overlap in. Chunk boundaries do not affect the output. */
size_t jg_spikes_process(jg_spikes *s, const jg_fix *in, size_t n, bool final, jg_fix *out, size_t *used);
