// The fits.
#pragma once

#include <optional>

#include "core/api/hierarchy.h"
#include "core/api/model.h"

namespace care {

struct SolverOptions {
  // On the distance from the optimum, in standard errors.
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
  // β, then γ.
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
  // Increasing. Where given, α is 0 on every other node.
  std::optional<Span<Index>> free;
  SolverOptions options;
  // Between the same nodes. Each fit is scored on it.
  std::optional<Graph> heldOut;
};

struct FitStep {
  Parameters parameters;
  SolverSummary summary;
  // max |g_i|. At an infinite λ, this is the least λ at which every α is 0.
  double largestGradient = 0;
  double heldOutLoss = 0;
};

std::vector<FitStep> fit(Job& job, const FitRequest& request);

// Free scores with an approximate Firth correction, which keeps them finite.
struct FirthRequest {
  Graph graph;
  SolverOptions options;
  Point start;
};

struct ScoreFit {
  Buffer<double> scores, gamma;
  SolverSummary summary;
};

// Each connected component's scores have an arbitrary shift.
ScoreFit fitFirth(const Job& job, const FirthRequest& request);

// The posterior mode.
struct PooledRequest {
  Graph graph;
  Hierarchy hierarchy;
  SolverOptions options;
  // The unknowns, and each node's variance.
  Span<double> start, startVariances;
  // The blocks whose evidence is wanted, in increasing order, and how many solves to spend on that.
  Span<Index> learnt;
  std::size_t probes = 0;
};

struct PooledFit {
  Buffer<double> unknowns;
  SolverSummary summary;
  // Of each node's score and of each parameter, as if all other items' were known.
  Buffer<double> nodeVariances, parameterVariances;
  // For each learnt block: precision·‖R·u‖², and how many of those values the data determine. Its
  // precision is right where the first is φ times the second.
  Buffer<double> energy, effective;
};

PooledFit fitPooled(const Job& job, const PooledRequest& request);

// A chain that moves from each loser to the winner of a stage.
struct StationaryRequest {
  Graph graph;
  // The compared items, in increasing order.
  Span<Index> items;
  // The rate at which it also moves to any of them at random. With 0 it must be irreducible.
  double restart = 0;
  // The tolerance is on the ratio of each item's flows in and out.
  SolverOptions options;
};

struct Stationary {
  // In proportion to the stationary distribution.
  Buffer<double> mass;
  Stop stop = Stop::kConverged;
};

Stationary stationary(const Job& job, const StationaryRequest& request);

}  // namespace care
