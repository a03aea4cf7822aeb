// Dense products: OpenBLAS for large ones where it is present, Eigen otherwise.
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
  Factor part(std::size_t top, std::size_t left, std::size_t height, std::size_t width) const {
    return {
        transposed ? matrix.part(left, top, width, height) : matrix.part(top, left, height, width),
        transposed};
  }
};

inline Factor transposed(MatrixView view) { return {view, true}; }

// target += scale·left·right. The target overlaps neither factor.
void addProduct(const Job& job, Block<double> target, double scale, Factor left, Factor right);

Matrix multiply(const Job& job, Factor left, Factor right);

// For a matrix with a row for each item: y += scale·matrix·vector, and sums += scale·matrix'·x.
void addTimes(const Job& job, double* y, double scale, MatrixView matrix, const double* vector);
void addTransposedTimes(const Job& job, double* sums, double scale, MatrixView matrix,
                        const double* x);

}  // namespace care
