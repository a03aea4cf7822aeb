#include <map>

#include "check.h"
#include "core/api/fit.h"
#include "fixture.h"

namespace care::test {
namespace {

const Vector& betaRidge() {
  static const Vector ridge{0.01, 0, 2};
  return ridge;
}

FitRequest requestFor(const Problem& problem, const Vector& lambdas, const Vector& taus) {
  FitRequest request;
  request.graph = problem.graph();
  request.covariates = problem.covariates.view();
  request.lambdas = lambdas;
  request.taus = taus;
  request.ridge = betaRidge();
  request.options.tolerance = 1e-8;
  return request;
}

Vector placeOf(const Problem& problem, const Parameters& parameters) {
  const auto& [alpha, coefficients] = parameters;
  const std::size_t d = problem.covariates.columns;
  Vector place(alpha.begin(), alpha.end());
  for (std::size_t at = 0; at < alpha.size() * d; ++at) {
    place[at / d] += problem.covariates.values[at] * coefficients[at % d];
  }
  place.insert(place.end(), coefficients.data() + d, coefficients.data() + coefficients.size());
  return place;
}

// The problem is convex, so the conditions of Karush, Kuhn and Tucker prove a minimum.
void checkOptimal(const Problem& problem, const Table& table, const FitStep& step, double lambda,
                  double tau, Index freeStep = 1) {
  const auto& [alpha, coefficients] = step.parameters;
  const std::size_t n = alpha.size(), d = problem.covariates.columns;
  const Vector place = placeOf(problem, step.parameters), gradient = plainGradient(table, place);
  double objective = plainLoss(table, place), worst = 0, largest = 0;
  for (std::size_t item = 0; item < n; ++item) {
    const double slope = gradient[item] + tau * alpha[item];
    largest = std::max(largest, std::fabs(gradient[item]));
    if (item % freeStep != 0) {
      CHECK(alpha[item] == 0);
    } else if (alpha[item] == 0) {
      worst = std::max(worst, std::fabs(slope) - lambda);
    } else {
      worst = std::max(worst, std::fabs(slope + std::copysign(lambda, alpha[item])));
      objective += lambda * std::fabs(alpha[item]) + tau / 2 * alpha[item] * alpha[item];
    }
  }
  for (std::size_t k = 0; k < coefficients.size(); ++k) {
    double slope = k < d ? betaRidge()[k] * coefficients[k] : gradient[n + k - d];
    for (std::size_t item = 0; k < d && item < n; ++item)
      slope += gradient[item] * problem.covariates.row(item)[k];
    worst = std::max(worst, std::fabs(slope));
    if (k < d) objective += betaRidge()[k] / 2 * coefficients[k] * coefficients[k];
  }
  CHECK(step.summary.stop == Stop::kConverged);
  CHECK(worst < 1e-5);
  CHECK(near(step.summary.objective, objective, 1e-11));
  CHECK(near(step.largestGradient, largest, 1e-9));
  CHECK(alpha[n - 1] == 0);
}

std::vector<FitStep> fitBothWays(const FitRequest& request) {
  auto [serial, parallel] = serialAndParallel([&](Job& job) { return fit(job, request); });
  CHECK(serial.size() == request.lambdas.size());
  CHECK(parallel.size() == serial.size());
  for (std::size_t k = 0; k < serial.size(); ++k) {
    CHECK(sameBits(serial[k].parameters.alpha, parallel[k].parameters.alpha));
    CHECK(sameBits(serial[k].parameters.coefficients, parallel[k].parameters.coefficients));
    CHECK(serial[k].summary.objective == parallel[k].summary.objective);
    CHECK(serial[k].heldOutLoss == parallel[k].heldOutLoss);
  }
  return std::move(serial);
}

void checkPath(const Problem& problem, const Vector& lambdas, const Vector& taus) {
  const std::vector<FitStep> steps = fitBothWays(requestFor(problem, lambdas, taus));
  for (std::size_t k = 0; k < steps.size(); ++k)
    checkOptimal(problem, problem.table, steps[k], lambdas[k], taus[k]);
}

TEST_CASE("fit is optimal along a path") {
  checkPath(plainProblem(), {30, 0.01, 0, INFINITY}, {0, 0.001, 0, 1});
}

TEST_CASE("fit is optimal with weights and context") {
  checkPath(richProblem(), {40, 0}, {0.5, 0.001});
}

TEST_CASE("fit is optimal on a badly conditioned graph") {
  checkPath(bandedProblem(), {2, 0}, {0.01, 0.01});
}

TEST_CASE("fit keeps to the free items from any start") {
  const Problem& problem = plainProblem();
  const Vector zero{0}, alpha = Random(1).vector(problem.items(), 5), coefficients{3, -3, 1};
  const std::vector<Index> free = firstItems(problem.items() / 4, 4);
  FitRequest request = requestFor(problem, zero, zero);
  request.free = free;
  request.start.alpha = alpha;
  request.start.coefficients = coefficients;
  checkOptimal(problem, problem.table, fitBothWays(request)[0], 0, 0, 4);
}

TEST_CASE("each fit is scored on the held-out graph") {
  const Problem& problem = richProblem();
  const Vector lambdas{30}, taus{0.01};
  const Table held = problem.table.filter([](auto row) { return row % 5 == 2; });
  const GraphData heldOut = foldTable(Job(1), held);
  FitRequest request = requestFor(problem, lambdas, taus);
  request.heldOut = viewOf(heldOut);
  const FitStep step = fitBothWays(request)[0];
  checkOptimal(problem, problem.table, step, 30, 0.01);
  CHECK(near(step.heldOutLoss, plainLoss(held, placeOf(problem, step.parameters)), 1e-11));
}

// g + g_F. The rows of a pair share its pseudo-count in proportion to their curvature.
Vector correctedGradient(const Table& table, const Vector& place) {
  struct Pair {
    double curvature = 0, count = 0, weight = 0;
  };
  std::map<std::pair<Index, Index>, Pair> pairs;
  Vector diagonal(table.itemCount), curvature, gradient = plainGradient(table, place);
  for (std::size_t row = 0; row < table.a.size(); ++row) {
    const double p = chance(table.along(row, place)),
                 weight = table.weightOf(row) * table.countOf(row);
    curvature.push_back(weight * p * (1 - p));
    for (const Index item : {table.a[row], table.b[row]}) diagonal[item] += curvature[row];
    Pair& pair = pairs[std::minmax(table.a[row], table.b[row])];
    pair = {pair.curvature + curvature[row], pair.count + table.countOf(row), pair.weight + weight};
  }
  for (std::size_t row = 0; row < table.a.size(); ++row) {
    const Pair& pair = pairs[std::minmax(table.a[row], table.b[row])];
    const double leverage =
        pair.curvature * (1 / diagonal[table.a[row]] + 1 / diagonal[table.b[row]]);
    const double share =
        std::min(1.0, leverage) * pair.weight / pair.count * curvature[row] / pair.curvature;
    table.spread(row, share * (chance(table.along(row, place)) - 0.5), gradient);
  }
  return gradient;
}

TEST_CASE("firth solves its equation") {
  const Problem sparse({200, 500});
  for (const Problem* problem : {&plainProblem(), &richProblem(), &sparse}) {
    const Vector scores(problem->items()), gamma(problem->table.contextCount);
    const FirthRequest request{problem->graph(), {1e-8, 300}, {scores, gamma}};
    const auto [serial, parallel] =
        serialAndParallel([&](Job& job) { return fitFirth(job, request); });
    CHECK(serial.summary.stop == Stop::kConverged);
    CHECK(sameBits(serial.scores, parallel.scores));
    CHECK(sameBits(serial.gamma, parallel.gamma));
    Vector place(serial.scores.begin(), serial.scores.end());
    place.insert(place.end(), serial.gamma.begin(), serial.gamma.end());
    CHECK(allNear(correctedGradient(problem->table, place), Vector(place.size()), 1e-5));
  }
}

}  // namespace
}  // namespace care::test
