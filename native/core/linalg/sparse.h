// Products with the rows [begin, end) of a sparse matrix, on kWidth<Value> vectors side by side.
#pragma once

#include "core/api/hierarchy.h"
#include "core/linalg/operator.h"

namespace care {

inline void checkSparse(const Sparse& matrix, std::size_t columnCount) {
  if (matrix.isIdentity()) return require(matrix.rows <= columnCount, "a row has no column");
  const Span<Index> offsets = matrix.offsets;
  require(offsets.size() == matrix.rows + 1 && std::is_sorted(offsets.begin(), offsets.end()) &&
              offsets[matrix.rows] == matrix.columns.size() &&
              matrix.values.size() == matrix.columns.size(),
          "a sparse matrix has the wrong length");
  require(allBelow(matrix.columns, columnCount), "a column is out of range");
}

template <class Value>
const SparseKernels<Value>& sparseKernels() {
  if constexpr (kWidth<Value> == kLanes) {
    return kernels().sparseRows;
  } else {
    return kernels().sparse;
  }
}

inline SparseRun runOf(const Sparse& matrix, std::size_t begin, std::size_t end) {
  return {matrix.offsets.data() + begin, matrix.columns.data(), matrix.values.data(), end - begin};
}

// y = rows·x
template <class Value>
void multiplyRows(const Sparse& matrix, std::size_t begin, std::size_t end, const Value* x,
                  Value* y) {
  if (!matrix.isIdentity()) return sparseKernels<Value>().multiply(runOf(matrix, begin, end), x, y);
  std::copy(x + begin * kWidth<Value>, x + end * kWidth<Value>, y);
}

// y += rows'·x
template <class Value>
void addTransposedRows(const Sparse& matrix, std::size_t begin, std::size_t end, const Value* x,
                       Value* y) {
  if (!matrix.isIdentity()) {
    return sparseKernels<Value>().addTransposed(runOf(matrix, begin, end), x, y);
  }
  y += begin * kWidth<Value>;
  for (std::size_t at = 0; at < (end - begin) * kWidth<Value>; ++at) y[at] += x[at];
}

// y += scale·rows'·rows·x
template <class Value>
void addGram(const Sparse& matrix, std::size_t begin, std::size_t end, double scale, const Value* x,
             Value* y) {
  if (!matrix.isIdentity()) {
    return sparseKernels<Value>().addGram(runOf(matrix, begin, end), scale, x, y);
  }
  const auto narrow = static_cast<Value>(scale);
  for (std::size_t at = begin * kWidth<Value>; at < end * kWidth<Value>; ++at)
    y[at] += narrow * x[at];
}

// y = matrix·x, for all rows.
template <class Value>
void multiplySparse(const Job& job, const Sparse& matrix, const Value* x, Value* y) {
  job.forSlices(matrix.rows, kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
    multiplyRows(matrix, begin, end, x, y + begin * kWidth<Value>);
  });
}

}  // namespace care
