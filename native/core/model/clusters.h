// The gradient's variance where rows of one cluster depend on each other (Liang and Zeger, 1986).
#pragma once

#include <memory>

#include "core/model/pairs.h"

namespace care {

// InformationKind::kClustered, as one sparse column for each cluster. It fills in `evaluation`.
std::unique_ptr<Term> clusterTerm(const Job& job, const Graph& graph, const Point& point,
                                  std::size_t minClusters, Evaluation& evaluation);

}  // namespace care
