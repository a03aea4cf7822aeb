// Newton's method for free scores, where the objective itself shifts from step to step and so gives
// no line search anything to measure.
#pragma once

#include <functional>

#include "core/api/fit.h"
#include "core/model/prior.h"

namespace care {

// Whether an optimiser is done. If so, the summary now says why.
bool hasStopped(SolverSummary& summary, const SolverOptions& options);

// The objective near a point, over the nodes and then the coefficients, of which γ are the last.
struct Linearisation {
  double objective = 0;
  Buffer<double> gradient;
  BorderedMatrix hessian;
  // Is shown the inverse of the Hessian's blocks on single items, once that has been made.
  std::function<void(const ChainInverse&)> onPrepared = nullptr;
};

ScoreFit fitScores(const Job& job, const Graph& graph, const Point& start,
                   const SolverOptions& options,
                   const std::function<Linearisation(const Point&)>& linearise);

}  // namespace care
