// Folds rows into records: deals them to tiles, sorts each tile, and adds up equal keys.
#include <numeric>

#include "core/api/records.h"
#include "core/records/tiles.h"

namespace care {
namespace {

constexpr std::uint8_t kSkipped = kTiles;
// Entries between a prefetch and its use: about the latency of memory.
constexpr std::size_t kLookAhead = 32;
constexpr std::size_t kRowsPerPart = 4 * kSliceLength;

// A row on its way to its record. The flags of `first` say that the sides were swapped, and those
// of `second` hold the outcome code.
struct Entry {
  Index first, second, row;

  Index firstItem() const { return first & kItemMask; }
  Index secondItem() const { return second & kItemMask; }
  bool swapped() const { return first > kItemMask; }
  bool samePair(const Entry& other) const {
    return (((first ^ other.first) | (second ^ other.second)) & kItemMask) == 0;
  }
};

// An item's place among those of its block.
Index placeInBlock(Index item) {
  return (item >> kRunBits) / kBlocks << kRunBits | (item & ((1U << kRunBits) - 1));
}

// For two blocks: twice their tile, plus 1 if a row from the first to the second is swapped.
constexpr auto kRoutes = [] {
  std::array<std::array<std::uint8_t, kBlocks + 1>, kBlocks> routes{};
  for (Index from = 0; from < kBlocks; ++from) {
    for (Index to = 0; to < kBlocks; ++to) {
      const Index a = from << kRunBits, b = to << kRunBits;
      const bool swap = from != to && !comesFirst(a, b);
      routes[from][to] = static_cast<std::uint8_t>(swap ? 2 * tileOf(b, a) + 1 : 2 * tileOf(a, b));
    }
  }
  return routes;
}();

class Folder {
 public:
  Folder(const Job& job, Unfolded rows) : job_(job), rows_(std::move(rows)) {}

  GraphData run() {
    dealToTiles();
    const Buffer<double>& weight = rows_.weight;
    if (std::all_of(weight.begin(), weight.end(), [](double w) { return w == 1 || w == 0; })) {
      discard(rows_.weight);
    }
    const bool plain = rows_.counts.empty() && rows_.outcome.empty() && rows_.count.empty();
    return plain && !hasKeys() ? collect<true>() : collect<false>();
  }

 private:
  struct SortScratch {
    Buffer<Entry> entries;
    Buffer<Index> byFirst, bySecond;
  };

  bool hasKeys() const {
    return !rows_.weight.empty() || !rows_.cluster.empty() || !rows_.time.empty() ||
           !rows_.context.empty();
  }

  bool addsNothing(std::size_t row) const {
    return (!rows_.count.empty() && rows_.count[row] == 0) ||
           (!rows_.weight.empty() && rows_.weight[row] == 0);
  }

  // Puts the rows in canonical orientation, in place, and counts them by tile.
  void route(std::size_t begin, std::size_t end, std::uint8_t* tiles, std::size_t* sizes) {
    Index* as = rows_.a.data();
    Index* bs = rows_.b.data();
    const bool mayAddNothing = !rows_.count.empty() || !rows_.weight.empty();
    for (std::size_t row = begin; row < end; ++row) {
      const Index a = as[row], b = bs[row] & kItemMask;
      const Index blockA = blockOf(a), blockB = blockOf(b);
      const Index path = kRoutes[blockA][blockB];
      const Index swap = (path & 1) | (Index{blockA == blockB} & Index{a > b});
      const Index exchange = (a ^ b) & (0 - swap);
      as[row] = (a ^ exchange) | swap << kFlagShift;
      bs[row] ^= exchange;
      const Index tile = a == b || (mayAddNothing && addsNothing(row)) ? kSkipped : path >> 1;
      tiles[row] = static_cast<std::uint8_t>(tile);
      ++sizes[tile];
    }
  }

  void dealToTiles() {
    const std::size_t rowCount = rows_.a.size();
    Buffer<std::uint8_t> tiles(rowCount);
    std::vector<TileOffsets> cursors((rowCount + kRowsPerPart - 1) / kRowsPerPart, TileOffsets{});
    job_.forSlices(rowCount, kRowsPerPart, [&](auto begin, auto end, auto /*worker*/) {
      route(begin, end, tiles.data(), cursors[begin / kRowsPerPart].data());
    });
    for (std::size_t tile = 0; tile < kTiles; ++tile) {
      std::size_t offset = tiles_[tile];
      for (TileOffsets& cursor : cursors) offset += std::exchange(cursor[tile], offset);
      tiles_[tile + 1] = offset;
    }
    entries_.resize(tiles_[kTiles]);
    job_.forSlices(rowCount, kRowsPerPart, [&](auto begin, auto end, auto /*worker*/) {
      TileOffsets cursor = cursors[begin / kRowsPerPart];
      for (std::size_t row = begin; row < end; ++row) {
        if (tiles[row] == kSkipped) continue;
        entries_[cursor[tiles[row]]++] = {rows_.a[row], rows_.b[row], static_cast<Index>(row)};
      }
    });
    discard(rows_.a);
    discard(rows_.b);
  }

  // Two stable counting sorts, which stay in cache because a tile has few items.
  void sortByPair(Entry* entries, std::size_t count, SortScratch& scratch) const {
    const std::size_t places =
        (rows_.itemCount / kBlocks >> kRunBits << kRunBits) + (1 << kRunBits);
    if (count * 32 < places) {
      std::stable_sort(entries, entries + count, [](const Entry& x, const Entry& y) {
        return std::pair(x.firstItem(), x.secondItem()) < std::pair(y.firstItem(), y.secondItem());
      });
      return;
    }
    if (scratch.entries.size() < count) scratch.entries = Buffer<Entry>(count + count / 8);
    scratch.byFirst.assign(places, 0);
    scratch.bySecond.assign(places, 0);
    Index* byFirst = scratch.byFirst.data();
    Index* bySecond = scratch.bySecond.data();
    Entry* spare = scratch.entries.data();
    const auto forAll = [&](const auto& body) {
      for (std::size_t begin = 0; begin < count; begin += kSliceLength) {
        job_.checkCancelled();
        for (std::size_t k = begin, end = std::min(count, begin + kSliceLength); k < end; ++k)
          body(k);
      }
    };
    forAll([&](std::size_t k) {
      ++byFirst[placeInBlock(entries[k].firstItem())];
      ++bySecond[placeInBlock(entries[k].secondItem())];
    });
    std::exclusive_scan(byFirst, byFirst + places, byFirst, Index{0});
    std::exclusive_scan(bySecond, bySecond + places, bySecond, Index{0});
    forAll([&](auto k) { spare[bySecond[placeInBlock(entries[k].secondItem())]++] = entries[k]; });
    forAll([&](auto k) { entries[byFirst[placeInBlock(spare[k].firstItem())]++] = spare[k]; });
  }

  double contextOf(const Entry& entry, std::size_t column) const {
    const double u = rows_.context[entry.row * rows_.contextCount + column];
    return (entry.swapped() ? -u : u) + 0.0;  // Adding 0 turns −0 into 0.
  }

  // The order of two entries of one pair: negative, zero or positive.
  double compareKeys(const Entry& x, const Entry& y) const {
    double order = 0;
    if (!rows_.cluster.empty()) order = double(rows_.cluster[x.row]) - rows_.cluster[y.row];
    if (order == 0 && !rows_.weight.empty()) order = rows_.weight[x.row] - rows_.weight[y.row];
    if (order == 0 && !rows_.time.empty()) order = rows_.time[x.row] - rows_.time[y.row];
    for (std::size_t k = 0; order == 0 && k < rows_.contextCount; ++k) {
      order = contextOf(x, k) - contextOf(y, k);
    }
    return order;
  }

  void sortWithinPairs(Entry* begin, Entry* end) const {
    for (Entry* stop = begin; begin < end; begin = stop) {
      while (stop < end && stop->samePair(*begin)) ++stop;
      if (stop - begin == 1) continue;
      job_.checkCancelled();
      job_.sort(begin, stop, [&](const Entry& x, const Entry& y) {
        const double order = compareKeys(x, y);
        return order != 0 ? order < 0 : x.row < y.row;
      });
    }
  }

  template <bool kPlain>
  Counts countsOf(const Entry& entry) const {
    if (!kPlain && !rows_.counts.empty()) {
      const Counts& counts = rows_.counts[entry.row];
      return entry.swapped() ? counts.fromOtherSide() : counts;
    }
    // Indexed by the two flags, since a branch on the side would be a coin toss.
    static constexpr double kOutcomes[2][4] = {{0, 0.5, 1, 0}, {1, 0.5, 0, 0}};
    double y = kOutcomes[entry.first >> kFlagShift][entry.second >> kFlagShift];
    if (!kPlain && !rows_.outcome.empty()) {
      y = entry.swapped() ? 1 - rows_.outcome[entry.row] : rows_.outcome[entry.row];
    }
    const double count = kPlain || rows_.count.empty() ? 1 : rows_.count[entry.row];
    return {count, count * y, count * y * y};
  }

  // Sorted entries point all over the columns of the rows.
  void prefetchRow(std::size_t row) const {
    const auto fetch = [](const auto& column, std::size_t at) {
      if (!column.empty()) __builtin_prefetch(&column[at]);
    };
    fetch(rows_.counts, row);
    fetch(rows_.outcome, row);
    fetch(rows_.count, row);
    fetch(rows_.weight, row);
    fetch(rows_.cluster, row);
    fetch(rows_.time, row);
    fetch(rows_.context, row * rows_.contextCount);
  }

  // body(an entry of the record, the record's counts), for a sorted tile.
  template <bool kPlain, class Body>
  void forEachRecord(std::size_t tile, const Body& body) const {
    const Entry* entries = entries_.data();
    for (std::size_t at = tiles_[tile], end = tiles_[tile + 1]; at < end;) {
      job_.checkCancelledAt(at);
      if (!kPlain) prefetchRow(entries[std::min(at + kLookAhead, end - 1)].row);
      const Entry head = entries[at];
      Counts counts = countsOf<kPlain>(head);
      for (++at; at < end && entries[at].samePair(head); ++at) {
        if (!kPlain && compareKeys(entries[at], head) != 0) break;
        counts += countsOf<kPlain>(entries[at]);
      }
      body(head, counts);
    }
  }

  template <bool kPlain>
  GraphData collect() {
    PerTile<std::size_t> sizes{};
    std::atomic<bool> wide{false};
    std::vector<SortScratch> scratch(job_.threads());
    job_.forEach(kTiles, entries_.size(), [&](std::size_t tile, std::size_t worker) {
      Entry* begin = entries_.data() + tiles_[tile];
      const std::size_t count = tiles_[tile + 1] - tiles_[tile];
      if (count == 0) return;
      sortByPair(begin, count, scratch[worker]);
      if (hasKeys()) sortWithinPairs(begin, begin + count);
      std::size_t records = 0;
      forEachRecord<kPlain>(tile, [&](const Entry&, const Counts& counts) {
        ++records;
        // Quarters are exact in single precision up to 2²².
        if ((!kPlain || counts.total > (1 << 22)) && !counts.fitSingle()) wide = true;
      });
      sizes[tile] = records;
    });
    scratch.clear();

    const bool weighted = !rows_.weight.empty();
    const bool timed = !rows_.time.empty();
    const GraphShape shape{rows_, weighted, wide, timed};
    GraphData graph(shape, offsetsOf(sizes));
    job_.forEach(kTiles, entries_.size(), [&](std::size_t tile, std::size_t) {
      std::size_t record = graph.tiles[tile];
      forEachRecord<kPlain>(tile, [&](const Entry& entry, const Counts& counts) {
        graph.first[record] = entry.firstItem();
        graph.second[record] = entry.secondItem();
        graph.setCounts(record, counts);
        if (!kPlain) writeKeys(graph, record, entry);
        ++record;
      });
    });
    return graph;
  }

  void writeKeys(GraphData& graph, std::size_t record, const Entry& entry) const {
    if (!graph.weight.empty()) graph.weight[record] = rows_.weight[entry.row];
    if (!graph.cluster.empty()) graph.cluster[record] = rows_.cluster[entry.row];
    if (!graph.time.empty()) graph.time[record] = rows_.time[entry.row] + 0.0;  // Never −0.
    for (std::size_t k = 0; k < rows_.contextCount; ++k) {
      graph.context[record * rows_.contextCount + k] = contextOf(entry, k);
    }
  }

  const Job& job_;
  Unfolded rows_;
  Buffer<Entry> entries_;
  TileOffsets tiles_{};
};

Unfolded roomFor(const RefoldRequest& request) {
  require(!request.graphs.empty() && request.itemCount <= kMaxItems &&
              request.clusterCount <= kMaxItems,
          "there is no graph, or there are too many items or clusters");
  Unfolded rows;
  rows.itemCount = request.itemCount;
  rows.clusterCount = request.clusterCount;
  rows.contextCount = request.graphs[0].contextCount;
  std::size_t size = 0;
  for (const Graph& graph : request.graphs) size += graph.size();
  require(size <= kMaxRecords && rows.contextCount <= kMaxContext, "the graphs are too large");
  for (const Graph& graph : request.graphs) {
    if (!graph.weight.empty()) rows.weight.resize(size, 1);
    if (!graph.time.empty()) rows.time.resize(size);
  }
  rows.a.resize(size);
  rows.b.resize(size);
  rows.counts.resize(size);
  rows.cluster.resize(rows.clusterCount > 0 ? size : 0);
  rows.context.resize(size * rows.contextCount);
  return rows;
}

// Makes a row of each record, from `firstRow` on.
void listRecords(const Job& job, const Graph& graph, const RefoldRequest& request, Unfolded& rows,
                 std::size_t firstRow) {
  const auto fits = [](Span<Index> map, std::size_t count, std::size_t limit) {
    return count <= (map.empty() ? limit : map.size()) && map.size() <= limit &&
           allBelow(map, limit);
  };
  require(fits(request.itemMap, graph.itemCount, rows.itemCount) &&
              fits(request.clusterMap, graph.clusterCount, rows.clusterCount),
          "a map has the wrong length or range");
  if (graph.size() == 0) return;
  require(graph.contextCount == rows.contextCount &&
              graph.cluster.empty() == rows.cluster.empty() &&
              graph.time.empty() == rows.time.empty(),
          "the graphs have different columns");
  const auto mapped = [](Span<Index> map, Index old) { return map.empty() ? old : map[old]; };
  job.forSlices(graph.size(), kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
    for (std::size_t record = begin, row = firstRow + begin; record < end; ++record, ++row) {
      rows.a[row] = mapped(request.itemMap, graph.first[record]);
      rows.b[row] = mapped(request.itemMap, graph.second[record]);
      rows.counts[row] = graph.counts(record);
      if (!graph.cluster.empty())
        rows.cluster[row] = mapped(request.clusterMap, graph.cluster[record]);
      if (!graph.weight.empty()) rows.weight[row] = graph.weight[record];
      if (!graph.time.empty()) rows.time[row] = graph.time[record];
    }
    std::copy(graph.contextOf(begin), graph.contextOf(end),
              rows.context.data() + (firstRow + begin) * rows.contextCount);
  });
}

}  // namespace

GraphData fold(const Job& job, Unfolded rows) { return Folder(job, std::move(rows)).run(); }

GraphData refold(const Job& job, const RefoldRequest& request) {
  Unfolded rows = roomFor(request);
  std::size_t row = 0;
  for (const Graph& graph : request.graphs) {
    listRecords(job, checkedGraph(job, graph), request, rows, row);
    row += graph.size();
  }
  return fold(job, std::move(rows));
}

}  // namespace care
