#include "core/optimise/newton.h"

#include "core/linalg/iterative.h"
#include "core/linalg/product.h"

namespace care {
namespace {

// Newton's method on a logistic curve overshoots for ever if margins move by much more.
constexpr double kLongestMove = 2;
// The objective lags a step behind, so a finer solve would not speed things up.
constexpr double kStepTolerance = 0.01;

// The largest gradient of a node, or that of the coefficients together, over its curvature's root.
double residualOf(const Job& job, const SchurComplement& matrix, const Linearisation& local) {
  const double* side = local.gradient.data() + local.hessian.diagonal.size();
  const Buffer<double> step = times(local.hessian.cornerInverse.view(), side);
  double worst = dot(side, step.data(), step.size());
  Buffer<double> scaled(matrix.size());
  matrix.cheapPreconditioner().apply(job, local.gradient.data(), scaled.data());
  for (std::size_t node = 0; node < scaled.size(); ++node) {
    worst = std::max(worst, std::fabs(local.gradient[node] * scaled[node]));
  }
  return std::sqrt(std::max(worst, 0.0));
}

// The share of a step that moves no margin too far.
double safeShare(const Job& job, const Graph& graph, const Point& step) {
  const auto isShort = [](double move) { return std::fabs(move) <= kLongestMove / 2; };
  if (step.gamma.empty() && std::all_of(step.scores.begin(), step.scores.end(), isShort)) return 1;
  return std::min(1.0, kLongestMove / largestMove(job, graph, step));
}

}  // namespace

bool hasStopped(SolverSummary& summary, const SolverOptions& options) {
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

ScoreFit fitScores(const Job& job, const Graph& graph, const Point& start,
                   const SolverOptions& options,
                   const std::function<Linearisation(const Point&)>& linearise) {
  checkPoint(graph, start);
  const std::size_t n = graph.itemCount, q = graph.contextCount;
  const double scale = residualScale(job, graph);
  const Buffer<Index> everyNode = sequence(n);
  Conditioning conditioning;
  ScoreFit fit{start.scores.copy(), start.gamma.copy(), {}};
  for (;; ++fit.summary.iterations) {
    Linearisation local = linearise({fit.scores, fit.gamma});
    const SchurComplement matrix(job, local.hessian, everyNode, kLeastDamping);
    if (local.onPrepared) local.onPrepared(matrix.cheapPreconditioner());
    fit.summary.objective = local.objective;
    fit.summary.kktResidual = residualOf(job, matrix, local) * scale;
    if (hasStopped(fit.summary, options)) return fit;

    // A solve that falls short still gives a step, and the next residual judges it.
    Buffer<double>& solution = local.gradient;
    solveWhole(job, matrix, conditioning, kStepTolerance, solution);
    const Point step{{solution.data(), n}, {solution.data() + solution.size() - q, q}};
    const double share = safeShare(job, graph, step);
    addScaled(fit.scores.data(), -share, step.scores.data(), n);
    addScaled(fit.gamma.data(), -share, step.gamma.data(), q);
  }
}

}  // namespace care
