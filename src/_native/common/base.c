#include "common/base.h"

#ifdef JG_X86_64
#include <xmmintrin.h>
#endif

#if defined(JG_X86_64)
#define FLUSH_BITS 0x8040 /* flush-to-zero and denormals-are-zero */
static uint64_t float_mode(void) { return _mm_getcsr(); }
void jg_float_mode_restore(uint64_t mode) { _mm_setcsr((unsigned)mode); }
#elif defined(JG_ARM64) && !defined(_MSC_VER)
#define FLUSH_BITS (1u << 24)
static uint64_t float_mode(void) {
    uint64_t mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}
void jg_float_mode_restore(uint64_t mode) { __asm__ volatile("msr fpcr, %0" : : "r"(mode)); }
#else
#define FLUSH_BITS 0
static uint64_t float_mode(void) { return 0; }
void jg_float_mode_restore(uint64_t mode) { (void)mode; }
#endif

uint64_t jg_flush_denormals(void) {
    uint64_t mode = float_mode();
    jg_float_mode_restore(mode | FLUSH_BITS);
    return mode;
}
