/* check.h: what all the tests share. A failed check prints itself, and makes the program's exit status 1. */
#pragma once
#include <stddef.h>

/* Passes if |found - wanted| <= tolerance, which a NaN never does. */
#define CHECK_NEAR(found, wanted, tolerance) check_near(found, wanted, tolerance, #found, __func__, __LINE__)
#define CHECK(claim) check_near(!!(claim), 1, 0, #claim, __func__, __LINE__)
void check_near(double found, double wanted, double tolerance, const char *what, const char *test, int line);

/* Uniform in [-size, size), and the same on every machine. */
float noise(float size);
void fill_with_noise(float *x, size_t n, float size);

/* One bin of the direct DFT of x[0..length), squared. */
double dft_power(const double *x, size_t length, size_t bin);

/* Those of the kernels, for one path. */
struct jg_kernels;
void test_basics(const struct jg_kernels *k);
void test_algebra(const struct jg_kernels *k);
void test_motion(const struct jg_kernels *k);
void test_windows(const struct jg_kernels *k);
void test_sound(const struct jg_kernels *k);

/* Those of the public header. */
void test_public_models(const char *simd);
void test_public_motion(const char *simd);
void test_public_sound(const char *simd);
void test_public_advice(void);
