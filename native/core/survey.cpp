#include "core/survey.h"

#include "core/union_find.h"

namespace care {
namespace {

void tallyResults(const Job& job, const Graph& graph, Survey& result) {
  result.wins.assign(graph.itemCount, 0);
  result.losses.assign(graph.itemCount, 0);
  double* wins = result.wins.data();
  double* losses = result.losses.data();
  PerTile<double> comparisons{};
  std::atomic<std::size_t> pairCount{0};
  sweep(job, graph.tiles, [&](std::size_t record, std::size_t end, std::size_t tile) {
    std::size_t pairs = 0;
    double total = 0;
    Index last = graph.startsPair(record) ? kNone : graph.second[record];
    for (; record < end; last = kNone) {
      const Index first = graph.first[record];
      double firstWins = 0, firstLosses = 0;
      for (; record < end && graph.first[record] == first; ++record) {
        const Index second = graph.second[record];
        const double won = graph.wins[record], lost = graph.total[record] - won;
        firstWins += won;
        firstLosses += lost;
        wins[second] += lost;
        losses[second] += won;
        pairs += std::size_t{std::exchange(last, second) != second};
      }
      wins[first] += firstWins;
      losses[first] += firstLosses;
      total += firstWins + firstLosses;
    }
    comparisons[tile] += total;
    pairCount += pairs;
  });
  result.comparisonCount = std::accumulate(comparisons.begin(), comparisons.end(), 0.0);
  result.pairCount = pairCount;
}

void findComponents(const Job& job, const Graph& graph, Survey& result) {
  const auto compared = [&](Index item) { return result.wins[item] + result.losses[item] > 0; };
  std::size_t setCount = 0;
  for (Index item = 0; item < graph.itemCount; ++item) setCount += std::size_t{compared(item)};
  // Most graphs are connected long before their last record.
  UnionFind sets(graph.itemCount);
  for (std::size_t record = 0; record < graph.size() && setCount > 1; ++record) {
    job.checkCancelledAt(record);
    if (sets.join(graph.first[record], graph.second[record])) --setCount;
  }
  result.component.assign(graph.itemCount, -1);
  for (Index item = 0; item < graph.itemCount; ++item) {
    if (!compared(item)) continue;
    const Index root = sets.find(item);
    result.component[item] =
        root == item ? static_cast<std::int32_t>(result.componentCount++) : result.component[root];
  }
}

}  // namespace

Survey survey(const Job& job, const Graph& graph) {
  const Graph checked = checkedGraph(job, graph);
  Survey result;
  tallyResults(job, checked, result);
  findComponents(job, checked, result);
  return result;
}

}  // namespace care
