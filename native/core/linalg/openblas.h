// OpenBLAS, opened at run time: linking it would make the addon unloadable where it is absent.
#pragma once

#ifndef _WIN32
#include <dlfcn.h>
#include <sys/resource.h>

#include <cstdlib>
#include <cstring>
#include <initializer_list>
#endif

namespace care {

// cblas_dgemm
using Gemm = void (*)(int order, int transposeA, int transposeB, int m, int n, int k, double alpha,
                      const double* a, int strideA, const double* b, int strideB, double beta,
                      double* c, int strideC);

// Null where there is no usable OpenBLAS, or CARE_RANK_BLAS is "eigen".
#ifdef _WIN32
inline Gemm loadOpenBlas() { return nullptr; }
#else
template <class Function>
Function symbolIn(void* library, const char* name) {
  return reinterpret_cast<Function>(dlsym(library, name));
}

inline bool isCapped(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

inline Gemm loadOpenBlas() {
  const char* choice = std::getenv("CARE_RANK_BLAS");
  if (choice != nullptr && std::strcmp(choice, "eigen") == 0) return nullptr;
  // OpenBLAS reserves large buffers, and hangs or exits when it cannot have them.
  if (isCapped(RLIMIT_AS) || isCapped(RLIMIT_DATA)) return nullptr;
  // Fedora gives the plain name to its serial build, and adds a "p" for pthreads.
  for (const char* name : {"libopenblasp.so.0", "libopenblas.so.0", "libopenblas.0.dylib"}) {
    void* library = dlopen(name, RTLD_NOW | RTLD_LOCAL);
    if (library == nullptr) continue;
    // Only the pthreads build will do. The serial one gives wrong products when called from
    // several threads, and the OpenMP one starts threads of its own for each caller.
    const auto parallelism = symbolIn<int (*)()>(library, "openblas_get_parallel");
    const auto setThreads = symbolIn<void (*)(int)>(library, "openblas_set_num_threads");
    if (parallelism == nullptr || setThreads == nullptr || parallelism() != 1) continue;
    // Our pool splits the products, which bounds the threads and keeps results reproducible.
    setThreads(1);
    if (const auto stopThreads = symbolIn<int (*)()>(library, "blas_thread_shutdown_"))
      stopThreads();
    return symbolIn<Gemm>(library, "cblas_dgemm");
  }
  return nullptr;
}
#endif

}  // namespace care
