// Solves by conjugate gradients, and picks the preconditioner: the cheap
// one until it proves slow, and then the strong one.
#pragma once

#include "core/linalg/conjugate_gradients.h"

namespace care {

// Replaces a right-hand side of the matrix's own system with its solution. The residual shrinks by
// `tolerance`.
Stop solvePosed(const Job& job, const Solvable& matrix, Conditioning& conditioning,
                double tolerance, Buffer<double>& vector);

// The same for the whole: the vector has an entry for each score, then for each coefficient.
Stop solveWhole(const Job& job, const Solvable& matrix, Conditioning& conditioning,
                double tolerance, Buffer<double>& vector);

// How to solve for right-hand sides of noise.
//
// A small residual alone is no proof here: one slow direction among a million nodes hardly shows in
// it, yet can dominate the noise in a difference. So one typical right-hand side is solved to the
// end, which tells how much error each earlier step had left.
struct DrawPlan {
  const Operator* preconditioner = nullptr;
  std::size_t steps = 0;
  Stop stop = Stop::kConverged;
};

DrawPlan planDraws(const Job& job, const Solvable& matrix);

// As `solveWhole`, for kLanes vectors: the planned steps, and more for as long as any lane's
// residual is large.
Stop solveDraws(const Job& job, const Solvable& matrix, const DrawPlan& plan,
                ConjugateGradients<float>& solver, float* vectors);

}  // namespace care
