// Dense products on the pool's threads: OpenBLAS for large ones where it is present, else Eigen.
#pragma once

#include "core/api/algebra.h"
#include "core/linalg/operator.h"

namespace care {

// target += scale·left·right. The target overlaps neither factor.
void addProduct(const Job& job, Block<double> target, double scale, Factor left, Factor right);

// bread·meat·bread'
Matrix sandwich(const Job& job, MatrixView bread, MatrixView meat);

// matrix·vectors for a small matrix, with `width` vectors side by side.
Buffer<double> times(MatrixView matrix, const double* vectors, std::size_t width = 1);

// y = matrix·x for a small square matrix, which may be in place.
template <class Value>
void applySmall(MatrixView matrix, const Value* x, Value* y) {
  const Buffer<double> side(x, x + matrix.rows * kWidth<Value>);
  const Buffer<double> product = times(matrix, side.data(), kWidth<Value>);
  std::copy(product.begin(), product.end(), y);
}

// For a matrix with a row for each node, and either one vector of doubles or kLanes of floats:
// y += matrix·small, and sums += matrix'·x.
void addExpanded(const Job& job, MatrixView matrix, const double* small, double* y);
void addExpanded(const Job& job, MatrixView matrix, const double* small, float* y);
void addProjected(const Job& job, MatrixView matrix, const double* x, double* sums);
void addProjected(const Job& job, MatrixView matrix, const float* x, double* sums);

// The listed rows of a matrix.
Matrix selectRows(MatrixView matrix, Span<Index> rows);

}  // namespace care
