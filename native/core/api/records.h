// Requests on the records themselves, before any model. Each checks the lengths and indexes that
// it is given, except `fold`, whose rows come from `takeSnapshot`.
#pragma once

#include <optional>

#include "core/api/graph_data.h"
#include "core/api/matrix.h"
#include "core/runtime/job.h"

namespace care {

enum class NumberType { kInt8, kUint8, kInt16, kUint16, kInt32, kUint32, kFloat32, kFloat64 };

// An array of any numeric type; absent where `size` is 0.
struct Numbers {
  NumberType type = NumberType::kFloat64;
  const void* data = nullptr;
  std::size_t size = 0;
};

struct Rows {
  std::size_t itemCount = 0;
  std::size_t clusterCount = 0;
  std::size_t contextCount = 0;
  Numbers a, b, outcome, count, weight, cluster, context;
  Numbers time{};
};

// Checked rows. A row's result is in `counts` if that is present, else in `outcome`, else in the
// top two bits of b as 2·y. Rows with a = b are passed over.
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

struct Snapshot {
  Unfolded rows;
  std::size_t selfRows = 0;
  std::optional<std::size_t> invalidRow;
};

// Runs while the caller's thread waits, so it does the least that frees the caller's arrays.
Snapshot takeSnapshot(const Job& job, const Rows& rows);

// For a caller's column that has to wait for others, and may change in the meantime.
void copyBytes(const Job& job, Span<std::uint8_t> source, std::uint8_t* target);

// Sorts rows into the canonical order and adds up those with the same key.
GraphData fold(const Job& job, Unfolded rows);

struct MergeRequest {
  Graph left, right;
};

// Where one graph is much the smaller, this costs little more than copying the other.
GraphData merge(const Job& job, const MergeRequest& request);

struct RelabelRequest {
  Graph graph;
  // Old index to new.
  Span<Index> itemMap;
  std::size_t itemCount = 0;
  Span<Index> clusterMap;
  std::size_t clusterCount = 0;
};

GraphData relabel(const Job& job, const RelabelRequest& request);

struct Survey {
  // −1 for an item that was never compared.
  Buffer<std::int32_t> component;
  std::size_t componentCount = 0;
  Buffer<double> wins, losses;
  double comparisonCount = 0;
  std::size_t pairCount = 0;
};

Survey survey(const Job& job, const Graph& graph);

struct ProfileRequest {
  Graph graph;
  MatrixView covariates;
};

struct Profile {
  // Σ w·N.
  double totalWeight = 0;
  // Σ w²·N by cluster.
  Buffer<double> clusterSizes;
  // The columns, covariates then context, in which one side wins wherever the sides differ.
  Buffer<Index> separating;
  // 0 without times.
  double earliest = 0;
  double latest = 0;
};

Profile profile(const Job& job, const ProfileRequest& request);

// A graph with its survey.
struct OneWayRequest {
  Graph graph;
  Span<std::int32_t> component;
  std::size_t componentCount = 0;
  Span<double> wins, losses;
};

struct OneWayItems {
  Buffer<Index> items;
};

// The compared items that lack a chain of wins to, or from, the hub of their component: its first
// item with the greatest min(wins, losses). A tie is a win for both sides.
OneWayItems oneWayItems(const Job& job, const OneWayRequest& request);

// A record's period is the index of the last start at or before its time (−1 if there is none),
// or without starts floor((time − origin) / width).
struct TimelineRequest {
  Graph graph;
  std::optional<Span<double>> starts;
  double origin = 0;
  double width = 0;
};

// A node is an item in a period in which it played. Node i, below the number of items n, is the
// first of item i. The later nodes follow, by period and then by item.
struct Nodes {
  Buffer<Index> item;
  // 0 for an item that was never compared.
  Buffer<double> period;
};

struct Timeline {
  // Between nodes, and without times.
  GraphData graph;
  Nodes nodes;
};

Timeline timeline(const Job& job, const TimelineRequest& request);

// One fold of a cross-validation.
struct HoldOut {
  std::size_t folds = 0;
  std::size_t fold = 0;
  std::uint64_t seed = 0;
  // Where present, whole clusters are held out.
  Span<Index> clusterFolds;
  // Each item's rank among the compared items; where absent, its index.
  Span<Index> ranks{};
};

}  // namespace care
