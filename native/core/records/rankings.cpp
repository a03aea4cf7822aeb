#include "core/records/rankings.h"

#include <numeric>

#include "core/records/item_sums.h"

namespace care {
namespace {

// The first ranking that starts at or after an entry.
std::size_t rankingAt(Span<Index> offsets, std::size_t entry) {
  return static_cast<std::size_t>(std::lower_bound(offsets.begin(), offsets.end() - 1, entry) -
                                  offsets.begin());
}

template <class Body>
void forRunsBetween(const Job& job, Span<Index> offsets, std::size_t from, std::size_t to,
                    const Body& body) {
  for (std::size_t entry = from; entry < to; entry += kSliceLength) {
    job.checkCancelled();
    body(rankingAt(offsets, entry), rankingAt(offsets, std::min(to, entry + kSliceLength)));
  }
}

// A copy of a graph's records, to which those that stand for its rankings are added.
class Extension {
 public:
  Extension(const Job& job, const Graph& graph, std::size_t added)
      : rankings_(graph.rankings), data_(shapeOf(graph), oneTile(graph.size() + added)) {
    for (; next_ < graph.size(); ++next_) {
      job.checkCancelledAt(next_);
      data_.copyKey(next_, graph, next_);
      data_.setCounts(next_, graph.counts(next_));
    }
    std::fill(data_.context.data() + graph.context.size(),
              data_.context.data() + data_.context.size(), 0.0);
  }

  void add(std::size_t ranking, Index first, Index second, double outcome) {
    const double count = rankings_.count[ranking];
    data_.first[next_] = first;
    data_.second[next_] = second;
    data_.setCounts(next_, {count, count * outcome, count * outcome * outcome});
    if (!data_.weight.empty()) data_.weight[next_] = rankings_.weightOf(ranking);
    if (!data_.cluster.empty()) data_.cluster[next_] = rankings_.cluster[ranking];
    if (!data_.time.empty()) data_.time[next_] = rankings_.time[ranking];
    ++next_;
  }

  GraphData finish() { return std::move(data_); }

 private:
  static GraphShape shapeOf(const Graph& graph) {
    GraphShape shape{graph.itemCount, graph.clusterCount, graph.contextCount};
    shape.weighted = graph.isWeighted();
    shape.wide = true;
    shape.timed = !graph.rankings.time.empty() && graph.time.size() == graph.size();
    return shape;
  }

  static TileOffsets oneTile(std::size_t size) {
    require(size <= kMaxRecords, "the graph is too large");
    TileOffsets tiles{};
    std::fill(tiles.begin() + 1, tiles.end(), size);
    return tiles;
  }

  const Rankings& rankings_;
  GraphData data_;
  std::size_t next_ = 0;
};

}  // namespace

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

void forRankingRuns(const Job& job, Span<Index> offsets,
                    const std::function<void(std::size_t, std::size_t)>& body) {
  if (!offsets.empty()) forRunsBetween(job, offsets, 0, offsets[offsets.size() - 1], body);
}

double sumOverRankings(const Job& job, Span<Index> offsets, std::size_t length, double* sums,
                       const RankingSum& body) {
  const std::size_t entries = offsets.empty() ? 0 : offsets[offsets.size() - 1];
  const std::size_t parts =
      std::min({kMostParts, entries / kParallelWork * 2, entries / (4 * length + 1) * 2});
  const auto sumBetween = [&](std::size_t from, std::size_t to, double* own) {
    double total = 0;
    forRunsBetween(job, offsets, from, to,
                   [&](std::size_t begin, std::size_t end) { total += body(begin, end, own); });
    return total;
  };
  if (parts == 0) return sumBetween(0, entries, sums);

  std::array<double, kMostParts> totals{};
  sumInParts(job, parts, length, sums, [&](std::size_t part, double* own) {
    totals[part] = sumBetween(entries * part / parts, entries * (part + 1) / parts, own);
  });
  return std::accumulate(totals.begin(), totals.end(), 0.0);
}

GraphData withLinks(const Job& job, const Graph& graph) {
  const Rankings& rankings = graph.rankings;
  Extension links(job, graph, rankings.items.size() - rankings.size());
  for (std::size_t ranking = 0; ranking < rankings.size(); ++ranking) {
    job.checkCancelled();
    std::size_t ahead = rankings.offsets[ranking];
    for (std::size_t entry = ahead + 1; entry < rankings.offsets[ranking + 1]; ++entry) {
      const bool isTie = rankings.places[entry] == rankings.places[ahead];
      links.add(ranking, rankings.items[ahead], rankings.items[entry], isTie ? 0.5 : 1);
      if (rankings.places[entry] != kUnplaced) ahead = entry;
    }
  }
  return links.finish();
}

Buffer<Index> searchLinks(const Job& job, const Graph& graph, std::size_t entries,
                          const std::function<Buffer<Index>(const Graph&)>& search) {
  const Rankings& all = graph.rankings;
  if (all.empty()) return search(graph);
  if (2 * entries < all.items.size()) {
    Graph head = graph;
    const std::size_t size = rankingAt(all.offsets, entries);
    head.rankings.count = {all.count.data(), size};
    head.rankings.items = {all.items.data(), all.offsets[size]};
    if (search(withLinks(job, head).view()).empty()) return {};
  }
  return search(withLinks(job, graph).view());
}

GraphData withEntries(const Job& job, const Graph& graph) {
  const Rankings& rankings = graph.rankings;
  Extension entries(job, graph, rankings.items.size());
  for (std::size_t ranking = 0; ranking < rankings.size(); ++ranking) {
    job.checkCancelled();
    for (const Index item : Span(rankings.itemsOf(ranking), rankings.lengthOf(ranking))) {
      entries.add(ranking, item, item, 1);
    }
  }
  return entries.finish();
}

RankingData recounted(const Job& job, const Rankings& rankings, Span<double> counts) {
  std::size_t size = 0, entries = 0;
  for (std::size_t ranking = 0; ranking < rankings.size(); ++ranking) {
    size += std::size_t{counts[ranking] > 0};
    entries += std::size_t{counts[ranking] > 0} * rankings.lengthOf(ranking);
  }
  RankingData kept;
  if (size == 0) return kept;
  kept.offsets.assign(size + 1, 0);
  kept.items.resize(entries);
  kept.places.resize(entries);
  kept.count.resize(size);
  kept.weight.resize(rankings.weight.empty() ? 0 : size);
  Index at = 0;
  for (std::size_t ranking = 0, next = 0; ranking < rankings.size(); ++ranking) {
    job.checkCancelledAt(ranking);
    if (!(counts[ranking] > 0)) continue;
    for (Index entry = rankings.offsets[ranking]; entry < rankings.offsets[ranking + 1]; ++entry) {
      kept.items[at] = rankings.items[entry];
      kept.places[at] = rankings.places[entry];
      ++at;
    }
    kept.count[next] = counts[ranking];
    if (!kept.weight.empty()) kept.weight[next] = rankings.weight[ranking];
    ++next;
    kept.offsets[next] = at;
  }
  return kept;
}

}  // namespace care
