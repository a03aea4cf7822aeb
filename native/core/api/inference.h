// Inference on a fit. To first order its error is y = H⁻¹·W'g, where g is the likelihood's
// gradient, H the objective's Hessian, and W maps the unknowns to (θ, γ). Those are α, or a
// hierarchy's parameters, and then β and γ. A system is prepared once, and then solves, gives
// covariances and draws.
#pragma once

#include <memory>
#include <optional>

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
  // No columns where θ is free.
  MatrixView covariates;
  // The nodes whose α is an unknown, in increasing order; or all of a hierarchy's parameters.
  Span<Index> free;
  Penalty penalty;
  // The variance of g in covariances.
  Information variance;
  // Per node: its connected component if nothing fixes that one's level, and −1 otherwise.
  Span<std::int32_t> floating;
  std::optional<BlockInverse> blockInverse;
  // In the place of covariates and a penalty. Its prior adds noise of its own to g.
  std::optional<Hierarchy> hierarchy{};
};

class PreparedSystem;
// Safe to use from many jobs at once.
using Prepared = std::shared_ptr<const PreparedSystem>;

Prepared prepare(const Job& job, const System& system);

struct SolveRequest {
  Prepared system;
  // Whether to invert H, rather than use conjugate gradients.
  bool dense = false;
  // Linear functions of the unknowns, one a row: an entry for each α or parameter, then for β and
  // γ.
  MatrixView functions;
  // The share of the residual that conjugate gradients may leave. By default standard errors are
  // right to more digits than anyone reads.
  double tolerance = 1e-8;
};

struct Solution {
  // H⁻¹ times each function.
  Matrix solutions;
  // Of the functions of y.
  Matrix covariance;
  Stop stop = Stop::kConverged;
};

Solution solve(const Job& job, const SolveRequest& request);

struct CovarianceRequest {
  Prepared system;
  // Increasing. Only a block inverse can pick its nodes: otherwise they are the free ones.
  Span<Index> nodes;
};

struct Covariance {
  Matrix matrix;
  Stop stop = Stop::kConverged;
};

// Of y over α on the nodes, then β and γ, from dense matrices.
Covariance covariance(const Job& job, const CovarianceRequest& request);

// Moves each group's weighted mean to 0, and then by noise of the group's own.
struct Centring {
  // Per item. Group −1 stays, and the weights of any other add up to 1.
  Span<std::int32_t> group;
  Span<double> weights;
  // Per group.
  Span<double> deviation;
};

// The noise in the items' scores: ξ = map·y + rows·y_β + independent·η + deviations∘ε, with η and ε
// standard normal.
struct Estimator {
  Prepared system;
  bool dense = false;
  // No columns to leave β's part out.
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
  // Infinite for an item that is left out.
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

// A fitted mixture, and the covariates at which scores are wanted.
struct Shrinkage {
  Mixture prior;
  Span<double> residuals, noise;
  MatrixView covariates, covariance, rows;
};

// The differences ξ_k − ξ_m for m asked and k among, each over its scale σ_mk. Both lists hold
// distinct items, and may overlap in any way.
struct Contrasts {
  Span<Index> asked, among;
  // Per item. Only items of one group are ordered, and group −1 never is.
  Span<std::int32_t> group;
  // Per item, and positive within a group. Without `precision`, σ²_mk = v_m + v_k.
  Span<double> variance;
  // asked × among: 1/σ_mk, or 0 to skip the pair.
  std::optional<MatrixView> precision;
};

// What draws of ξ are reduced to. G_m is the largest of item m's scaled differences, and 0.
enum class StatisticKind {
  // max |ξ_i|, per draw.
  kLargest,
  // max G_m, per draw.
  kSimultaneous,
  // The `keep`-th largest G_m over the draws, per item asked.
  kMarginal,
  // ξ itself, a row for each draw.
  kDraws,
  // The mean of ξ² for each item.
  kVariances,
  // Of `scores` plus ξ, or plus a shrinkage of ξ, measured from their mean over `among`. For each
  // of those: the `keep`-th best and worst rank, the `keep`-th lowest and highest score, the mean
  // score and squared score, and the share of draws in which it ranks `top` or better.
  kRanks,
};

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
  // The variance of the draws of g. Without it y is 0, and nothing is solved.
  std::optional<Information> noise;
  Statistic statistic;
  std::size_t draws = 0;
  std::uint64_t seed = 0;
  // Takes from ξ what is due to each item's own results, and asks for the variances of that.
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
  // Per item.
  Span<double> scores;
  // c, per item asked.
  Span<double> criticalValues;
};

// Per item asked: how many of `among` score more than c·σ above it, and below it.
struct RankCounts {
  Buffer<Index> above, below;
};

RankCounts countRanks(const Job& job, const RankCountRequest& request);

}  // namespace care
