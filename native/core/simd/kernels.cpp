#include "core/simd/kernels.h"

#include <cstdlib>
#include <cstring>

#if defined(__x86_64__) && !defined(_WIN32)
#define CARE_X86_KERNELS 1
#include <immintrin.h>
#endif

// Only the body is built for an instruction set; the headers above stay at the baseline.
#define CARE_PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define CARE_BEGIN_TARGET(name) \
  CARE_PRAGMA(clang attribute push(__attribute__((target(name))), apply_to = function))
#define CARE_END_TARGET CARE_PRAGMA(clang attribute pop)
#else
#define CARE_BEGIN_TARGET(name) CARE_PRAGMA(GCC push_options) CARE_PRAGMA(GCC target(name))
#define CARE_END_TARGET CARE_PRAGMA(GCC pop_options)
#endif

namespace care {
namespace {

// SSE2 on x86-64, NEON on arm64.
namespace baseline {
#define CARE_VECTOR_BYTES 16
#include "core/simd/kernels_body.h"
}  // namespace baseline

#ifdef CARE_X86_KERNELS
CARE_BEGIN_TARGET("avx2")
namespace avx2 {
#define CARE_VECTOR_BYTES 32
#include "core/simd/kernels_body.h"
}  // namespace avx2
CARE_END_TARGET

CARE_BEGIN_TARGET("avx512f")
namespace avx512 {
#define CARE_VECTOR_BYTES 64
#include "core/simd/kernels_body.h"
}  // namespace avx512
CARE_END_TARGET
#endif

}  // namespace

std::vector<const Kernels*> availableKernels() {
  std::vector<const Kernels*> available;
#ifdef CARE_X86_KERNELS
  if (__builtin_cpu_supports("avx512f")) available.push_back(&avx512::kKernels);
  if (__builtin_cpu_supports("avx2")) available.push_back(&avx2::kKernels);
#endif
  available.push_back(&baseline::kKernels);
  return available;
}

const Kernels& kernels() {
  static const Kernels* const chosen = [] {
    const std::vector<const Kernels*> available = availableKernels();
    const char* cap = std::getenv("CARE_RANK_SIMD");
    for (const Kernels* candidate : available) {
      if (cap != nullptr && std::strcmp(cap, candidate->name) == 0) return candidate;
    }
    return available.front();
  }();
  return *chosen;
}

}  // namespace care
