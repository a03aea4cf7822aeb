// The inner problem of proximal Newton: the next α under the quadratic model.
#pragma once

#include "core/linalg/schur.h"

namespace care {

// How far a coordinate with this value and gradient is from optimal under the penalty λ·|value|.
inline double violation(double value, double gradient, double lambda) {
  if (value != 0) return gradient + (value > 0 ? lambda : -lambda);
  return gradient - std::clamp(gradient, -lambda, lambda);
}

// Minimises gradient'(a − α) + ½·(a − α)'·S·(a − α) + λ‖a‖₁ over the working set, where S is the
// Schur complement. All vectors are by node.
struct LassoProblem {
  const BorderedMatrix& newton;
  Span<Index> workingSet;
  Span<double> alpha;
  Span<double> gradient;
  double lambda;
  // The factor by which the violations are to shrink.
  double tolerance;
};

// An answer that falls short of the tolerance is still a step, which the caller judges.
Buffer<double> solveLasso(const Job& job, const LassoProblem& problem, Conditioning& conditioning);

}  // namespace care
