#include "axes.h"

#include <math.h>

#include "common/base.h"

#ifdef JG_X86_64
#include <emmintrin.h>

static inline __m128d times_fit(const jg_axes_rule *r, const double *t) {
    const __m128d times = _mm_loadu_pd(t);
    return _mm_and_pd(_mm_cmpge_pd(times, _mm_set1_pd(r->earliest)), _mm_cmple_pd(times, _mm_set1_pd(r->latest)));
}

/* Packs two rows at a time until it meets one that is not usable. Returns how many it packed. */
static size_t pack_pairs(const jg_axes_rule *r, const double *t, const double *x, const double *y, const double *z,
                         size_t n, double *t_out, float *xyz_out) {
    const __m128d scale = _mm_set1_pd(r->scale);
    const __m128d largest = _mm_set1_pd(r->largest);
    const __m128d least = _mm_set1_pd(r->drop_zeros ? 0.0 : -1.0);
    const __m128d sign = _mm_set1_pd(-0.0);
    size_t i = 0;
    for (; i + 2 <= n; i += 2) {
        const __m128d a = _mm_mul_pd(_mm_loadu_pd(x + i), scale);
        const __m128d b = _mm_mul_pd(_mm_loadu_pd(y + i), scale);
        const __m128d c = _mm_mul_pd(_mm_loadu_pd(z + i), scale);
        const __m128d size =
            _mm_add_pd(_mm_add_pd(_mm_andnot_pd(sign, a), _mm_andnot_pd(sign, b)), _mm_andnot_pd(sign, c));
        const __m128d size_fits = _mm_and_pd(_mm_cmple_pd(size, largest), _mm_cmpgt_pd(size, least));
        if (_mm_movemask_pd(_mm_and_pd(size_fits, times_fit(r, t + i))) != 3) break;
        _mm_storeu_pd(t_out + i, _mm_loadu_pd(t + i));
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
    const float least = r.drop_zeros ? 0.0f : -1.0f;
    size_t at = 0;
#ifdef JG_X86_64
    const __m128 sign = _mm_set1_ps(-0.0f);
    for (; at + 4 < n; at += 4) {
        __m128 q[4];
        for (int row = 0; row < 4; row++) q[row] = _mm_andnot_ps(sign, _mm_loadu_ps(xyz + 3 * (at + row)));
        _MM_TRANSPOSE4_PS(q[0], q[1], q[2], q[3]);
        const __m128 size = _mm_add_ps(_mm_add_ps(q[0], q[1]), q[2]);
        const __m128 size_fits =
            _mm_and_ps(_mm_cmple_ps(size, _mm_set1_ps(largest)), _mm_cmpgt_ps(size, _mm_set1_ps(least)));
        const __m128d time_fits = _mm_and_pd(times_fit(&r, t + at), times_fit(&r, t + at + 2));
        if (_mm_movemask_ps(_mm_and_ps(size_fits, _mm_castpd_ps(time_fits))) != 15) return false;
    }
#endif
    for (; at < n; at++) {
        const float *row = xyz + 3 * at;
        const float size = fabsf(row[0]) + fabsf(row[1]) + fabsf(row[2]);
        if (!(size <= largest && size > least && t[at] >= r.earliest && t[at] <= r.latest)) return false;
    }
    return true;
}
