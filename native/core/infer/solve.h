// Linear systems in the Hessian, for standard errors. lib/engine/engine.ts defines each field.
#pragma once

#include "core/linalg/conjugate_gradients.h"

namespace care {

struct System {
  Point point;
  MatrixView covariates;
  Span<Index> free;
  double ridge = 0;
};

void checkSystem(const Graph& graph, const System& system);

// A System with everything that it takes to solve it by conjugate gradients.
struct PreparedSystem {
  Hessian hessian;
  NewtonSystem newton;
  ReducedSystem reduced;

  PreparedSystem(const Job& job, const Graph& graph, const System& system)
      : hessian(hessianAt(job, graph, system.point, system.covariates)),
        newton(job, graph, hessian, system.ridge),
        reduced(job, newton, system.free, kLeastDamping) {}
};

struct SolveRequest {
  Graph graph;
  System system;
  MatrixView rightSides;
};

struct Solution {
  Matrix solutions;
  bool converged = true;
};

Solution solve(const Job& job, const SolveRequest& request);

}  // namespace care
