// What lies above the nodes in a pooled model:
//
//   parameters x ──Z──► node scores θ ──► records,   with a normal prior on x and β.
//
// The unknowns are x, then β, then γ. No engine knows what a parameter or a block stands for.
#pragma once

#include <optional>
#include <vector>

#include "core/api/graph.h"
#include "core/api/matrix.h"

namespace care {

// Row r has the entries [offsets[r], offsets[r + 1]), each in a column of its own.
struct Sparse {
  std::size_t rows = 0;
  // Without these, row r is a 1 in column r.
  Span<Index> offsets{}, columns{};
  Span<double> values{};

  bool isIdentity() const { return offsets.empty(); }

  // body(column, value)
  template <class Body>
  void forEachEntry(std::size_t row, const Body& body) const {
    if (isIdentity()) return body(static_cast<Index>(row), 1.0);
    for (Index at = offsets[row]; at < offsets[row + 1]; ++at) body(columns[at], values[at]);
  }
};

// Adds ½·precision·‖R·(x, β)‖² to the objective, where R·(x, β) = terms·x − means·β.
struct PriorBlock {
  Sparse terms;
  // No columns where β has no part.
  MatrixView means;
  // A graph with an item for each row. Each row's value then has the mean of its opponents' values
  // taken from it, in their shares of its comparisons.
  std::optional<Graph> opponents;
  double precision = 0;
};

struct Hierarchy {
  // Z, with a row for each node.
  Sparse map;
  // The item that each parameter belongs to, or kNone. The preconditioner is exact within an item.
  Span<Index> owners;
  std::size_t itemCount = 0;
  // The first so many parameters are levels: all of an item's move when the item does.
  std::size_t levelCount = 0;
  std::size_t betaCount = 0;
  std::vector<PriorBlock> blocks;
  // φ: the objective is φ times the negative log posterior.
  double dispersion = 1;

  std::size_t parameterCount() const { return owners.size(); }
};

}  // namespace care
