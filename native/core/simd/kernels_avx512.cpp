#include <cstring>

#include "core/simd/kernels.h"

#ifdef CARE_X86_KERNELS
#include <immintrin.h>

// Only the body is built for avx512f; the headers above stay at the baseline.
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx512f")
#endif

#define CARE_VECTOR_BYTES 64
#include "core/simd/kernels_body.h"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

namespace care {

const Kernels& avx512Kernels() {
  static constexpr Kernels kKernels = kernelTable("avx512");
  return kKernels;
}

}  // namespace care
#endif
