// The pooled fit, the learnt prior and ranked draws, on enough records for several threads.
#include "check.h"
#include "core/api/fit.h"
#include "fixture.h"

namespace care::test {
namespace {

// The last third of the nodes each follow one of the first.
struct PooledProblem {
  const Problem& problem = plainProblem();
  const std::size_t n = problem.items(), links = n / 3, items = n - links;
  const MatrixView means = problem.covariates.view().part(0, 0, items, 3);
  const Vector zeros = Vector(n, 0);
  std::vector<Index> owners = firstItems(items), offsets{0}, columns;
  Vector values;
  Hierarchy hierarchy;

  PooledProblem() {
    for (Index link = 0; link < links; ++link) {
      owners.push_back(link);
      offsets.push_back(2 * link + 2);
      columns.insert(columns.end(), {link, static_cast<Index>(items) + link});
      values.insert(values.end(), {-1, 1});
    }
    const PriorBlock steps{{links, offsets, columns, values}, {nullptr, links, 0, 0}, {}, 7};
    hierarchy = {{n}, owners, items, n, 3, {{{items}, means, {}, 2}, steps}, 0.8};
  }
};

TEST_CASE("the pooled fit solves its equation") {
  const PooledProblem given;
  const Table& table = given.problem.table;
  const Vector start(given.n + 3, 0);
  const std::vector<Index> learnt{0, 1};
  const PooledRequest request{
      given.problem.graph(), given.hierarchy, {1e-11, 100}, start, given.zeros, learnt, 4};
  const auto [fit, parallel] = serialAndParallel([&](Job& job) { return fitPooled(job, request); });
  CHECK(fit.summary.stop == Stop::kConverged);
  CHECK(sameBits(fit.unknowns, parallel.unknowns));
  CHECK(sameBits(fit.effective, parallel.effective));

  const double* beta = fit.unknowns.data() + given.n;
  const Vector scores(fit.unknowns.data(), beta);
  Vector gradient(given.n), ofBeta(3);
  for (std::size_t row = 0; row < table.a.size(); ++row) {
    const double variance = fit.nodeVariances[table.a[row]] + fit.nodeVariances[table.b[row]];
    const double margin = table.along(row, scores) / std::sqrt(1 + std::acos(-1) * variance / 8);
    table.spread(row, chance(margin) - table.outcome[row], gradient);
  }
  for (std::size_t item = 0; item < given.items; ++item) {
    const double* x = given.means.row(item);
    const double pull = 2 * (scores[item] - dot(x, beta, 3));
    gradient[item] += pull;
    addScaled(ofBeta.data(), pull, x, 3);
  }
  for (std::size_t link = 0; link < given.links; ++link) {
    const double pull = 7 * (scores[given.items + link] - scores[link]);
    gradient[given.items + link] += pull;
    gradient[link] -= pull;
  }
  CHECK(allNear(gradient, given.zeros, 1e-6));
  CHECK(allNear(ofBeta, Vector(3), 1e-9));
}

TEST_CASE("the mixture's moments are sums over the items") {
  constexpr std::size_t kItems = 5000;
  const Matrix x = Random(1).matrix(kItems, 2);
  Vector observed = Random(2).vector(kItems, 0.5);
  for (std::size_t i = 0; i < kItems; ++i)
    observed[i] = x.row(i)[0] + observed[i] * (i % 10 == 0 ? 8 : 1);
  const Vector noise(kItems, 0.05), variances{0.01, 0.3, 6}, weights{0.5, 0.3, 0.2},
      coefficients{0.9, 0.1};
  const MixtureRequest request{observed, noise, x.view(), {variances, weights}, coefficients};
  const auto [moments, parallel] =
      serialAndParallel([&](Job& job) { return mixtureMoments(job, request); });
  CHECK(sameBits(moments.overlaps.values, parallel.overlaps.values));
  CHECK(sameBits(moments.normal.values, parallel.normal.values));

  Vector shares(3), slope(2);
  for (std::size_t i = 0; i < kItems; ++i) {
    const double residual = observed[i] - dot(x.row(i), coefficients.data(), 2);
    Vector densities;
    for (std::size_t k = 0; k < 3; ++k) {
      const double variance = variances[k] + noise[i];
      densities.push_back(weights[k] * std::exp(-residual * residual / 2 / variance) /
                          std::sqrt(variance));
    }
    for (std::size_t k = 0; k < 3; ++k) {
      const double share = densities[k] / (densities[0] + densities[1] + densities[2]);
      shares[k] += share;
      addScaled(slope.data(), share * residual / (variances[k] + noise[i]), x.row(i), 2);
    }
  }
  for (std::size_t k = 0; k < 3; ++k) {
    const double* row = moments.overlaps.row(k);
    CHECK(near(row[0] + row[1] + row[2], shares[k], 1e-10));
  }
  for (std::size_t k = 0; k < 2; ++k) CHECK(near(moments.normal.row(k)[2], slope[k], 1e-10));
}

TEST_CASE("ranked draws match sorting the raw ones") {
  const PooledProblem given;
  const std::size_t n = given.n;
  const std::vector<Index> all = firstItems(n), among = firstItems(n / 2, 2);
  System system = systemOf(given.problem, {nullptr, n, 0, 0}, all, {});
  system.hierarchy = given.hierarchy;
  BootstrapRequest request = drawsOf(system, InformationKind::kCurvature, 70);
  const Buffer<double> draws = bootstrapBothWays(request);
  request.statistic = {StatisticKind::kRanks, {}, true, 3, among, given.problem.place, 20};
  const Buffer<double> summary = bootstrapBothWays(request);

  const auto scoreIn = [&](std::size_t draw, Index item) {
    return static_cast<float>(given.problem.place[item]) +
           static_cast<float>(draws[draw * n + item]);
  };
  for (std::size_t m = 0; m < among.size(); m += 7) {
    Vector ranks(request.draws, 1);
    for (std::size_t draw = 0; draw < request.draws; ++draw) {
      for (const Index other : among)
        ranks[draw] += scoreIn(draw, other) > scoreIn(draw, among[m]) ? 1 : 0;
    }
    std::sort(ranks.begin(), ranks.end());
    const auto inTop =
        static_cast<double>(std::upper_bound(ranks.begin(), ranks.end(), 20) - ranks.begin());
    CHECK(summary[7 * m] == ranks[2]);
    CHECK(summary[7 * m + 1] == ranks[67]);
    CHECK(near(summary[7 * m + 6], inTop / 70, 1e-12));
  }
}

}  // namespace
}  // namespace care::test
