/* Tests every usable path. The arguments name paths that must be among them. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "check.h"
#include "simd/dispatch.h"

enum { MOST_PRINTED = 20 };
static unsigned long checks, failures;
static uint32_t seed;

void check_near(double found, double wanted, double tolerance, const char *what, const char *test, int line) {
    checks++;
    if (fabs(found - wanted) <= tolerance || failures++ >= MOST_PRINTED) return;
    printf("%s, line %d: %s is %.9g, not within %.2g of %.9g\n", test, line, what, found, tolerance, wanted);
}

float noise(float size) {
    seed = seed * 1664525u + 1013904223u;
    return size * ((float)(seed >> 8) * 0x1p-23f - 1);
}

void fill_with_noise(float *x, size_t n, float size) {
    for (size_t i = 0; i < n; i++) x[i] = noise(size);
}

double dft_power(const double *x, size_t length, size_t bin) {
    double angle = 2 * JG_PI * (double)bin / (double)length, c = cos(angle), s = sin(angle), re = 0, im = 0;
    for (size_t i = 0; i < length; i++) { /* Horner's rule */
        double turned = re * c - im * s;
        im = re * s + im * c;
        re = turned + x[i];
    }
    return re * re + im * im;
}

int main(int argc, char **argv) {
    const jg_kernels *path[JG_MAX_PATHS];
    size_t paths = jg_usable_paths(path);
    int failed = 0;
    for (size_t i = 0; i < paths; i++) {
        checks = 0;
        failures = 0;
        seed = 1;
        test_basics(path[i]);
        test_algebra(path[i]);
        test_motion(path[i]);
        test_windows(path[i]);
        test_sound(path[i]);
        test_public_models(path[i]->name);
        test_public_motion(path[i]->name);
        test_public_sound(path[i]->name);
        test_public_advice();
        printf("%s: %lu checks, %lu failed\n", path[i]->name, checks, failures);
        failed |= failures > 0;
    }
    for (int wanted = 1; wanted < argc; wanted++) {
        size_t i = 0;
        while (i < paths && strcmp(path[i]->name, argv[wanted])) i++;
        if (i == paths) {
            printf("%s: this path was not run\n", argv[wanted]);
            failed = 1;
        }
    }
    return failed;
}
