#include "core/linalg/iterative.h"

#include <numeric>

#include "core/runtime/random.h"

namespace care {
namespace {

// Enough for a chain of a million nodes, with the coarse level.
constexpr std::size_t kMaxSteps = 20'000;

// The steps that the cheap preconditioner is given. Well-mixed graphs gain a digit in one or two.
std::size_t patienceFor(const SchurComplement& matrix, double tolerance) {
  constexpr double kStepsPerDigit = 3;
  // Each eliminated column can cost a step that no coarse level would save.
  const std::size_t extra = 2 + std::min<std::size_t>(matrix.coefficientCount(), 4);
  return static_cast<std::size_t>(-kStepsPerDigit * std::log10(tolerance)) + extra;
}

// Has the variance of L + P, and about unit size in every direction, however slow.
Buffer<double> probeFor(const Job& job, const SchurComplement& matrix) {
  const auto jitter = [](std::uint32_t key, std::size_t index) {
    const double centred = toUnit(hash(key, static_cast<std::uint32_t>(index))) - 0.5;
    return centred + std::copysign(0.75, centred);
  };
  Buffer<double> probe(matrix.size(), 0.0);
  const Edges edges = matrix.outline(job);
  sweep(job, edges.tiles, [&](std::size_t begin, std::size_t end, std::size_t) {
    for (std::size_t edge = begin; edge < end; ++edge) {
      const double flow = std::sqrt(edges.weight[edge]) * jitter(1, edge);
      probe[edges.first[edge]] += flow;
      probe[edges.second[edge]] -= flow;
    }
  });
  const Links& links = matrix.links();
  for (std::size_t link = 0; link < links.size(); ++link) {
    const double flow = std::sqrt(links.stiffness[link]) * jitter(3, link);
    probe[matrix.size() - links.size() + link] += flow;
    probe[links.previous[link]] -= flow;
  }
  for (std::size_t slot = 0; slot < matrix.size(); ++slot) {
    // Damping is no source of noise.
    const double excess = matrix.excess()[slot];
    if (excess * matrix.inverseDiagonal()[slot] > 10 * kLeastDamping) {
      probe[slot] += std::sqrt(excess) * jitter(2, slot);
    }
    if (!matrix.isFree(slot)) probe[slot] = 0;
  }
  return probe;
}

}  // namespace

Stop solveSchur(const Job& job, const SchurComplement& matrix, Conditioning& conditioning,
                double tolerance, Buffer<double>& vector) {
  ConjugateGradients<double> solver(matrix);
  std::copy(vector.begin(), vector.end(), solver.residual());
  solver.start(job, matrix.cheapPreconditioner());
  Stop stop = Stop::kIterationLimit;
  double shrinkage = tolerance * tolerance;
  if (!conditioning.needsCoarseLevel) {
    const double target = shrinkage * solver.squaredResidual();
    stop = solver.iterate(job, target, patienceFor(matrix, tolerance));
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

Stop solveWhole(const Job& job, const SchurComplement& matrix, Conditioning& conditioning,
                double tolerance, Buffer<double>& vector) {
  double* coefficients = vector.data() + vector.size() - matrix.coefficientCount();
  Buffer<double> bySlot(matrix.size());
  matrix.gather(vector.data(), bySlot.data());
  matrix.eliminate(job, coefficients, bySlot.data());
  const Stop stop = solveSchur(job, matrix, conditioning, tolerance, bySlot);
  std::fill(vector.data(), coefficients, 0.0);
  matrix.scatter(bySlot.data(), vector.data());
  matrix.backSubstitute(job, bySlot.data(), coefficients);
  return stop;
}

DrawPlan planDraws(const Job& job, const SchurComplement& matrix) {
  constexpr double kTolerance = 1e-7;
  // The squared error left bounds that of every difference, in units of its variance.
  constexpr double kErrorAllowed = 0.05;
  constexpr double kShareAllowed = 1e-5;

  const Buffer<double> probe = probeFor(job, matrix);
  ConjugateGradients<double> solver(matrix);
  const auto tryWith = [&](const Operator& preconditioner, std::size_t maxSteps) {
    std::copy(probe.begin(), probe.end(), solver.residual());
    solver.start(job, preconditioner);
    const double target = kTolerance * kTolerance * solver.squaredResidual();
    return DrawPlan{&preconditioner, 0, solver.iterate(job, target, maxSteps)};
  };
  DrawPlan plan = tryWith(matrix.cheapPreconditioner(), patienceFor(matrix, kTolerance));
  if (plan.stop != Stop::kConverged) {
    Conditioning conditioning;
    plan = tryWith(matrix.strongPreconditioner(job, conditioning), kMaxSteps);
  }

  const Span<double> gains = solver.gains();
  double left = std::accumulate(gains.begin(), gains.end(), 0.0);
  const double allowed = std::min(kErrorAllowed, kShareAllowed * left);
  for (; plan.steps < gains.size() && left > allowed; ++plan.steps) left -= gains[plan.steps];
  return plan;
}

Stop solveDraws(const Job& job, const DrawPlan& plan, ConjugateGradients<float>& solver) {
  // A residual of 1%. Draws that are like the probe end well below it.
  constexpr double kShrinkage = 1e-4;
  // Single precision takes a few more steps than double, and far more only where it cannot finish.
  const std::size_t maxSteps = 4 * plan.steps + 50;
  solver.start(job, *plan.preconditioner);
  return solver.iterate(job, kShrinkage * solver.squaredResidual(), maxSteps, plan.steps);
}

}  // namespace care
