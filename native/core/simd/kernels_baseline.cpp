// SSE2 on x86-64, NEON on arm64.
#include <cstring>

#include "core/simd/kernels.h"

#define CARE_VECTOR_BYTES 16
#include "core/simd/kernels_body.h"

namespace care {

const Kernels& baselineKernels() {
  static constexpr Kernels kKernels = kernelTable("baseline");
  return kKernels;
}

}  // namespace care
