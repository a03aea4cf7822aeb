#pragma once

#include "core/api/matrix.h"
#include "core/runtime/job.h"

namespace care {

struct Inverse {
  // Zero in the rows and columns of `dependent`.
  Matrix inverse;
  // Columns that those before them explain.
  Buffer<Index> dependent;
};

// Of a symmetric positive semi-definite matrix, by Cholesky's method.
Inverse invert(const Job& job, MatrixView matrix);

}  // namespace care
