// The gradient's variance where rows of one cluster depend on each other (Liang and Zeger, 1986).
#pragma once

#include <memory>

#include "core/model/pairs.h"

namespace care {

// InformationKind::kObserved for the rankings, each of which is a cluster of its own. It adds to
// `evaluation`.
std::unique_ptr<Term> observedRankings(const Job& job, const Graph& graph, const Point& point,
                                       Evaluation& evaluation);

// InformationKind::kClustered, with one sparse column for each cluster. It fills in `evaluation`.
std::vector<std::unique_ptr<Term>> clusterTerms(const Job& job, const Graph& graph,
                                                const Point& point, std::size_t minClusters,
                                                Evaluation& evaluation);

}  // namespace care
