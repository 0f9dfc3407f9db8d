/* dispatch.h: which compiled paths this processor and operating system can run. */
#pragma once
#include "common/error.h"
#include "simd/kernels.h"

#define JG_MAX_PATHS 3

extern const jg_kernels jg_portable_path, jg_avx2_path, jg_avx512_path, jg_neon_path;

/* Writes the usable paths, slowest first, and returns how many there are: at least one. */
size_t jg_usable_paths(const jg_kernels *out[JG_MAX_PATHS]);

/* The usable path of that name, or for NULL the fastest. Returns NULL if there is none. */
const jg_kernels *jg_path_named(const char *name, jg_error *error);
