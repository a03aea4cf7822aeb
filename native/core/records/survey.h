#pragma once

#include "core/records/tiles.h"

namespace care {

struct Survey {
  // −1 for an item that was never compared.
  Buffer<std::int32_t> component;
  std::size_t componentCount = 0;
  Buffer<double> wins, losses;
  double comparisonCount = 0;
  std::size_t pairCount = 0;
};

Survey survey(const Job& job, const Graph& graph);

}  // namespace care
