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
  TileOffsets oneTile{};
  std::fill(oneTile.begin() + 1, oneTile.end(),
            graph.size() + rankings.items.size() - rankings.size());
  require(oneTile.back() <= kMaxRecords, "the graph is too large");
  GraphShape shape{graph.itemCount, 0, graph.contextCount};
  shape.weighted = graph.isWeighted();
  shape.wide = true;
  GraphData links(shape, oneTile);
  std::fill(links.context.begin(), links.context.end(), 0.0);
  std::size_t next = 0;
  for (; next < graph.size(); ++next) {
    job.checkCancelledAt(next);
    links.copyKey(next, graph, next);
    links.setCounts(next, graph.counts(next));
  }
  for (std::size_t ranking = 0; ranking < rankings.size(); ++ranking) {
    job.checkCancelled();
    const double count = rankings.count[ranking];
    std::size_t ahead = rankings.offsets[ranking];
    for (std::size_t entry = ahead + 1; entry < rankings.offsets[ranking + 1]; ++entry, ++next) {
      const double y = rankings.places[entry] == rankings.places[ahead] ? 0.5 : 1;
      links.first[next] = rankings.items[ahead];
      links.second[next] = rankings.items[entry];
      links.setCounts(next, {count, count * y, count * y * y});
      if (shape.weighted) links.weight[next] = rankings.weightOf(ranking);
      if (rankings.places[entry] != kUnplaced) ahead = entry;
    }
  }
  return links;
}

}  // namespace care
