#include "core/records/tiles.h"

#include <thread>

namespace care {
namespace {

void checkLengths(const Graph& graph) {
  const std::size_t size = graph.size();
  require(graph.itemCount <= kMaxItems && size <= kMaxRecords, "the graph is too large");
  require(graph.contextCount <= kMaxContext, "too many context columns");
  require(graph.clusterCount <= kMaxItems, "too many clusters");
  require(graph.second.size() == size, "second differs from first in length");
  for (const CountColumn& column : {graph.total, graph.wins, graph.squares}) {
    require(column.size() == size && column.wide.empty() == graph.total.wide.empty(),
            "the count columns differ in length or type");
  }
  require(graph.weight.empty() || graph.weight.size() == size, "weight has the wrong length");
  require(graph.time.empty() || graph.time.size() == size, "time has the wrong length");
  require(graph.cluster.size() == (graph.clusterCount > 0 ? size : 0),
          "cluster has the wrong length");
  require(graph.context.size() == size * graph.contextCount, "context has the wrong length");
}

void checkRankings(const Job& job, const Graph& graph) {
  const Rankings& rankings = graph.rankings;
  const std::size_t size = rankings.size(), entries = rankings.items.size();
  require(rankings.offsets.size() == (size > 0 ? size + 1 : 0) &&
              rankings.places.size() == entries && (size > 0 || entries == 0) &&
              (rankings.weight.empty() || rankings.weight.size() == size) &&
              (rankings.time.empty() || rankings.time.size() == size) &&
              rankings.cluster.size() == (graph.clusterCount > 0 ? size : 0),
          "a column of the rankings has the wrong length");
  if (size == 0) return;
  require(rankings.offsets[0] == 0 && rankings.offsets[size] == entries,
          "the rankings' offsets do not span their entries");
  for (std::size_t ranking = 0; ranking < size; ++ranking) {
    job.checkCancelledAt(ranking);
    require(std::size_t{rankings.offsets[ranking]} + 2 <= rankings.offsets[ranking + 1],
            "a ranking has fewer than two entries");
  }
  require(allBelow(rankings.items, graph.itemCount), "an item index is out of range");
  require(allBelow(rankings.cluster, graph.clusterCount), "a cluster index is out of range");
}

TileOffsets findTiles(const Graph& graph) {
  TileOffsets tiles{};
  for (std::size_t tile = 1; tile < kTiles; ++tile) {
    std::size_t low = tiles[tile - 1];
    for (std::size_t high = graph.size(); low < high;) {
      const std::size_t middle = (low + high) / 2;
      if (tileOf(graph.first[middle], graph.second[middle]) < tile) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    tiles[tile] = low;
  }
  tiles[kTiles] = graph.size();
  return tiles;
}

// The rounds that each block has been through.
class RoundTracker {
 public:
  // Tiles start in order, so whatever this waits for is already running.
  template <class Work>
  void run(const Job& job, std::size_t tile, const Work& work) {
    const std::size_t round = tile / kTilesPerRound;
    const std::size_t distance = tile % kTilesPerRound;
    // Solves 2·low + distance = round modulo the odd number of blocks.
    const std::size_t low = (round + kBlocks - distance) * (kBlocks + 1) / 2 % kBlocks;
    const std::size_t high = (low + distance) % kBlocks;
    while (rounds_[low] < round || rounds_[high] < round) {
      if (failed_) return;
      job.checkCancelled();
      std::this_thread::yield();
    }
    try {
      work();
    } catch (...) {
      failed_ = true;
      throw;
    }
    rounds_[low] = round + 1;
    // A block is another thread's once it is stored, so a second store could undo a later round.
    if (high != low) rounds_[high] = round + 1;
  }

 private:
  std::array<std::atomic<std::size_t>, kBlocks> rounds_{};
  std::atomic<bool> failed_{false};
};

}  // namespace

TileOffsets offsetsOf(const PerTile<std::size_t>& sizes) {
  TileOffsets offsets{};
  for (std::size_t tile = 0; tile < kTiles; ++tile) offsets[tile + 1] = offsets[tile] + sizes[tile];
  return offsets;
}

Graph checkedGraph(const Job& job, Graph graph) {
  checkLengths(graph);
  checkRankings(job, graph);
  job.forSlices(graph.size(), kSliceLength, [&](std::size_t begin, std::size_t end, std::size_t) {
    const auto below = [&](Span<Index> column, std::size_t limit) {
      return column.empty() || allBelow({column.data() + begin, end - begin}, limit);
    };
    require(below(graph.first, graph.itemCount) && below(graph.second, graph.itemCount),
            "an item index is out of range");
    require(below(graph.cluster, graph.clusterCount), "a cluster index is out of range");
  });
  graph.tiles = findTiles(graph);
  return graph;
}

void forEachTile(const Job& job, const TileOffsets& tiles, const TileBody& body) {
  job.forEach(kTiles, tiles[kTiles],
              [&](std::size_t tile, std::size_t) { body(tiles[tile], tiles[tile + 1], tile); });
}

void sweep(const Job& job, const TileOffsets& tiles, const TileBody& body, std::size_t slabs) {
  for (std::size_t slab = 0; slab < slabs; ++slab) {
    const auto visit = [&](std::size_t tile) {
      const std::size_t size = tiles[tile + 1] - tiles[tile];
      if (size == 0) return;
      const std::size_t end = tiles[tile] + size * (slab + 1) / slabs;
      for (std::size_t begin = tiles[tile] + size * slab / slabs; begin < end;
           begin += kSliceLength) {
        job.checkCancelled();
        body(begin, std::min(end, begin + kSliceLength), tile);
      }
    };
    if (tiles[kTiles] < kParallelWork || job.threads() == 1) {
      for (std::size_t tile = 0; tile < kTiles; ++tile) visit(tile);
      continue;
    }
    RoundTracker tracker;
    pool::runLoop(
        kTiles, std::min<std::size_t>(job.threads(), kTilesPerRound),
        [&](std::size_t tile, std::size_t) { tracker.run(job, tile, [&] { visit(tile); }); });
  }
}

}  // namespace care
