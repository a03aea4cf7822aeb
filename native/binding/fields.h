// The fields of the core's requests and results that JavaScript sees, under the names that
// lib/engine/api gives them.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "core/api/algebra.h"
#include "core/api/fit.h"
#include "core/api/inference.h"
#include "core/api/records.h"

namespace care::binding {

// visit(name, value, mayBeAbsent) for each of the values, whose source text is `names`. A field
// in parentheses may be absent, and then keeps its default. `a.b` has the name `b`.
template <class Visit, class... Values>
void forEachNamed(const Visit& visit, std::string_view names, Values&... values) {
  const auto visitNext = [&](auto& value) {
    std::string_view text = names.substr(0, names.find(','));
    names.remove_prefix(std::min(names.size(), text.size() + 1));
    const bool mayBeAbsent = text.back() == ')';
    if (mayBeAbsent) text.remove_suffix(1);
    visit(std::string(text.substr(text.find_last_of(" (.") + 1)), value, mayBeAbsent);
  };
  (visitNext(values), ...);
}

template <class Type>
struct Fields;

#define CARE_FIELDS(Type, ...)                        \
  template <>                                         \
  struct Fields<Type> : Type {                        \
    template <class Visit>                            \
    void forEach(const Visit& visit) {                \
      forEachNamed(visit, #__VA_ARGS__, __VA_ARGS__); \
    }                                                 \
  }

// Records.
CARE_FIELDS(Rows, itemCount, clusterCount, contextCount, a, b, outcome, count, weight, cluster,
            context, time);
CARE_FIELDS(Rankings, offsets, items, places, count, weight, time, cluster);
CARE_FIELDS(Graph, itemCount, clusterCount, contextCount, first, second, total, wins, squares,
            weight, cluster, context, time, (rankings));
CARE_FIELDS(RefoldRequest, graphs, itemMap, itemCount, clusterMap, clusterCount);
CARE_FIELDS(Survey, component, componentCount, wins, losses, comparisonCount, pairCount);

// Algebra.
CARE_FIELDS(Matrix, rows, columns, values);
CARE_FIELDS(Inverse, inverse, inverseFactor, dependent);
CARE_FIELDS(Sparse, rows, offsets, columns, values);

// Models.
CARE_FIELDS(Point, scores, gamma, variances);
CARE_FIELDS(Penalty, precision, ridge);
CARE_FIELDS(Information, kind, factor, minClusters);
CARE_FIELDS(PriorBlock, terms, (means), opponents, precision);
CARE_FIELDS(Hierarchy, map, owners, itemCount, levelCount, betaCount, blocks, dispersion);
CARE_FIELDS(AssembleRequest, graph, point, information, directions);
CARE_FIELDS(Assembly, loss, gradient, diagonal, projection.border, projection.corner);

// Fits.
CARE_FIELDS(SolverSummary, stop, iterations, objective, kktResidual);
CARE_FIELDS(Start, alpha, coefficients);
CARE_FIELDS(FitRequest, graph, covariates, lambdas, taus, ridge, (start), free, options.tolerance,
            options.maxIterations, heldOut);
CARE_FIELDS(FitStep, parameters.alpha, parameters.coefficients, summary, largestGradient,
            heldOutLoss);
CARE_FIELDS(FirthRequest, graph, options.tolerance, options.maxIterations, start);
CARE_FIELDS(ScoreFit, scores, gamma, summary);
CARE_FIELDS(PooledRequest, graph, hierarchy, options.tolerance, options.maxIterations, start,
            startVariances, learnt, probes);
CARE_FIELDS(PooledFit, unknowns, summary, nodeVariances, parameterVariances, energy, effective);
CARE_FIELDS(StationaryRequest, graph, items, restart, options.tolerance, options.maxIterations);
CARE_FIELDS(Stationary, mass, stop);

// Inference.
CARE_FIELDS(BlockInverse, diagonal, corner);
CARE_FIELDS(System, graph, point, covariates, free, penalty, variance, floating, blockInverse,
            hierarchy);
CARE_FIELDS(SolveRequest, system, dense, functions, (tolerance));
CARE_FIELDS(Solution, solutions, covariance, stop);
CARE_FIELDS(CovarianceRequest, system, nodes);
CARE_FIELDS(Covariance, matrix, stop);
CARE_FIELDS(Centring, group, weights, deviation);
CARE_FIELDS(Estimator, system, dense, rows, independent, (map), deviations, centring);
CARE_FIELDS(Mixture, variances, weights);
CARE_FIELDS(MixtureRequest, observed, noise, covariates, prior, coefficients);
CARE_FIELDS(MixtureMoments, overlaps, normal, residuals, gains);
CARE_FIELDS(Shrinkage, prior, residuals, noise, covariates, covariance, rows);
CARE_FIELDS(Contrasts, asked, among, group, variance, precision);
CARE_FIELDS(Statistic, kind, (contrasts), (twoSided), (keep), among, scores, (top), shrinkage);
CARE_FIELDS(BootstrapRequest, estimator, noise, statistic, draws, seed, (withoutOwn));
CARE_FIELDS(Bootstrap, values, stop, ownVariances);
CARE_FIELDS(RankCountRequest, contrasts, scores, criticalValues);
CARE_FIELDS(RankCounts, above, below);

// The strings of each enumeration, in its order.
constexpr auto namesOf(Stop /*any*/) {
  return std::array{"converged", "iterationLimit", "noProgress", "singular", "notFinite"};
}
constexpr auto namesOf(InformationKind /*any*/) {
  return std::array{"curvature", "expected", "observed", "clustered"};
}
constexpr auto namesOf(StatisticKind /*any*/) {
  return std::array{"largest", "simultaneous", "marginal", "draws", "variances", "ranks"};
}

}  // namespace care::binding
