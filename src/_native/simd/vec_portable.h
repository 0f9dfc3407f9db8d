/* vec_portable.h: the vector type that runs everywhere: SSE2 or WebAssembly SIMD, elsewhere the compiler's own vectors,
 * or plain loops. */
#pragma once
#include "common/base.h"

#if JG_LANES == 1
#include "simd/vec_single.h"
#else
#if defined(JG_X86_64) && !defined(JG_PLAIN_LOOPS)
#include "simd/quad_sse2.h"
#elif defined(__wasm_simd128__) && !defined(JG_PLAIN_LOOPS)
#include "simd/quad_wasm.h"
#elif defined(__GNUC__) && !defined(JG_PLAIN_LOOPS)
#include "simd/quad_vector.h"
#else
#include "simd/quad_plain.h"
#endif
#include "simd/vec_pair.h"
#endif
