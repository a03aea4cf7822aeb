// The Plackett–Luce likelihood of a graph's rankings. A ranking is the unit of noise.
#pragma once

#include "core/model/ladders.h"
#include "core/model/pairs.h"

namespace care {

// Where to keep values for each entry; either may be null. Under kResidual a weight is the entry's
// slope, and under kObserved its part of the ranking's column. Otherwise it is its rung's.
struct EntryValues {
  double* shares = nullptr;
  double* weights = nullptr;
};

// Adds to an evaluation. kFirth needs `resistance`, the inverse of the whole Hessian's diagonal.
void addRankings(const Job& job, const Graph& graph, const Point& point, RecordWeight kind,
                 EntryValues kept, Evaluation& evaluation, Span<double> resistance = {});

// The largest difference between two scores of one ranking.
double largestRange(const Job& job, const Rankings& rankings, Span<double> scores);

// Where `addRankings` makes the ladders the rankings' Hessian, or their gradient's expected
// variance.
inline EntryValues entriesOf(const Graph& graph, Ladders& ladders) {
  ladders.shares.resize(graph.rankings.items.size());
  ladders.weights.resize(ladders.shares.size());
  return {ladders.shares.data(), ladders.weights.data()};
}

}  // namespace care
