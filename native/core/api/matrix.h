// Dense matrices as plain memory, which the binding can lend and Eigen can view.
#pragma once

#include "core/runtime/memory.h"

namespace care {

// Rows and columns of a row-major array that someone else keeps alive.
template <class Value>
struct Block {
  Value* data = nullptr;
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::size_t stride = 0;

  Value* row(std::size_t i) const { return data + i * stride; }
  Block part(std::size_t top, std::size_t left, std::size_t height, std::size_t width) const {
    return {row(top) + left, height, width, stride};
  }
  operator Block<const Value>() const { return {data, rows, columns, stride}; }
};

using MatrixView = Block<const double>;

// Row-major, and zero to begin with.
struct Matrix {
  std::size_t rows = 0;
  std::size_t columns = 0;
  Buffer<double> values;

  Matrix() = default;
  Matrix(std::size_t height, std::size_t width)
      : rows(height), columns(width), values(height * width, 0.0) {}

  double* row(std::size_t i) { return values.data() + i * columns; }
  const double* row(std::size_t i) const { return values.data() + i * columns; }
  // Zeroes it at a new size, in the same memory where that is enough.
  void reset(std::size_t height, std::size_t width) {
    rows = height;
    columns = width;
    values.assign(height * width, 0.0);
  }
  Block<double> block() { return {values.data(), rows, columns, columns}; }
  MatrixView view() const { return {values.data(), rows, columns, columns}; }
};

// For vectors too short for Eigen to pay, such as one record's context.
inline double dot(const double* x, const double* y, std::size_t count) {
  double sum = 0;
  for (std::size_t k = 0; k < count; ++k) sum += x[k] * y[k];
  return sum;
}

// y += scale·x
inline void addScaled(double* y, double scale, const double* x, std::size_t count) {
  for (std::size_t k = 0; k < count; ++k) y[k] += scale * x[k];
}

}  // namespace care
