// Splits a graph for cross-validation.
#pragma once

#include "core/api/graph_data.h"
#include "core/records/tiles.h"

namespace care {

struct HoldOut {
  std::size_t folds = 0;
  std::size_t fold = 0;
  std::uint64_t seed = 0;
  // Where present, whole clusters are held out.
  Span<Index> clusterFolds;
};

// For fitting and scoring only: they have neither clusters nor squares.
struct Split {
  GraphData training, heldOut;
};

Split split(const Job& job, const Graph& graph, const HoldOut& holdOut);

}  // namespace care
