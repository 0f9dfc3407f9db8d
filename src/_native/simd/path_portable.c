/* The path that runs everywhere. */
#include "simd/vec_portable.h"
#include "simd/wide_plain.h"

#define JG_PATH jg_portable_path
#define JG_PATH_NAME "portable"
#include "simd/path.h"
