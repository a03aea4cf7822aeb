#include "core/linalg/conjugate_gradients.h"

#include <cmath>

#include "core/runtime/random.h"

namespace care {
namespace {

constexpr std::size_t kMaxSteps = 20'000;

// What the diagonal alone is given, per factor of ten, before the coarse level is built.
constexpr double kPatiencePerDigit = 3;

// Runs until the residual has shrunk by `tolerance`, and keeps each step's gain.
bool iterate(const Job& job, ConjugateGradients<double>& solver, double tolerance,
             std::size_t maxSteps, Buffer<double>& gains) {
  const double target = solver.residualSize()[0] * tolerance * tolerance;
  for (std::size_t step = 0; solver.residualSize()[0] > target; ++step) {
    if (step == maxSteps) return false;
    gains.push_back(solver.step(job)[0]);
    if (!(gains.back() > 0)) return false;
  }
  return true;
}

std::size_t patienceFor(const ReducedSystem& system, double tolerance) {
  // Each eliminated column can cost a step that no coarse level would save.
  return static_cast<std::size_t>(-kPatiencePerDigit * std::log10(tolerance)) + 2 +
         std::min<std::size_t>(system.blockSize(), 4);
}

// Has the variance of L + leak, and about unit size in every direction, however slow.
Buffer<double> probeFor(const Job& job, const ReducedSystem& system) {
  const auto jitter = [](std::uint32_t key, std::size_t index) {
    const double centred = toUnit(hash(key, static_cast<std::uint32_t>(index))) - 0.5;
    return centred + std::copysign(0.75, centred);
  };
  Buffer<double> probe(system.size(), 0.0);
  const Edges& edges = system.edges();
  sweep(job, edges.tiles, [&](std::size_t begin, std::size_t end, std::size_t) {
    for (std::size_t edge = begin; edge < end; ++edge) {
      const double flow = std::sqrt(edges.weight[edge]) * jitter(1, edge);
      probe[edges.first[edge]] += flow;
      probe[edges.second[edge]] -= flow;
    }
  });
  for (std::size_t slot = 0; slot < system.size(); ++slot) {
    // Damping is no source of noise.
    const double leak = system.leak()[slot];
    if (leak * system.inverseDiagonal()[slot] > 10 * kLeastDamping) {
      probe[slot] += std::sqrt(leak) * jitter(2, slot);
    }
    if (!system.isFree(slot)) probe[slot] = 0;
  }
  return probe;
}

}  // namespace

LinearSolve solveReduced(const Job& job, ReducedSystem& system, Conditioning& conditioning,
                         Span<double> rightSide, double tolerance) {
  ConjugateGradients<double> solver(system);
  Buffer<double> gains;
  std::copy(rightSide.begin(), rightSide.end(), solver.residual());
  if (conditioning.needsCoarseLevel && !system.hasCoarseLevel()) {
    system.addCoarseLevel(job, conditioning);
  }
  solver.start(job);
  if (!system.hasCoarseLevel()) {
    const double initial = solver.residualSize()[0];
    if (iterate(job, solver, tolerance, patienceFor(system, tolerance), gains)) {
      return {solver.solution(), true};
    }
    tolerance = std::min(0.5, tolerance * std::sqrt(initial / solver.residualSize()[0]));
    conditioning.needsCoarseLevel = true;
    system.addCoarseLevel(job, conditioning);
    solver.restart(job);
  }
  const bool converged = iterate(job, solver, tolerance, kMaxSteps, gains);
  return {solver.solution(), converged};
}

LinearSolve solveWhole(const Job& job, ReducedSystem& system, Conditioning& conditioning,
                       Span<double> rightSide, double tolerance) {
  const std::size_t n = rightSide.size() - system.blockSize();
  Buffer<double> reduced(system.size());
  system.gather(rightSide.data(), reduced.data());
  system.eliminateBlock(job, rightSide.data() + n, reduced.data());
  const LinearSolve solved = solveReduced(job, system, conditioning, reduced, tolerance);
  LinearSolve whole{Buffer<double>(rightSide.size(), 0.0), solved.converged};
  system.addToItems(solved.solution.data(), whole.solution.data());
  const Buffer<double> block =
      system.recoverBlock(job, rightSide.data() + n, solved.solution.data());
  std::copy(block.begin(), block.end(), whole.solution.data() + n);
  return whole;
}

StepCount calibrateSteps(const Job& job, ReducedSystem& system) {
  constexpr double kTolerance = 1e-7;
  // The squared error left bounds that of every difference, in units of its variance.
  constexpr double kErrorAllowed = 0.05;
  constexpr double kShareAllowed = 1e-5;

  const Buffer<double> probe = probeFor(job, system);
  ConjugateGradients<double> solver(system);
  Buffer<double> gains;
  const auto solveProbe = [&](std::size_t maxSteps) {
    gains.clear();
    std::copy(probe.begin(), probe.end(), solver.residual());
    solver.start(job);
    return iterate(job, solver, kTolerance, maxSteps, gains);
  };
  bool converged = solveProbe(patienceFor(system, kTolerance));
  if (!converged) {
    Conditioning conditioning;
    system.addCoarseLevel(job, conditioning);
    converged = solveProbe(kMaxSteps);
  }

  double total = 0, left = 0;
  for (const double gain : gains) total += gain;
  std::size_t steps = gains.size();
  const double allowed = std::min(kErrorAllowed, kShareAllowed * total);
  while (steps > 0 && left + gains[steps - 1] <= allowed) left += gains[--steps];
  return {steps, converged};
}

}  // namespace care
