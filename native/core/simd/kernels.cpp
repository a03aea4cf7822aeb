#include "core/simd/kernels.h"

#include <cstdlib>
#include <cstring>

namespace care {

std::vector<const Kernels*> availableKernels() {
  std::vector<const Kernels*> available;
#ifdef CARE_X86_KERNELS
  if (__builtin_cpu_supports("avx512f")) available.push_back(&avx512Kernels());
  if (__builtin_cpu_supports("avx2")) available.push_back(&avx2Kernels());
#endif
  available.push_back(&baselineKernels());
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
