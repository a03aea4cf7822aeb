// Inference on a fit. To first order its error is y = H⁻¹·W'g, where g is the likelihood's
// gradient, H the objective's Hessian, and W maps the unknowns to (θ, γ). Those are α, or a
// hierarchy's parameters, and then β and γ. A system is prepared once, and then solves, gives
// covariances and draws. lib/engine/api/inference.ts describes the fields and the statistics.
#pragma once

#include <memory>

#include "core/api/hierarchy.h"
#include "core/api/model.h"

namespace care {

// blockdiag(diag(diagonal), corner), to stand in for H⁻¹.
struct BlockInverse {
  Span<double> diagonal;
  MatrixView corner;
};

// Its arrays must outlive the prepared system.
struct System {
  Graph graph;
  Point point;
  MatrixView covariates;
  Span<Index> free;
  Penalty penalty;
  Information variance;
  Span<std::int32_t> floating;
  std::optional<BlockInverse> blockInverse;
  std::optional<Hierarchy> hierarchy{};
};

class PreparedSystem;
// Safe to use from many jobs at once.
using Prepared = std::shared_ptr<const PreparedSystem>;

Prepared prepare(const Job& job, const System& system);

struct SolveRequest {
  Prepared system;
  bool dense = false;
  MatrixView functions;
  // The share of the residual that conjugate gradients may leave. By default standard errors are
  // right to more digits than anyone reads.
  double tolerance = 1e-8;
};

struct Solution {
  Matrix solutions;
  // Of the functions of y.
  Matrix covariance;
  Stop stop = Stop::kConverged;
};

Solution solve(const Job& job, const SolveRequest& request);

struct CovarianceRequest {
  Prepared system;
  Span<Index> nodes;
};

struct Covariance {
  Matrix matrix;
  Stop stop = Stop::kConverged;
};

// Of y over α on the nodes, then β and γ, from dense matrices.
Covariance covariance(const Job& job, const CovarianceRequest& request);

struct Centring {
  Span<std::int32_t> group;
  Span<double> weights;
  Span<double> deviation;
};

// The noise in the items' scores: ξ = map·y + rows·y_β + independent·η + deviations∘ε, with η and ε
// standard normal.
struct Estimator {
  Prepared system;
  bool dense = false;
  MatrixView rows;
  MatrixView independent;
  // A row for each item.
  Sparse map{};
  // Per item, or empty.
  Span<double> deviations{};
  std::optional<Centring> centring{};
};

// Σ weights[k]·N(0, variances[k]), with the variances in increasing order.
struct Mixture {
  Span<double> variances, weights;
};

// One pass of fitting observed ~ N(covariates·coefficients + α, noise), with α from a mixture.
struct MixtureRequest {
  Span<double> observed;
  Span<double> noise;
  MatrixView covariates;
  Mixture prior;
  Span<double> coefficients;
};

struct MixtureMoments {
  // R'R and X'W·[X r], with responsibilities R and W = Σ_k R_k/(s_k + c).
  Matrix overlaps, normal;
  // Per item: r = observed − covariates·coefficients, and the share of r that is expected to be α.
  Buffer<double> residuals, gains;
};

MixtureMoments mixtureMoments(const Job& job, const MixtureRequest& request);

struct Shrinkage {
  Mixture prior;
  Span<double> residuals, noise;
  MatrixView covariates, covariance, rows;
};

// The differences ξ_k − ξ_m for m asked and k among, each over its scale σ_mk. Both lists hold
// distinct items, and may overlap in any way.
struct Contrasts {
  Span<Index> asked, among;
  Span<std::int32_t> group;
  Span<double> variance;
  // asked × among: 1/σ_mk, or 0 to skip the pair. Without it, σ²_mk = v_m + v_k.
  std::optional<MatrixView> precision;
};

enum class StatisticKind { kLargest, kSimultaneous, kMarginal, kDraws, kVariances, kRanks };

struct Statistic {
  StatisticKind kind = StatisticKind::kLargest;
  Contrasts contrasts;
  bool twoSided = true;
  std::size_t keep = 0;
  Span<Index> among{};
  Span<double> scores{};
  std::size_t top = 0;
  std::optional<Shrinkage> shrinkage{};
};

struct BootstrapRequest {
  Estimator estimator;
  std::optional<Information> noise;
  Statistic statistic;
  std::size_t draws = 0;
  std::uint64_t seed = 0;
  bool withoutOwn = false;
};

struct Bootstrap {
  Buffer<double> values;
  Stop stop = Stop::kConverged;
  Buffer<double> ownVariances;
};

// The Gaussian multiplier bootstrap (Chernozhukov, Chetverikov and Kato, 2013).
Bootstrap bootstrap(Job& job, const BootstrapRequest& request);

struct RankCountRequest {
  // Their `precision` plays no part.
  Contrasts contrasts;
  Span<double> scores;
  Span<double> criticalValues;
};

struct RankCounts {
  Buffer<Index> above, below;
};

RankCounts countRanks(const Job& job, const RankCountRequest& request);

}  // namespace care
