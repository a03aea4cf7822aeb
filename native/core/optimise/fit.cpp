#include "core/optimise/proximal_newton.h"
#include "core/records/hold_out.h"

namespace care {
namespace {

void checkRequest(const FitRequest& request) {
  const std::size_t n = request.graph.itemCount;
  require(!request.lambdas.empty() && request.lambdas.size() == request.taus.size(),
          "lambdas or taus has the wrong length");
  for (std::size_t k = 0; k < request.lambdas.size(); ++k) {
    require(request.lambdas[k] >= 0, "a lambda is out of range");
    checkPenalty({request.taus[k], request.ridge}, request.covariates, n);
  }
  const std::size_t b = request.covariates.columns + request.graph.contextCount;
  require(request.start.alpha.empty() ||
              (request.start.alpha.size() == n && request.start.coefficients.size() == b),
          "the start has the wrong length");
  require(!request.free || isIncreasingBelow(*request.free, n), "free is out of order or range");
}

Parameters startOf(const FitRequest& request, Span<Index> candidates) {
  Parameters start{Buffer<double>(request.graph.itemCount, 0.0),
                   Buffer<double>(request.covariates.columns + request.graph.contextCount, 0.0)};
  if (request.start.alpha.empty()) return start;
  for (const Index node : candidates) start.alpha[node] = request.start.alpha[node];
  start.coefficients = request.start.coefficients.copy();
  return start;
}

}  // namespace

std::vector<FitStep> fit(Job& job, const FitRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  checkRequest(request);
  job.expectSteps(request.lambdas.size());
  const Buffer<Index> everyNode = sequence(request.free ? 0 : graph.itemCount);
  const Span<Index> candidates = request.free.value_or(everyNode);

  std::optional<Split> parts;
  if (request.holdOut) parts = split(job, graph, *request.holdOut);
  const Graph training = parts ? parts->training.view() : graph;
  const double heldOutWeight = parts ? totalsOf(job, parts->heldOut.view()).weight : 0;

  ProximalNewton solver(job, training, request.covariates, candidates,
                        startOf(request, candidates));
  std::vector<FitStep> steps;
  for (std::size_t k = 0; k < request.lambdas.size(); ++k) {
    FitStep step =
        solver.solve(request.lambdas[k], {request.taus[k], request.ridge}, request.options);
    if (parts) step.heldOutLoss = evaluate(job, parts->heldOut.view(), solver.point()).loss;
    step.heldOutWeight = heldOutWeight;
    steps.push_back(std::move(step));
    job.finishStep();
  }
  return steps;
}

}  // namespace care
