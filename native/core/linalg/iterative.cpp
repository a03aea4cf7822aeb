#include "core/linalg/iterative.h"

#include <numeric>

namespace care {
namespace {

// Enough for a chain of a million nodes, with the coarse level.
constexpr std::size_t kMaxSteps = 20'000;

// What each leg of steps must leave at most of the squared residual, for the cheap preconditioner
// to be kept. The strong one takes as long to make as two legs, which many draws repay sooner.
constexpr double kQuickForOne = 0.2, kQuickForDraws = 0.01;

Stop whileQuick(const Job& job, const Solvable& matrix, ConjugateGradients<double>& solver,
                double target, double quick) {
  constexpr std::size_t kLeg = 8;
  // Each coefficient can cost a step that no coarse level would save.
  const std::size_t steps = kLeg + std::min<std::size_t>(matrix.coefficientCount, 4);
  for (;;) {
    const double before = solver.squaredResidual();
    const Stop stop = solver.iterate(job, target, steps);
    if (stop != Stop::kIterationLimit || solver.squaredResidual() > quick * before) return stop;
  }
}

}  // namespace

Stop solvePosed(const Job& job, const Solvable& matrix, Conditioning& conditioning,
                double tolerance, Buffer<double>& vector) {
  ConjugateGradients<double> solver(matrix);
  std::copy(vector.begin(), vector.end(), solver.residual());
  solver.start(job, matrix.cheapPreconditioner);
  Stop stop = Stop::kIterationLimit;
  double shrinkage = tolerance * tolerance;
  if (!conditioning.needsCoarseLevel) {
    const double target = shrinkage * solver.squaredResidual();
    stop = whileQuick(job, matrix, solver, target, kQuickForOne);
    shrinkage = std::min(0.25, target / solver.squaredResidual());
  }
  if (stop != Stop::kConverged && stop != Stop::kNotFinite) {
    conditioning.needsCoarseLevel = true;
    solver.restart(job, matrix.strongPreconditioner(job, conditioning));
    stop = solver.iterate(job, shrinkage * solver.squaredResidual(), kMaxSteps);
  }
  vector.swap(solver.solution());
  return stop;
}

Stop solveWhole(const Job& job, const Solvable& matrix, Conditioning& conditioning,
                double tolerance, Buffer<double>& vector) {
  Buffer<double> posed(matrix.size);
  matrix.pose(job, vector.data(), posed.data());
  const Stop stop = solvePosed(job, matrix, conditioning, tolerance, posed);
  matrix.recover(job, posed.data(), vector.data());
  return stop;
}

DrawPlan planDraws(const Job& job, const Solvable& matrix) {
  constexpr double kTolerance = 1e-7;
  // The squared error left bounds that of every difference, in units of its variance.
  constexpr double kErrorAllowed = 0.05;
  constexpr double kShareAllowed = 1e-5;

  const Buffer<double> probe = matrix.probe(job);
  ConjugateGradients<double> solver(matrix);
  const auto targetWith = [&](const Operator& preconditioner) {
    std::copy(probe.begin(), probe.end(), solver.residual());
    solver.start(job, preconditioner);
    return kTolerance * kTolerance * solver.squaredResidual();
  };
  DrawPlan plan{&matrix.cheapPreconditioner};
  plan.stop = whileQuick(job, matrix, solver, targetWith(*plan.preconditioner), kQuickForDraws);
  if (plan.stop != Stop::kConverged) {
    Conditioning conditioning;
    plan.preconditioner = &matrix.strongPreconditioner(job, conditioning);
    plan.stop = solver.iterate(job, targetWith(*plan.preconditioner), kMaxSteps);
  }

  const Span<double> gains = solver.gains();
  double left = std::accumulate(gains.begin(), gains.end(), 0.0);
  const double allowed = std::min(kErrorAllowed, kShareAllowed * left);
  for (; plan.steps < gains.size() && left > allowed; ++plan.steps) left -= gains[plan.steps];
  return plan;
}

Stop solveDraws(const Job& job, const Solvable& matrix, const DrawPlan& plan,
                ConjugateGradients<float>& solver, float* vectors) {
  // A residual of 1%. Draws that are like the probe end well below it.
  constexpr double kShrinkage = 1e-4;
  // Single precision takes a few more steps than double, and far more only where it cannot finish.
  const std::size_t maxSteps = 4 * plan.steps + 50;
  matrix.pose(job, vectors, solver.residual());
  solver.start(job, *plan.preconditioner);
  const Stop stop =
      solver.iterate(job, kShrinkage * solver.squaredResidual(), maxSteps, plan.steps);
  matrix.recover(job, solver.solution().data(), vectors);
  return stop;
}

}  // namespace care
