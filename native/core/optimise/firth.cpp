#include "core/optimise/firth.h"

#include <cmath>
#include <numeric>

#include "core/linalg/conjugate_gradients.h"

namespace care {
namespace {

// Newton's method on a logistic curve overshoots for ever if margins move by much more.
constexpr double kLongestMove = 2;
// The correction lags a step behind, so a finer solve would not speed things up.
constexpr double kStepTolerance = 0.01;

// Replaces each record's curvature h by its share of the pair's c = min(1, h·(1/D_i + 1/D_j)),
// times the pair's mean weight.
void findPseudoCounts(const Job& job, const Graph& graph, Buffer<double> diagonal,
                      double* weights) {
  for (double& value : diagonal) value = value > 0 ? 1 / value : 0;
  const bool oneRecordPerPair =
      graph.weight.empty() && graph.cluster.empty() && graph.context.empty();
  forEachTile(job, graph.tiles, [&](std::size_t begin, std::size_t end, std::size_t) {
    for (std::size_t stop = begin + 1; begin < end; begin = stop++) {
      const double resistance = diagonal[graph.first[begin]] + diagonal[graph.second[begin]];
      if (oneRecordPerPair) {
        weights[begin] = std::min(1.0, weights[begin] * resistance);
        continue;
      }
      while (stop < end && !graph.startsPair(stop)) ++stop;
      double curvature = 0, total = 0, weighted = 0;
      for (std::size_t record = begin; record < stop; ++record) {
        curvature += weights[record];
        total += graph.total[record];
        weighted += graph.weightOf(record) * graph.total[record];
      }
      const double scale = std::min(1 / curvature, resistance) * weighted / total;
      for (std::size_t record = begin; record < stop; ++record) weights[record] *= scale;
    }
  });
}

double residualOf(const NewtonSystem& newton, Span<double> gradient) {
  const std::size_t n = newton.diagonal.size(), q = gradient.size() - n;
  double worst = 0;
  for (std::size_t k = 0; k < q; ++k) {
    worst += gradient[n + k] * dot(newton.cornerInverse.row(k), gradient.data() + n, q);
  }
  for (std::size_t item = 0; item < n; ++item) {
    if (newton.diagonal[item] == 0) continue;
    worst = std::max(worst, gradient[item] * gradient[item] / newton.diagonal[item]);
  }
  return std::sqrt(std::max(worst, 0.0));
}

}  // namespace

FirthFit fitFirth(const Job& job, const FirthRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  const std::size_t n = graph.itemCount, q = graph.contextCount;
  const double scale = residualScale(job, graph);
  Buffer<Index> everyItem(n);
  std::iota(everyItem.begin(), everyItem.end(), Index{0});
  FirthFit fit{Buffer<double>(n, 0.0), Buffer<double>(q, 0.0)};
  if (request.start) {
    checkPoint(graph, *request.start);
    fit = {request.start->scores.copy(), request.start->gamma.copy()};
  }
  Hessian hessian;
  hessian.weights.resize(graph.size());
  double* weights = hessian.weights.data();
  Conditioning conditioning;

  for (;; ++fit.iterations) {
    const Point point{fit.scores, fit.gamma};
    findPseudoCounts(job, graph,
                     evaluate(job, graph, point, RecordWeight::kCurvature, weights).diagonal,
                     weights);
    Evaluation corrected = evaluate(job, graph, point, RecordWeight::kFirth, weights);
    hessian.diagonal = std::move(corrected.diagonal);
    completeHessian(job, graph, {nullptr, n, 0, 0}, hessian);
    const NewtonSystem newton(job, graph, hessian, 0);
    fit.converged = residualOf(newton, corrected.gradient) * scale <= request.options.tolerance;
    if (fit.converged || fit.iterations == request.options.maxIterations) return fit;

    ReducedSystem system(job, newton, everyItem, kLeastDamping);
    const LinearSolve step =
        solveWhole(job, system, conditioning, corrected.gradient, kStepTolerance);
    const Point move{{step.solution.data(), n}, {step.solution.data() + n, q}};
    const bool surelyShort =
        q == 0 && std::all_of(move.scores.begin(), move.scores.end(),
                              [](double x) { return std::fabs(x) <= kLongestMove / 2; });
    const double length = surelyShort ? 0 : largestMargin(job, graph, move);
    const double share = length > kLongestMove ? kLongestMove / length : 1;
    addScaled(fit.scores.data(), -share, move.scores.data(), n);
    addScaled(fit.gamma.data(), -share, move.gamma.data(), q);
  }
}

}  // namespace care
