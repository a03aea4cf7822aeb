#include "core/optimise/fit.h"

#include <cmath>
#include <numeric>

namespace care {
namespace {

void checkRequest(const FitRequest& request) {
  const std::size_t n = request.graph.itemCount;
  require(request.covariates.rows == n, "covariates needs a row for each item");
  require(request.lambdas.size() == request.taus.size(), "lambdas and taus differ in length");
  for (std::size_t k = 0; k < request.lambdas.size(); ++k) {
    require(request.lambdas[k] >= 0 && request.taus[k] >= 0 && std::isfinite(request.taus[k]),
            "a penalty is out of range");
  }
  const std::size_t b = request.covariates.columns + request.graph.contextCount;
  require(request.startAlpha.empty() ||
              (request.startAlpha.size() == n && request.startCoefficients.size() == b),
          "the start has the wrong length");
  require(!request.free || isIncreasingBelow(*request.free, n), "free is out of order or range");
}

Parameters startOf(const FitRequest& request, Span<Index> candidates) {
  Parameters start{Buffer<double>(request.graph.itemCount, 0.0),
                   Buffer<double>(request.covariates.columns + request.graph.contextCount, 0.0)};
  if (request.startAlpha.empty()) return start;
  for (const Index item : candidates) start.alpha[item] = request.startAlpha[item];
  start.coefficients = request.startCoefficients.copy();
  return start;
}

}  // namespace

std::vector<FitStep> fit(Job& job, const FitRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  checkRequest(request);
  job.expectSteps(request.lambdas.size());
  Buffer<Index> everyItem(request.free ? 0 : graph.itemCount);
  std::iota(everyItem.begin(), everyItem.end(), Index{0});
  const Span<Index> candidates = request.free.value_or(everyItem);

  std::optional<Split> parts;
  if (request.holdOut) parts = split(job, graph, *request.holdOut);
  const Graph training = parts ? parts->training.view() : graph;
  const double heldOutWeight = parts ? totalsOf(job, parts->heldOut.view()).weight : 0;

  ProximalNewton solver(job, training, request.covariates, candidates,
                        startOf(request, candidates));
  std::vector<FitStep> steps;
  for (std::size_t k = 0; k < request.lambdas.size(); ++k) {
    const SolverSummary summary =
        solver.solve(request.lambdas[k], request.taus[k], request.options);
    const double heldOutLoss = parts ? evaluate(job, parts->heldOut.view(), solver.point(),
                                                RecordWeight::kCurvature, nullptr)
                                           .loss
                                     : 0;
    steps.push_back({solver.parameters(), summary, heldOutLoss, heldOutWeight});
    job.finishStep();
  }
  return steps;
}

}  // namespace care
