// Dense algebra, and what it runs on.
#pragma once

#include "core/api/matrix.h"
#include "core/runtime/job.h"

namespace care {

// A matrix as it enters a product.
struct Factor {
  MatrixView matrix;
  bool transposed = false;

  Factor(MatrixView view, bool transpose = false) : matrix(view), transposed(transpose) {}
  std::size_t rows() const { return transposed ? matrix.columns : matrix.rows; }
  std::size_t columns() const { return transposed ? matrix.rows : matrix.columns; }
};

inline Factor transposed(MatrixView view) { return {view, true}; }

Matrix multiply(const Job& job, Factor left, Factor right);

struct Inverse {
  // Zero in the rows and columns of `dependent`.
  Matrix inverse;
  // F⁻¹ for the Cholesky factor F, so that the inverse is F⁻ᵀ·F⁻¹.
  Matrix inverseFactor;
  // Columns that those before them explain.
  Buffer<Index> dependent;
};

// Of a symmetric positive semi-definite matrix.
Inverse invert(const Job& job, MatrixView matrix);

// "avx512", "avx2" or "baseline"; and "openblas" or "eigen".
const char* vectorInstructions();
const char* denseLibrary();

}  // namespace care
