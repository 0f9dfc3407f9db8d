/* path.h: a trip's path without the receiver's jitter. */
#pragma once
#include "location/fixes.h"

/* Averages the fixes of each slot_s seconds and returns how many points it wrote. A stream's first and last fix are
 * kept as they are: `first` and `final` say whether `in` holds them. *used is how many fixes were taken; the rest
 * must lead the next call. Times rise; out has room for n and does not overlap in. */
size_t jg_path_average(const jg_fix *in, size_t n, double slot_s, bool first, bool final, jg_fix *out, size_t *used);

/* Writes the n - 1 distances over the ground from each fix to the next. Progress counts only once it reaches
 * least_progress_m, or twice the fix's accuracy, and is then shared among those fixes, so a pause adds nothing. */
void jg_path_progress(const jg_fix *in, size_t n, double least_progress_m, double *metres);
