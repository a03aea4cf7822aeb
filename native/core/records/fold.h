// Sorts rows into the canonical order and adds up those with the same key.
#pragma once

#include "core/api/graph_data.h"
#include "core/records/tiles.h"

namespace care {

// Item indexes leave their top two bits free for flags.
constexpr Index kFlagShift = 30;
constexpr Index kItemMask = (Index{1} << kFlagShift) - 1;

// Checked rows. A row's result is in `counts` if that is present, else in `outcome`, else in the
// flags of b as 2·y. Rows with a = b are passed over.
struct Unfolded {
  std::size_t itemCount = 0;
  std::size_t clusterCount = 0;
  std::size_t contextCount = 0;
  Buffer<Index> a, b;
  Buffer<Counts> counts;
  Buffer<double> outcome, count, weight, time;
  Buffer<Index> cluster;
  Buffer<double> context;
};

GraphData fold(const Job& job, Unfolded rows);

struct RelabelRequest {
  Graph graph;
  // Old index to new; kNone drops an item's records.
  Span<Index> itemMap;
  std::size_t itemCount = 0;
  Span<Index> clusterMap;
  std::size_t clusterCount = 0;
};

GraphData relabel(const Job& job, const RelabelRequest& request);

}  // namespace care
