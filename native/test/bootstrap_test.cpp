#include "check.h"
#include "core/api/algebra.h"
#include "fixture.h"
#include "scales.h"

namespace care::test {
namespace {

Matrix inverseHessian(const Problem& problem, const Matrix& design, double ridge) {
  const Matrix curvature = plainInformation(problem.table, problem.place, {});
  Matrix hessian = plainProduct(plainTranspose(design), plainProduct(curvature, design));
  for (std::size_t k = 0; k + problem.table.contextCount < hessian.rows; ++k)
    hessian.row(k)[k] += ridge;
  return invert(Job(1), hessian.view()).inverse;
}

TEST_CASE("draws have the sandwich covariance") {
  constexpr std::size_t kItems = 9, kDraws = 20'000;
  const Problem problem({kItems, 120, true});
  const std::vector<Index> free{1, 4};
  const Matrix rows = Random(1).matrix(kItems, 3), independent = Random(2).matrix(kItems, 1);
  const Vector ridge(3, 0.1);
  const Matrix design = plainDesign(free, problem.covariates, 2),
               inverse = inverseHessian(problem, design, 0.1);
  Matrix map =
      plainProduct(plainDesign(free, rows, 2), plainProduct(inverse, plainTranspose(design)));

  for (const InformationKind kind :
       {InformationKind::kExpected, InformationKind::kObserved, InformationKind::kClustered}) {
    BootstrapRequest request =
        drawsOf(systemOf(problem, problem.covariates.view(), free, {0.1, ridge}), kind, kDraws);
    request.estimator.dense = true;
    request.estimator.rows = rows.view();
    if (kind == InformationKind::kExpected) request.estimator.independent = independent.view();
    Matrix draws(kDraws, kItems);
    draws.values = bootstrapBothWays(request);
    const Matrix sums = plainProduct(plainTranspose(draws), draws);
    const Matrix shared = plainProduct(
        map, plainProduct(plainInformation(problem.table, problem.place, *request.noise),
                          plainTranspose(map)));
    const auto expected = [&](std::size_t i, std::size_t j) {
      return shared.row(i)[j] + (kind == InformationKind::kExpected
                                     ? independent.values[i] * independent.values[j]
                                     : 0);
    };
    for (std::size_t i = 0; i < kItems; ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        const double variance = expected(i, i) * expected(j, j) + expected(i, j) * expected(i, j);
        CHECK(std::fabs(sums.row(i)[j] / kDraws - expected(i, j)) <
              5 * std::sqrt(variance / kDraws));
      }
    }
  }
}

TEST_CASE("conjugate gradients draw what the inverse draws") {
  const Problem banded({300, 3000, false, 4});
  for (const Problem* problem : {&richProblem(), &banded}) {
    const std::size_t n = problem->items();
    const Matrix covariates = problem == &banded ? Matrix(n, 0) : problem->covariates;
    const std::vector<Index> free = problem == &banded ? firstItems(n - 2) : firstItems(n / 3, 3);
    const Vector ridge(covariates.columns);
    BootstrapRequest request = drawsOf(systemOf(*problem, covariates.view(), free, {0, ridge}),
                                       InformationKind::kExpected, 128);
    request.estimator.rows = covariates.view();
    const Buffer<double> iterative = bootstrapBothWays(request);
    request.estimator.dense = true;
    const Buffer<double> dense = bootstrapBothWays(request);
    double error = 0, size = 0;
    for (std::size_t k = 0; k < dense.size(); ++k) {
      error += (iterative[k] - dense[k]) * (iterative[k] - dense[k]);
      size += dense[k] * dense[k];
    }
    // Well below the Monte Carlo error of a critical value.
    CHECK(std::sqrt(error / size) < 0.02);
  }
}

// A request whose noise is the gradient's own, times a scale for each item.
struct DirectNoise {
  const Problem problem{{150, 12'000}};
  const Vector direct = Random(4).vector(150);
  BootstrapRequest request;

  DirectNoise() {
    System system = systemOf(problem, {nullptr, problem.items(), 0, 0}, {}, {});
    system.blockInverse = {direct, {}};
    request = drawsOf(system, InformationKind::kObserved, 131);
  }
};

TEST_CASE("variances and largest values come from the same draws") {
  DirectNoise noise;
  BootstrapRequest& request = noise.request;
  const std::size_t n = noise.problem.items();
  const Buffer<double> draws = bootstrapBothWays(request);
  Vector largest(request.draws);
  for (std::size_t k = 0; k < draws.size(); ++k)
    largest[k / n] = std::max(largest[k / n], std::fabs(draws[k]));
  request.statistic.kind = StatisticKind::kLargest;
  CHECK(sameBits(bootstrapBothWays(request), largest));
  Vector squares(n);
  for (std::size_t k = 0; k < draws.size(); ++k) squares[k % n] += draws[k] * draws[k] / 131;
  request.statistic.kind = StatisticKind::kVariances;
  CHECK(allNear(bootstrapBothWays(request), squares, 1e-6));
}

void checkMaxima(BootstrapRequest request, const Buffer<double>& draws, const Contrasts& contrasts,
                 const Matrix& precision, bool twoSided) {
  constexpr std::size_t kKeep = 7;
  Vector overall(request.draws), marginal;
  for (std::size_t m = 0; m < precision.rows; ++m) {
    Vector own(request.draws);
    for (std::size_t draw = 0; draw < request.draws; ++draw) {
      const double* noise = &draws[draw * request.estimator.rows.rows];
      for (std::size_t k = 0; k < precision.columns; ++k) {
        const double ratio =
            (noise[contrasts.among[k]] - noise[contrasts.asked[m]]) * precision.row(m)[k];
        own[draw] = std::max(own[draw], twoSided ? std::fabs(ratio) : ratio);
      }
      overall[draw] = std::max(overall[draw], own[draw]);
    }
    std::sort(own.begin(), own.end());
    marginal.push_back(own[request.draws - kKeep]);
  }
  request.statistic = {StatisticKind::kSimultaneous, contrasts, twoSided, 0};
  CHECK(allNear(bootstrapBothWays(request), overall, 1e-5));
  request.statistic = {StatisticKind::kMarginal, contrasts, twoSided, kKeep};
  CHECK(allNear(bootstrapBothWays(request), marginal, 1e-5));
}

TEST_CASE("pruned maxima match every pair") {
  const DirectNoise noise;
  const Buffer<double> draws = bootstrapBothWays(noise.request);
  const std::size_t n = noise.problem.items();
  const Spreads scales(n);
  const std::vector<Index> all = firstItems(n), some{140, 3, 77, 9, 10},
                           even = firstItems(n / 2, 2);
  for (const auto& [asked, among] : {std::pair{&all, &all}, {&some, &even}}) {
    for (const bool exact : {false, true}) {
      Contrasts contrasts{*asked, *among, scales.group, scales.variance, {}};
      const Matrix precision = scales.precision(*asked, *among, exact);
      if (exact) contrasts.precision = precision.view();
      for (const bool twoSided : {false, true})
        checkMaxima(noise.request, draws, contrasts, precision, twoSided);
    }
  }
}

}  // namespace
}  // namespace care::test
