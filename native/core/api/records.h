// Requests on the records themselves, before any model. Each checks the lengths and indexes that
// it is given, except `fold`, whose rows come from `takeSnapshot`.
#pragma once

#include <optional>
#include <variant>

#include "core/api/graph_data.h"
#include "core/runtime/job.h"

namespace care {

// An array of any numeric type; absent where `size` is 0.
struct Numbers {
  std::variant<const double*, const float*, const std::int8_t*, const std::uint8_t*,
               const std::int16_t*, const std::uint16_t*, const std::int32_t*, const std::uint32_t*>
      data;
  std::size_t size = 0;
};

struct Rows : Extent {
  Numbers a, b, outcome, count, weight, cluster, context;
  Numbers time{};
};

// Item indexes leave their top two bits free for flags.
constexpr Index kFlagShift = 30;
constexpr Index kItemMask = (Index{1} << kFlagShift) - 1;
static_assert(kMaxItems <= kItemMask);

// Checked rows. A row's result is in `counts` if that is present, else in `outcome`, else in the
// top two bits of b as 2·y. Rows with a = b are passed over.
struct Unfolded : Extent {
  Buffer<Index> a, b;
  Buffer<Counts> counts;
  Buffer<double> outcome, count, weight, time;
  Buffer<Index> cluster;
  Buffer<double> context;
};

struct Snapshot {
  Unfolded rows;
  std::size_t selfRows = 0;
  std::optional<std::size_t> invalidRow;
};

// Runs while the caller's thread waits, so it does the least that frees the caller's arrays.
Snapshot takeSnapshot(const Job& job, const Rows& rows);

// Sorts rows into the canonical order and adds up those with the same key.
GraphData fold(const Job& job, Unfolded rows);

// The graphs have the same indexes, context, and use of clusters and time.
struct RefoldRequest {
  std::vector<Graph> graphs;
  // Old index to new, or empty to keep them.
  Span<Index> itemMap;
  std::size_t itemCount = 0;
  Span<Index> clusterMap;
  std::size_t clusterCount = 0;
};

// Folds all their records, which may be in any order, into one graph.
GraphData refold(const Job& job, const RefoldRequest& request);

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
