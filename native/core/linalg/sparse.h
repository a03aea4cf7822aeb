// Products with the rows [begin, end) of a sparse matrix, on kWidth<Value> vectors side by side.
#pragma once

#include <array>

#include "core/api/hierarchy.h"
#include "core/linalg/operator.h"

namespace care {

void checkSparse(const Sparse& matrix, std::size_t columnCount);

// y = rows·x
template <class Value>
void multiplyRows(const Sparse& matrix, std::size_t begin, std::size_t end, const Value* x,
                  Value* y) {
  constexpr std::size_t width = kWidth<Value>;
  for (std::size_t row = begin; row < end; ++row, y += width) {
    std::array<Value, width> sums{};
    matrix.forEachEntry(row, [&](Index column, double value) {
      const auto scale = static_cast<Value>(value);
      for (std::size_t k = 0; k < width; ++k) sums[k] += scale * x[column * width + k];
    });
    std::copy_n(sums.begin(), width, y);
  }
}

// y += rows'·x
template <class Value>
void addTransposedRows(const Sparse& matrix, std::size_t begin, std::size_t end, const Value* x,
                       Value* y) {
  constexpr std::size_t width = kWidth<Value>;
  for (std::size_t row = begin; row < end; ++row, x += width) {
    std::array<Value, width> own;
    std::copy_n(x, width, own.begin());
    matrix.forEachEntry(row, [&](Index column, double value) {
      const auto scale = static_cast<Value>(value);
      for (std::size_t k = 0; k < width; ++k) y[column * width + k] += scale * own[k];
    });
  }
}

// y = matrix·x, for all rows.
template <class Value>
void multiplySparse(const Job& job, const Sparse& matrix, const Value* x, Value* y) {
  job.forSlices(matrix.rows, kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
    multiplyRows(matrix, begin, end, x, y + begin * kWidth<Value>);
  });
}

}  // namespace care
