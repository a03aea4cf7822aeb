// The fits. What lib/engine/api/fit.ts says of a field is not repeated here.
#pragma once

#include "core/api/hierarchy.h"
#include "core/api/model.h"
#include "core/api/records.h"

namespace care {

struct SolverOptions {
  double tolerance = 1e-6;
  std::size_t maxIterations = 100;
};

struct SolverSummary {
  Stop stop = Stop::kIterationLimit;
  std::size_t iterations = 0;
  double objective = 0;
  // The distance from the optimum, in standard errors.
  double kktResidual = 0;
};

struct Parameters {
  Buffer<double> alpha;
  Buffer<double> coefficients;
};

// Empty to start from zero.
struct Start {
  Span<double> alpha, coefficients;
};

// Minimises loss + λ‖α‖₁ + penalty at each λ and precision τ in turn, each from the last.
struct FitRequest {
  Graph graph;
  MatrixView covariates;
  Span<double> lambdas, taus;
  Span<double> ridge;
  Start start;
  std::optional<Span<Index>> free;
  SolverOptions options;
  std::optional<HoldOut> holdOut;
};

struct FitStep {
  Parameters parameters;
  SolverSummary summary;
  // max |g_i|. At an infinite λ, this is the least λ at which every α is 0.
  double largestGradient = 0;
  double heldOutLoss = 0;
  double heldOutWeight = 0;
};

std::vector<FitStep> fit(Job& job, const FitRequest& request);

struct FirthRequest {
  Graph graph;
  SolverOptions options;
  Point start;
};

struct ScoreFit {
  Buffer<double> scores, gamma;
  SolverSummary summary;
};

ScoreFit fitFirth(const Job& job, const FirthRequest& request);

struct PooledRequest {
  Graph graph;
  Hierarchy hierarchy;
  SolverOptions options;
  Span<double> start, startVariances;
  // In increasing order.
  Span<Index> learnt;
  std::size_t probes = 0;
};

struct PooledFit {
  Buffer<double> unknowns;
  SolverSummary summary;
  Buffer<double> nodeVariances, parameterVariances;
  // For each learnt block: precision·‖R·u‖², and how many of those values the data determine.
  Buffer<double> energy, effective;
};

PooledFit fitPooled(const Job& job, const PooledRequest& request);

struct StationaryRequest {
  Graph graph;
  Span<Index> items;
  double restart = 0;
  // The tolerance is on the ratio of each item's flows in and out.
  SolverOptions options;
};

struct Stationary {
  Buffer<double> mass;
  Stop stop = Stop::kConverged;
};

Stationary stationary(const Job& job, const StationaryRequest& request);

}  // namespace care
