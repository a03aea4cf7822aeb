// The fit with free scores and an approximate Firth correction, which keeps unbeaten items finite.
#pragma once

#include <optional>

#include "core/optimise/proximal_newton.h"

namespace care {

struct FirthRequest {
  Graph graph;
  SolverOptions options;
  std::optional<Point> start = std::nullopt;
};

struct FirthFit {
  Buffer<double> scores, gamma;
  bool converged = false;
  std::size_t iterations = 0;
};

FirthFit fitFirth(const Job& job, const FirthRequest& request);

}  // namespace care
