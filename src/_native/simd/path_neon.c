/* The NEON path, which every 64-bit ARM processor runs. */
#include "common/base.h"

#ifdef JG_ARM64
#include "simd/quad_neon.h"
#include "simd/vec_pair.h"
#include "simd/wide_plain.h"

#define JG_PATH jg_neon_path
#define JG_PATH_NAME "neon"
#include "simd/path.h"
#endif
