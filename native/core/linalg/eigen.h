// Eigen's views of our arrays. No unit that includes this may be built for a newer instruction
// set, or Eigen's shared templates would carry those instructions to older processors.
#pragma once

// Its default of 128 KB is the whole of a thread's stack under musl.
#define EIGEN_STACK_ALLOCATION_LIMIT 8192
#include <Eigen/Core>

#include "core/api/matrix.h"

namespace care {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline Eigen::Index signedSize(std::size_t size) { return static_cast<Eigen::Index>(size); }

template <class Value>
auto mapped(Block<Value> block) {
  using Mapped = std::conditional_t<std::is_const_v<Value>, const RowMajor, RowMajor>;
  return Eigen::Map<Mapped, 0, Eigen::OuterStride<>>(
      block.data, signedSize(block.rows), signedSize(block.columns), signedSize(block.stride));
}

inline auto mapped(Matrix& matrix) { return mapped(matrix.block()); }
inline auto mapped(const Matrix& matrix) { return mapped(matrix.view()); }

inline Eigen::Map<Eigen::VectorXd> mapped(Buffer<double>& values) {
  return {values.data(), signedSize(values.size())};
}

inline Eigen::Map<const Eigen::VectorXd> mapped(Span<double> values) {
  return {values.data(), signedSize(values.size())};
}

}  // namespace care
