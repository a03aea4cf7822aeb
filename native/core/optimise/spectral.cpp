// Luce spectral ranking (Maystre and Grossglauser, 2015), which for pairs is a form of Rank
// Centrality (Negahban, Oh and Shah, 2017). In a stage among m entrants, the chain moves from each
// loser to the winner at the rate 1/m.
#include <cmath>
#include <numeric>

#include "core/api/fit.h"
#include "core/records/item_sums.h"

namespace care {
namespace {

// The share of the way to balance that a step goes. The whole way would swing for ever between two
// sides that meet only each other.
constexpr double kStepShare = 0.8;

// Adds each entrant's flow in, and its rate out.
void addRanking(const Rankings& rankings, std::size_t ranking, const double* mass,
                Buffer<double>& behind, double* sums) {
  const Index* items = rankings.itemsOf(ranking);
  const std::size_t length = rankings.lengthOf(ranking);
  behind.resize(length);
  behind[length - 1] = 0;
  for (std::size_t k = length - 1; k > 0; --k) behind[k - 1] = behind[k] + mass[items[k]];
  const double total = rankings.weightOf(ranking) * rankings.count[ranking];
  double lost = 0;
  rankings.forEachPlace(ranking, [&](const Place& place) {
    const double rate = total / static_cast<double>(length - place.begin);
    const double out = lost + rate * (place.stages - place.wins);
    double tiedAhead = 0;
    for (std::size_t k = place.begin; k < place.end; ++k) {
      addPair(sums, items[k], ValuePair{rate * place.wins * (tiedAhead + behind[k]), out});
      tiedAhead += mass[items[k]];
    }
    lost += rate * place.stages;
  });
}

// For each item, the flow in and then the rate out.
Buffer<double> flowsAt(const Job& job, const Graph& graph, const Buffer<double>& mass) {
  Buffer<double> sums(2 * graph.itemCount, 0.0);
  sumOverRecords(job, graph.tiles, graph.itemCount, 2, sums.data(),
                 [&](auto begin, auto end, auto /*part*/, double* own) {
                   for (std::size_t record = begin; record < end; ++record) {
                     const Index first = graph.first[record], second = graph.second[record];
                     const double rate = graph.weightOf(record) / 2;
                     const double won = rate * graph.wins[record];
                     const double lost = rate * (graph.total[record] - graph.wins[record]);
                     addPair(own, first, ValuePair{won * mass[second], lost});
                     addPair(own, second, ValuePair{lost * mass[first], won});
                   }
                 });
  sumOverRankings(job, graph.rankings.offsets, sums.size(), sums.data(),
                  [&](std::size_t begin, std::size_t end, double* own) {
                    Buffer<double> behind;
                    for (std::size_t ranking = begin; ranking < end; ++ranking) {
                      addRanking(graph.rankings, ranking, mass.data(), behind, own);
                    }
                    return 0.0;
                  });
  return sums;
}

}  // namespace

Stationary stationary(const Job& job, const StationaryRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  require(isIncreasingBelow(request.items, graph.itemCount) && request.restart >= 0,
          "the items or the restart are out of range");
  Stationary result{Buffer<double>(graph.itemCount, 0.0), Stop::kIterationLimit};
  Buffer<double>& mass = result.mass;
  for (const Index item : request.items) mass[item] = 1;
  for (std::size_t step = 0; step < request.options.maxIterations; ++step) {
    job.checkCancelled();
    const Buffer<double> flows = flowsAt(job, graph, mass);
    const double mean =
        std::accumulate(mass.begin(), mass.end(), 0.0) / static_cast<double>(request.items.size());
    double imbalance = 0;
    for (const Index item : request.items) {
      const double balanced =
          (flows[2 * item] + request.restart * mean) / (flows[2 * item + 1] + request.restart);
      imbalance = std::max(imbalance, std::fabs(balanced / mass[item] - 1));
      mass[item] += kStepShare * (balanced - mass[item]);
      if (!std::isnormal(mass[item])) return {{}, Stop::kNotFinite};
    }
    if (imbalance <= request.options.tolerance) return {std::move(mass), Stop::kConverged};
  }
  return result;
}

}  // namespace care
