#include "axes.h"

#include <math.h>

#include "common/base.h"

#ifdef JG_X86_64
#include <emmintrin.h>

/* Packs two rows at a time until it meets one that is not usable. Returns how many it packed. */
static size_t pack_pairs(const jg_axes_rule *r, const double *t, const double *x, const double *y, const double *z,
                         size_t n, double *t_out, float *xyz_out) {
    const __m128d scale = _mm_set1_pd(r->scale);
    const __m128d largest = _mm_set1_pd(r->largest);
    const __m128d earliest = _mm_set1_pd(r->earliest);
    const __m128d latest = _mm_set1_pd(r->latest);
    const __m128d least = _mm_set1_pd(r->drop_zeros ? 0.0 : -1.0);
    const __m128d sign = _mm_set1_pd(-0.0);
    size_t i = 0;
    for (; i + 2 <= n; i += 2) {
        const __m128d times = _mm_loadu_pd(t + i);
        const __m128d a = _mm_mul_pd(_mm_loadu_pd(x + i), scale);
        const __m128d b = _mm_mul_pd(_mm_loadu_pd(y + i), scale);
        const __m128d c = _mm_mul_pd(_mm_loadu_pd(z + i), scale);
        const __m128d size =
            _mm_add_pd(_mm_add_pd(_mm_andnot_pd(sign, a), _mm_andnot_pd(sign, b)), _mm_andnot_pd(sign, c));
        const __m128d size_fits = _mm_and_pd(_mm_cmple_pd(size, largest), _mm_cmpgt_pd(size, least));
        const __m128d time_fits = _mm_and_pd(_mm_cmpge_pd(times, earliest), _mm_cmple_pd(times, latest));
        if (_mm_movemask_pd(_mm_and_pd(size_fits, time_fits)) != 3) break;
        _mm_storeu_pd(t_out + i, times);
        _mm_storel_pi((__m64 *)(xyz_out + 3 * i), _mm_cvtpd_ps(_mm_unpacklo_pd(a, b)));
        _mm_storel_pi((__m64 *)(xyz_out + 3 * i + 2), _mm_cvtpd_ps(_mm_move_sd(a, c)));
        _mm_storel_pi((__m64 *)(xyz_out + 3 * i + 4), _mm_cvtpd_ps(_mm_unpackhi_pd(b, c)));
    }
    return i;
}
#endif

size_t jg_axes_pack(const jg_axes_rule *rule, const double *t, const double *x, const double *y, const double *z,
                    size_t n, double *t_out, float *xyz_out, jg_dropped_rows *dropped) {
    const jg_axes_rule r = *rule;
    size_t kept = 0;
    *dropped = (jg_dropped_rows){0};
    for (size_t i = 0; i < n; i++) {
#ifdef JG_X86_64
        const size_t packed = pack_pairs(&r, t + i, x + i, y + i, z + i, n - i, t_out + kept, xyz_out + 3 * kept);
        i += packed;
        kept += packed;
        if (i == n) break;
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
    for (size_t i = 0; i < n; i++) {
        const float *row = xyz + 3 * i;
        const float size = fabsf(row[0]) + fabsf(row[1]) + fabsf(row[2]);
        if (!(size <= largest && t[i] >= r.earliest && t[i] <= r.latest)) return false;
        if (r.drop_zeros && size == 0.0f) return false;
    }
    return true;
}
