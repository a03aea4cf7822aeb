// Newton's method for an objective that itself shifts from step to step, and so gives no
// line search anything to measure.
#pragma once

#include "core/api/fit.h"
#include "core/linalg/solvable.h"

namespace care {

// Whether an optimiser is done. If so, the summary now says why.
bool hasStopped(SolverSummary& summary, const SolverOptions& options);

// An objective near a point, until it is linearised at the next.
struct Linearisation {
  double objective = 0;
  Buffer<double> gradient;
  const Solvable& hessian;
};

class Objective {
 public:
  virtual ~Objective() = default;
  // What the likelihood sees of the unknowns, which is linear in them. It lasts until the next
  // call.
  virtual Point pointOf(Span<double> unknowns) = 0;
  virtual Linearisation linearise(Span<double> unknowns) = 0;
};

// Moves the unknowns from a start to the minimum. The objective is left linearised there.
SolverSummary minimise(const Job& job, const Graph& graph, Objective& objective,
                       const SolverOptions& options, Buffer<double>& unknowns);

}  // namespace care
