/* spikes.h: drops fixes that leap away from the track and come back to it. */
#pragma once
#include "location/fixes.h"

/* No airliner is faster over the ground, even in a jet stream. */
#define JG_FASTEST_MPS 420.0

/* Copies the good fixes of in[0..n), whose times rise, to out and returns how many. `last` is the latest good fix so
 * far, or NULL. *used is how many were judged: the rest wait on later fixes and must lead the next call. With `final`
 * all are judged. out has room for n and does not overlap in. Chunk boundaries do not affect the output. */
size_t jg_drop_spikes(const jg_fix *last, const jg_fix *in, size_t n, bool final, jg_fix *out, size_t *used);
