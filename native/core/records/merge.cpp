// Merges two graphs by finding a place in the larger for each record of the smaller.
#include "core/api/records.h"
#include "core/records/tiles.h"

namespace care {
namespace {

// The order of two records of one tile: negative, zero or positive.
double compareRecords(const Graph& x, std::size_t i, const Graph& y, std::size_t j) {
  if (x.first[i] != y.first[j]) return x.first[i] < y.first[j] ? -1 : 1;
  if (x.second[i] != y.second[j]) return x.second[i] < y.second[j] ? -1 : 1;
  if (!x.cluster.empty() && x.cluster[i] != y.cluster[j])
    return x.cluster[i] < y.cluster[j] ? -1 : 1;
  double order = x.weightOf(i) - y.weightOf(j);
  if (order == 0 && !x.time.empty()) order = x.time[i] - y.time[j];
  for (std::size_t k = 0; order == 0 && k < x.contextCount; ++k) {
    order = x.contextOf(i)[k] - y.contextOf(j)[k];
  }
  return order;
}

// The first record of `large` in [from, end) that is not before record j of `small`.
std::size_t gallop(const Graph& large, std::size_t from, std::size_t end, const Graph& small,
                   std::size_t j, std::size_t stride) {
  const auto before = [&](std::size_t i) { return compareRecords(large, i, small, j) < 0; };
  for (; from + stride <= end && before(from + stride - 1); stride *= 2) from += stride;
  for (end = std::min(end, from + stride - 1); from < end;) {
    const std::size_t middle = (from + end) / 2;
    if (before(middle)) {
      from = middle + 1;
    } else {
      end = middle;
    }
  }
  return from;
}

template <class From, class To>
void copyRange(Span<From> source, std::size_t begin, std::size_t end, Buffer<To>& target,
               std::size_t at) {
  if (!source.empty()) std::copy(source.data() + begin, source.data() + end, target.data() + at);
}

void copyRecords(const Graph& source, std::size_t begin, std::size_t end, GraphData& target,
                 std::size_t at) {
  if (begin == end) return;
  const auto copyCounts = [&](const CountColumn& from, CountBuffer& to) {
    copyRange(from.wide, begin, end, to.wide, at);
    if (target.shape.wide) {
      copyRange(from.single, begin, end, to.wide, at);
    } else {
      copyRange(from.single, begin, end, to.single, at);
    }
  };
  copyRange(source.first, begin, end, target.first, at);
  copyRange(source.second, begin, end, target.second, at);
  copyCounts(source.total, target.total);
  copyCounts(source.wins, target.wins);
  copyCounts(source.squares, target.squares);
  copyRange(source.cluster, begin, end, target.cluster, at);
  copyRange(source.time, begin, end, target.time, at);
  copyRange(source.weight, begin, end, target.weight, at);
  if (target.shape.weighted && source.weight.empty()) {
    std::fill_n(target.weight.data() + at, end - begin, 1.0);
  }
  const std::size_t q = source.contextCount;
  copyRange(source.context, begin * q, end * q, target.context, at * q);
}

// Where a record of the smaller graph goes among those of the larger.
struct Insertion {
  Index position;
  bool shared;
};

}  // namespace

GraphData merge(const Job& job, const MergeRequest& request) {
  Graph large = checkedGraph(job, request.left);
  Graph small = checkedGraph(job, request.right);
  if (large.size() < small.size()) std::swap(large, small);
  require(large.contextCount == small.contextCount &&
              (large.clusterCount > 0) == (small.clusterCount > 0) &&
              (small.size() == 0 || large.time.empty() == small.time.empty()),
          "the graphs have different columns");
  require(large.size() + small.size() <= kMaxRecords, "the graphs are too large");
  if ((large.size() + small.size()) * large.contextCount > kMaxContextValues) {
    throw Error("LIMIT_EXCEEDED", "The limit on records times context columns is " +
                                      std::to_string(kMaxContextValues) + ".");
  }

  Buffer<Insertion> places(small.size());
  const auto countsAt = [&](std::size_t j) {
    Counts counts = small.counts(j);
    if (places[j].shared) counts += large.counts(places[j].position);
    return counts;
  };
  PerTile<std::size_t> sizes{};
  std::atomic<bool> wide{large.isWide() || small.isWide()};
  const std::size_t stride = large.size() / (small.size() + 1) + 1;
  forEachTile(job, large.tiles, [&](std::size_t at, std::size_t end, std::size_t tile) {
    std::size_t size = end - at;
    for (std::size_t j = small.tiles[tile]; j < small.tiles[tile + 1]; ++j) {
      job.checkCancelledAt(j);
      at = gallop(large, at, end, small, j, stride);
      const bool shared = at < end && compareRecords(large, at, small, j) == 0;
      places[j] = {static_cast<Index>(at), shared};
      if (shared && !countsAt(j).fitSingle()) wide = true;
      at += std::size_t{shared};
      size += std::size_t{!shared};
    }
    sizes[tile] = size;
  });

  GraphShape shape;
  shape.itemCount = std::max(large.itemCount, small.itemCount);
  shape.clusterCount = std::max(large.clusterCount, small.clusterCount);
  shape.contextCount = large.contextCount;
  shape.weighted = !large.weight.empty() || !small.weight.empty();
  shape.wide = wide;
  shape.timed = !large.time.empty();
  GraphData merged(shape, offsetsOf(sizes));
  forEachTile(job, large.tiles, [&](std::size_t at, std::size_t end, std::size_t tile) {
    std::size_t record = merged.tiles[tile];
    for (std::size_t j = small.tiles[tile]; j < small.tiles[tile + 1]; ++j) {
      job.checkCancelledAt(j);
      copyRecords(large, at, places[j].position, merged, record);
      record += places[j].position - at;
      at = places[j].position + std::size_t{places[j].shared};
      merged.copyKey(record, small, j);
      merged.setCounts(record++, countsAt(j));
    }
    copyRecords(large, at, end, merged, record);
  });
  return merged;
}

}  // namespace care
