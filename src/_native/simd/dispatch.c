#include "simd/dispatch.h"

#include <string.h>

#ifdef JG_X86_64
#ifdef _MSC_VER
#include <intrin.h>
static void ask_processor(unsigned leaf, unsigned reply[4]) { __cpuidex((int *)reply, (int)leaf, 0); }
static unsigned saved_registers(void) { return (unsigned)_xgetbv(0); }
#else
#include <cpuid.h>
static void ask_processor(unsigned leaf, unsigned reply[4]) {
    __cpuid_count(leaf, 0, reply[0], reply[1], reply[2], reply[3]);
}
static unsigned saved_registers(void) {
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif

static int runs_avx2(void) {
    const unsigned fma_osxsave_avx = 1u << 12 | 1u << 27 | 1u << 28, sse_and_avx_state = 6, avx2 = 1u << 5;
    unsigned reply[4];
    ask_processor(0, reply);
    if (reply[0] < 7) return 0;
    ask_processor(1, reply);
    if ((reply[2] & fma_osxsave_avx) != fma_osxsave_avx) return 0;
    /* A processor's AVX is unusable if the operating system does not save its registers. */
    if ((saved_registers() & sse_and_avx_state) != sse_and_avx_state) return 0;
    ask_processor(7, reply);
    return (reply[1] & avx2) != 0;
}

/* Only after runs_avx2. The bindings use BMI and VBMI. VBMI2 is not used: it leaves out the first processors with
 * AVX-512, which slow down for it. */
static int runs_avx512(void) {
    const unsigned f_dq_bw_vl = 1u << 16 | 1u << 17 | 1u << 30 | 1u << 31, vbmi2 = 1u << 6, avx512_state = 0xE0;
    const unsigned bmi_1_and_2 = 1u << 3 | 1u << 8, vbmi = 1u << 1;
    unsigned reply[4];
    ask_processor(7, reply);
    if ((reply[1] & bmi_1_and_2) != bmi_1_and_2 || !(reply[2] & vbmi)) return 0;
    if ((reply[1] & f_dq_bw_vl) != f_dq_bw_vl || !(reply[2] & vbmi2)) return 0;
    return (saved_registers() & avx512_state) == avx512_state;
}
#endif

size_t jg_usable_paths(const jg_kernels *out[JG_MAX_PATHS]) {
    size_t count = 0;
    out[count++] = &jg_portable_path;
#if defined(JG_X86_64)
    if (runs_avx2()) out[count++] = &jg_avx2_path;
    if (count > 1 && runs_avx512()) out[count++] = &jg_avx512_path;
#elif defined(JG_ARM64)
    out[count++] = &jg_neon_path;
#endif
    return count;
}

const jg_kernels *jg_path_named(const char *name, jg_error *error) {
    const jg_kernels *path[JG_MAX_PATHS];
    for (size_t i = jg_usable_paths(path); i--;)
        if (!name || !strcmp(name, path[i]->name)) return path[i];
    jg_fail(error, JG_UNSUPPORTED, "this processor runs no SIMD path named '%.40s'", name);
    return NULL;
}
