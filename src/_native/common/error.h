/* error.h: fills in a caller's jg_error, which may be NULL. */
#pragma once
#include "jigsaw.h"

#if defined(__GNUC__) && !defined(_WIN32)
#define JG_LIKE_PRINTF(text, first) __attribute__((format(printf, text, first)))
#else
#define JG_LIKE_PRINTF(text, first)
#endif

/* Returns false, so that a check can end `return holds || jg_fail(...)`. */
JG_LIKE_PRINTF(3, 4) bool jg_fail(jg_error *error, jg_status status, const char *format, ...);

/* Whether the argument `name` is within its bounds, which NaN is not. */
bool jg_check_range(const char *name, double value, double low, double high, jg_error *error);

/* Whether the caller's arrays for `name` hold as many rows as a call may give. */
bool jg_check_capacity(const char *name, size_t capacity, size_t needed, jg_error *error);
