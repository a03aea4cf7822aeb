// Penalised fits along a path. lib/engine/engine.ts defines each field.
#pragma once

#include <optional>

#include "core/optimise/proximal_newton.h"
#include "core/records/hold_out.h"

namespace care {

struct FitRequest {
  Graph graph;
  MatrixView covariates;
  Span<double> lambdas, taus;
  // Empty to start from zero.
  Span<double> startAlpha, startCoefficients;
  std::optional<Span<Index>> free;
  SolverOptions options;
  std::optional<HoldOut> holdOut;
};

struct FitStep {
  Parameters parameters;
  SolverSummary summary;
  double heldOutLoss = 0;
  double heldOutWeight = 0;
};

std::vector<FitStep> fit(Job& job, const FitRequest& request);

}  // namespace care
