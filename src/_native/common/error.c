#include "common/error.h"

#include <stdarg.h>
#include <stdio.h>

bool jg_fail(jg_error *error, jg_status status, const char *format, ...) {
    if (!error) return false;
    va_list values;
    va_start(values, format);
    error->status = status;
    vsnprintf(error->message, sizeof error->message, format, values);
    va_end(values);
    return false;
}

bool jg_check_range(const char *name, double value, double low, double high, jg_error *error) {
    return (value >= low && value <= high) ||
           jg_fail(error, JG_BAD_ARGUMENT, "%s must be from %g to %g, got %g", name, low, high, value);
}

bool jg_check_capacity(const char *name, size_t capacity, size_t needed, jg_error *error) {
    return capacity >= needed ||
           jg_fail(error, JG_NO_ROOM, "this call needs room for %lu %s, and there is room for %lu",
                   (unsigned long)needed, name, (unsigned long)capacity);
}
