#include <cstring>

#include "core/simd/kernels.h"

#ifdef CARE_X86_KERNELS
#include <immintrin.h>

// Only the body is built for avx2; the headers above stay at the baseline.
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2")
#endif

#define CARE_VECTOR_BYTES 32
#include "core/simd/kernels_body.h"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

namespace care {

const Kernels& avx2Kernels() {
  static constexpr Kernels kKernels = kernelTable("avx2");
  return kKernels;
}

}  // namespace care
#endif
