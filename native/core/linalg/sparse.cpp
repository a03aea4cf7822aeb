#include "core/linalg/sparse.h"

namespace care {

void checkSparse(const Sparse& matrix, std::size_t columnCount) {
  if (matrix.isIdentity()) return require(matrix.rows <= columnCount, "a row has no column");
  const Span<Index> offsets = matrix.offsets;
  require(offsets.size() == matrix.rows + 1 && std::is_sorted(offsets.begin(), offsets.end()) &&
              offsets[matrix.rows] == matrix.columns.size() &&
              matrix.values.size() == matrix.columns.size(),
          "a sparse matrix has the wrong length");
  require(allBelow(matrix.columns, columnCount), "a column is out of range");
}

}  // namespace care
