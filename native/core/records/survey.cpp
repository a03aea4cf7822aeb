// Counts each item's results, and finds the connected components.
#include "core/api/records.h"
#include "core/records/item_sums.h"
#include "core/runtime/union_find.h"

namespace care {
namespace {

double tallyRecords(const Graph& graph, std::size_t begin, std::size_t end, double* sums) {
  const Index* first = graph.first.data();
  const Index* second = graph.second.data();
  double comparisons = 0;
  forInterleaved(end - begin, [&](std::size_t offset) {
    const std::size_t record = begin + offset;
    const double won = graph.wins[record], lost = graph.total[record] - won;
    addPair(sums, first[record], ValuePair{won, lost});
    addPair(sums, second[record], ValuePair{lost, won});
    comparisons += graph.total[record];
  });
  return comparisons;
}

std::size_t countPairs(const Graph& graph, std::size_t begin, std::size_t end) {
  const Index* first = graph.first.data();
  const Index* second = graph.second.data();
  Index pairs = Index{graph.startsPair(begin)};
  for (std::size_t k = begin + 1; k < end; ++k) {
    pairs += Index{((first[k] ^ first[k - 1]) | (second[k] ^ second[k - 1])) != 0};
  }
  return pairs;
}

void tallyResults(const Job& job, const Graph& graph, Survey& result) {
  Buffer<double> sums(2 * graph.itemCount, 0.0);
  PerTile<double> comparisons{};
  std::atomic<std::size_t> pairCount{0};
  sumOverRecords(job, graph.tiles, graph.itemCount, 2, sums.data(),
                 [&](auto begin, auto end, auto part, double* own) {
                   comparisons[part] += tallyRecords(graph, begin, end, own);
                   pairCount += countPairs(graph, begin, end);
                 });
  result.wins.resize(graph.itemCount);
  result.losses.resize(graph.itemCount);
  for (std::size_t item = 0; item < graph.itemCount; ++item) {
    result.wins[item] = sums[2 * item];
    result.losses[item] = sums[2 * item + 1];
  }
  result.comparisonCount = std::accumulate(comparisons.begin(), comparisons.end(), 0.0);
  result.pairCount = pairCount;
}

// An entrant wins the share of the others that it beat, a tie counting half.
void tallyRankings(const Job& job, const Rankings& rankings, Survey& result) {
  for (std::size_t ranking = 0; ranking < rankings.size(); ++ranking) {
    job.checkCancelled();
    const double count = rankings.count[ranking];
    const std::size_t length = rankings.lengthOf(ranking);
    rankings.forEachPlace(ranking, [&](const Place& place) {
      const std::size_t halves = place.stages > 0 ? 2 * length - place.begin - place.end - 1 : 0;
      const double won =
          count * (static_cast<double>(halves) / static_cast<double>(2 * length - 2));
      for (std::size_t k = place.begin; k < place.end; ++k) {
        result.wins[rankings.itemsOf(ranking)[k]] += won;
        result.losses[rankings.itemsOf(ranking)[k]] += count - won;
      }
    });
    result.comparisonCount += count;
  }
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
  for (std::size_t ranking = 0; ranking < graph.rankings.size() && setCount > 1; ++ranking) {
    job.checkCancelled();
    const Index* items = graph.rankings.itemsOf(ranking);
    for (std::size_t k = 1; k < graph.rankings.lengthOf(ranking); ++k) {
      if (sets.join(items[0], items[k])) --setCount;
    }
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
  tallyRankings(job, checked.rankings, result);
  findComponents(job, checked, result);
  return result;
}

}  // namespace care
