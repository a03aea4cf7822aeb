// Splits a graph for cross-validation.
#pragma once

#include "core/api/records.h"
#include "core/records/tiles.h"

namespace care {

// For fitting and scoring only: they have neither clusters nor squares.
struct Split {
  GraphData training, heldOut;
};

Split split(const Job& job, const Graph& graph, const HoldOut& holdOut);

}  // namespace care
