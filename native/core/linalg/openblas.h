// OpenBLAS, opened at run time: linking it would make the addon unloadable where it is absent.
#pragma once

namespace care {

// cblas_dgemm
using Gemm = void (*)(int order, int transposeA, int transposeB, int m, int n, int k, double alpha,
                      const double* a, int strideA, const double* b, int strideB, double beta,
                      double* c, int strideC);

// Null where there is no usable OpenBLAS, or CARE_RANK_BLAS is "eigen". The first call loads it.
Gemm openBlasGemm();

}  // namespace care
