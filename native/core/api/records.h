// Requests on the records themselves, before any model. Each checks the lengths and indexes that
// it is given, except `fold`, whose rows come from `takeSnapshot`. lib/engine/api/records.ts
// describes the fields.
#pragma once

#include <optional>
#include <variant>

#include "core/api/graph.h"
#include "core/runtime/job.h"

namespace care {

struct CountBuffer {
  Buffer<float> single;
  Buffer<double> wide;

  CountBuffer(std::size_t size, bool isWide) : single(isWide ? 0 : size), wide(isWide ? size : 0) {}

  CountColumn view() const { return {single, wide}; }
  void set(std::size_t record, double value) {
    if (wide.empty()) {
      single[record] = static_cast<float>(value);
    } else {
      wide[record] = value;
    }
  }
};

// Which columns a graph has.
struct GraphShape {
  std::size_t itemCount = 0;
  std::size_t clusterCount = 0;
  std::size_t contextCount = 0;
  bool weighted = false;
  bool wide = false;
  // Without them, a view shows the wins in their place.
  bool hasSquares = true;
  bool timed = false;
};

// A graph that owns its columns. They start uninitialised.
struct GraphData {
  GraphShape shape;
  TileOffsets tiles;
  Buffer<Index> first, second;
  CountBuffer total, wins, squares;
  Buffer<double> weight;
  Buffer<Index> cluster;
  Buffer<double> context;
  Buffer<double> time;
  // Borrowed.
  Rankings rankings;

  GraphData(const GraphShape& columns, const TileOffsets& offsets)
      : shape(columns),
        tiles(offsets),
        first(size()),
        second(size()),
        total(size(), shape.wide),
        wins(size(), shape.wide),
        squares(shape.hasSquares ? size() : 0, shape.wide),
        weight(shape.weighted ? size() : 0),
        cluster(shape.clusterCount > 0 ? size() : 0),
        context(size() * shape.contextCount),
        time(shape.timed ? size() : 0) {}

  std::size_t size() const { return tiles[kTiles]; }

  void setCounts(std::size_t record, const Counts& counts) {
    total.set(record, counts.total);
    wins.set(record, counts.wins);
    squares.set(record, counts.squares);
  }

  // Everything but the counts.
  void copyKey(std::size_t record, const Graph& source, std::size_t from) {
    first[record] = source.first[from];
    second[record] = source.second[from];
    if (!weight.empty()) weight[record] = source.weightOf(from);
    if (!cluster.empty()) cluster[record] = source.cluster[from];
    if (!time.empty()) time[record] = source.time[from];
    for (std::size_t k = 0; k < shape.contextCount; ++k) {
      context[record * shape.contextCount + k] = source.contextOf(from)[k];
    }
  }

  Graph view() const {
    return {shape.itemCount,
            shape.clusterCount,
            shape.contextCount,
            first,
            second,
            total.view(),
            wins.view(),
            (shape.hasSquares ? squares : wins).view(),
            weight,
            cluster,
            context,
            tiles,
            time,
            rankings};
  }
};

// An array of any numeric type; absent where `size` is 0.
struct Numbers {
  std::variant<const double*, const float*, const std::int8_t*, const std::uint8_t*,
               const std::int16_t*, const std::uint16_t*, const std::int32_t*, const std::uint32_t*>
      data;
  std::size_t size = 0;
};

struct Rows {
  std::size_t itemCount = 0;
  std::size_t clusterCount = 0;
  std::size_t contextCount = 0;
  Numbers a, b, outcome, count, weight, cluster, context;
  Numbers time{};
};

// Item indexes leave their top two bits free for flags.
constexpr Index kFlagShift = 30;
constexpr Index kItemMask = (Index{1} << kFlagShift) - 1;
static_assert(kMaxItems <= kItemMask);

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

// Sorts rows into the canonical order and adds up those with the same key.
GraphData fold(const Job& job, Unfolded rows);

struct MergeRequest {
  Graph left, right;
};

// Where one graph is much the smaller, this costs little more than copying the other.
GraphData merge(const Job& job, const MergeRequest& request);

struct RelabelRequest {
  Graph graph;
  // Old index to new, or empty to keep them.
  Span<Index> itemMap;
  std::size_t itemCount = 0;
  Span<Index> clusterMap;
  std::size_t clusterCount = 0;
};

GraphData relabel(const Job& job, const RelabelRequest& request);

struct Survey {
  Buffer<std::int32_t> component;
  std::size_t componentCount = 0;
  Buffer<double> wins, losses;
  double comparisonCount = 0;
  std::size_t pairCount = 0;
};

Survey survey(const Job& job, const Graph& graph);

struct HoldOut {
  std::size_t folds = 0;
  std::size_t fold = 0;
  std::uint64_t seed = 0;
  Span<Index> clusterFolds;
  Span<Index> ranks{};
  Rankings trainingRankings{}, heldOutRankings{};
};

// For fitting and scoring only: they have neither clusters nor squares.
struct Split {
  GraphData training, heldOut;
};

Split split(const Job& job, const Graph& graph, const HoldOut& holdOut);

}  // namespace care
