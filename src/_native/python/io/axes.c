#include "axes.h"

#include <math.h>
#include <string.h>

#include "common/base.h"
#include "common/vectors.h"

#ifdef JG_X86_64
#include <emmintrin.h>

static inline __m128d times_fit(const jg_axes_rule *r, const double *t) {
    const __m128d times = _mm_loadu_pd(t);
    return _mm_and_pd(_mm_cmpge_pd(times, _mm_set1_pd(r->earliest)), _mm_cmple_pd(times, _mm_set1_pd(r->latest)));
}

/* Whether four rows are surely usable, from their times and from x, y and z in floats, which may have been rounded. */
static inline bool four_are_usable(const jg_axes_rule *r, const double *t, const __m128 axes[3]) {
    const __m128 sign = _mm_set1_ps(-0.0f);
    const __m128 size = _mm_add_ps(_mm_add_ps(_mm_andnot_ps(sign, axes[0]), _mm_andnot_ps(sign, axes[1])),
                                   _mm_andnot_ps(sign, axes[2]));
    const __m128 size_fits = _mm_and_ps(_mm_cmplt_ps(size, _mm_set1_ps(0.999f * (float)r->largest)),
                                        _mm_cmpgt_ps(size, _mm_set1_ps(r->drop_zeros ? 0.0f : -1.0f)));
    const __m128d time_fits = _mm_and_pd(times_fit(r, t), times_fit(r, t + 2));
    return _mm_movemask_ps(_mm_and_ps(size_fits, _mm_castpd_ps(time_fits))) == 15;
}

static inline __m128 four_scaled(const double *values, double scale) {
    const __m128d by = _mm_set1_pd(scale);
    return _mm_movelh_ps(_mm_cvtpd_ps(_mm_mul_pd(_mm_loadu_pd(values), by)),
                         _mm_cvtpd_ps(_mm_mul_pd(_mm_loadu_pd(values + 2), by)));
}

/* Packs four rows at a time until one is in doubt, and never the last row. Returns how many it packed. */
static size_t pack_fours(jg_axes_rule r, const double *t, const double *x, const double *y, const double *z, size_t n,
                         double *t_out, float *xyz_out) {
    size_t at = 0;
    for (; at + 4 < n; at += 4) {
        __m128 q[4] = {four_scaled(x + at, r.scale), four_scaled(y + at, r.scale), four_scaled(z + at, r.scale)};
        if (!four_are_usable(&r, t + at, q)) break;
        jg_fetch_ahead(t_out + at, 2048);
        jg_fetch_ahead(xyz_out + 3 * at, 3072);
        memcpy(t_out + at, t + at, 4 * sizeof *t);
        _MM_TRANSPOSE4_PS(q[0], q[1], q[2], q[3]);
        for (int row = 0; row < 4; row++) _mm_storeu_ps(xyz_out + 3 * (at + row), q[row]);
    }
    return at;
}
#endif

size_t jg_axes_pack(const jg_axes_rule *rule, const double *t, const double *x, const double *y, const double *z,
                    size_t n, double *t_out, float *xyz_out, jg_dropped_rows *dropped) {
    const jg_axes_rule r = *rule;
    size_t kept = 0;
    *dropped = (jg_dropped_rows){0};
    for (size_t i = 0; i < n; i++) {
#ifdef JG_X86_64
        const size_t packed = pack_fours(r, t + i, x + i, y + i, z + i, n - i, t_out + kept, xyz_out + 3 * kept);
        i += packed;
        kept += packed;
#endif
        const double a = x[i] * r.scale;
        const double b = y[i] * r.scale;
        const double c = z[i] * r.scale;
        const double size = fabs(a) + fabs(b) + fabs(c);
        if (isnan(size) || isnan(t[i])) {
            dropped->unreadable++;
        } else if (size > r.largest || t[i] < r.earliest || t[i] > r.latest) {
            dropped->impossible++;
        } else if (r.drop_zeros && size == 0.0) {
            dropped->zero++;
        } else {
            float *row = xyz_out + 3 * kept;
            row[0] = (float)a;
            row[1] = (float)b;
            row[2] = (float)c;
            t_out[kept++] = t[i];
        }
    }
    return kept;
}

bool jg_axes_usable(const jg_axes_rule *rule, const double *t, const float *xyz, size_t n) {
    const jg_axes_rule r = *rule;
    const float largest = (float)r.largest;
    const float least = r.drop_zeros ? 0.0f : -1.0f;
    size_t at = 0;
#ifdef JG_X86_64
    for (; at + 4 < n; at += 4) {
        __m128 q[4];
        for (int row = 0; row < 4; row++) q[row] = _mm_loadu_ps(xyz + 3 * (at + row));
        _MM_TRANSPOSE4_PS(q[0], q[1], q[2], q[3]);
        if (!four_are_usable(&r, t + at, q)) break;
    }
#endif
    for (; at < n; at++) {
        const float *row = xyz + 3 * at;
        const float size = fabsf(row[0]) + fabsf(row[1]) + fabsf(row[2]);
        if (!(size <= largest && size > least && t[at] >= r.earliest && t[at] <= r.latest)) return false;
    }
    return true;
}
