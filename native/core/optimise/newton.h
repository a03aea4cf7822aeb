// Newton's method for an objective that itself shifts from step to step, and so gives no
// line search anything to measure.
#pragma once

#include "core/api/fit.h"
#include "core/linalg/iterative.h"
#include "core/model/likelihood.h"

namespace care {

// Whether an optimiser is done. If so, the summary says why.
inline bool hasStopped(SolverSummary& summary, const SolverOptions& options) {
  if (!std::isfinite(summary.objective) || std::isnan(summary.kktResidual)) {
    summary.stop = Stop::kNotFinite;
  } else if (summary.kktResidual <= options.tolerance) {
    summary.stop = Stop::kConverged;
  } else {
    summary.stop = Stop::kIterationLimit;
    return summary.iterations >= options.maxIterations;
  }
  return true;
}

// The share of a step that moves no margin too far.
inline double safeShare(const Job& job, const Graph& graph, const Point& step) {
  // Newton's method on a logistic curve overshoots for ever if margins move by much more.
  constexpr double kLongestMove = 2;
  const auto isShort = [](double move) { return std::fabs(move) <= kLongestMove / 2; };
  if (step.gamma.empty() && std::all_of(step.scores.begin(), step.scores.end(), isShort)) return 1;
  return std::min(1.0, kLongestMove / largestMove(job, graph, step));
}

// An objective near a point, until it is linearised at the next.
struct Linearisation {
  double objective = 0;
  Buffer<double> gradient;
  const Solvable& hessian;
};

// Moves the unknowns from a start to the minimum, and calls linearise() last there. pointOf(vector)
// is what the likelihood sees of the unknowns, which is linear in them.
template <class PointOf, class Linearise>
SolverSummary minimise(const Job& job, const Graph& graph, const SolverOptions& options,
                       Buffer<double>& unknowns, const PointOf& pointOf,
                       const Linearise& linearise) {
  // The objective lags a step behind, so a finer solve would not speed things up.
  constexpr double kStepTolerance = 0.01;
  const double scale = residualScale(job, graph);
  Conditioning conditioning;
  for (SolverSummary summary;; ++summary.iterations) {
    Linearisation local = linearise();
    summary.objective = local.objective;
    summary.kktResidual = local.hessian.standardised(job, local.gradient) * scale;
    if (hasStopped(summary, options)) return summary;

    // A solve that falls short still gives a step, and the next residual judges it.
    Buffer<double>& step = local.gradient;
    solveWhole(job, local.hessian, conditioning, kStepTolerance, step);
    const double share = safeShare(job, graph, pointOf(step));
    addScaled(unknowns.data(), -share, step.data(), unknowns.size());
  }
}

}  // namespace care
