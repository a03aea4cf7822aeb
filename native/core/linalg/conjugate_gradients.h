#pragma once

#include <array>

#include "core/linalg/reduced_system.h"

namespace care {

// Preconditioned conjugate gradients on kWidth<Value> right-hand sides in step with each other.
template <class Value>
class ConjugateGradients {
 public:
  static constexpr std::size_t kCount = kWidth<Value>;
  using PerLane = std::array<double, kCount>;

  explicit ConjugateGradients(const ReducedSystem& system)
      : system_(system),
        solution_(system.size() * kCount),
        residual_(solution_.size()),
        direction_(solution_.size()),
        scratch_(solution_.size()) {}

  // Write the right-hand side here, then call start().
  Value* residual() { return residual_.data(); }
  const Buffer<Value>& solution() const { return solution_; }

  void start(const Job& job) {
    std::fill(solution_.begin(), solution_.end(), Value{0});
    restart(job);
  }

  // Goes on from the current solution, as it must after the preconditioner has changed.
  void restart(const Job& job) {
    system_.precondition(job, residual_.data(), direction_.data());
    size_ = dots(residual_, direction_);
  }

  // Returns how much the step took from each squared error, in the norm of the system.
  PerLane step(const Job& job) {
    system_.multiply(job, direction_.data(), scratch_.data());
    const PerLane curvature = dots(direction_, scratch_);
    PerLane gain{};
    std::array<Value, kCount> length{}, carry{};
    for (std::size_t k = 0; k < kCount; ++k) {
      length[k] = static_cast<Value>(curvature[k] > 0 ? size_[k] / curvature[k] : 0);
      gain[k] = length[k] * size_[k];
    }
    forEachValue([&](std::size_t at, std::size_t k) {
      solution_[at] += length[k] * direction_[at];
      residual_[at] -= length[k] * scratch_[at];
    });
    system_.precondition(job, residual_.data(), scratch_.data());
    const PerLane size = dots(residual_, scratch_);
    for (std::size_t k = 0; k < kCount; ++k) {
      carry[k] = static_cast<Value>(size_[k] > 0 ? size[k] / size_[k] : 0);
    }
    forEachValue(
        [&](auto at, auto k) { direction_[at] = scratch_[at] + carry[k] * direction_[at]; });
    size_ = size;
    return gain;
  }

  // r'·M⁻¹·r for the preconditioner M.
  const PerLane& residualSize() const { return size_; }

 private:
  template <class Body>
  void forEachValue(const Body& body) const {
    for (std::size_t row = 0, end = solution_.size(); row < end; row += kCount) {
      for (std::size_t k = 0; k < kCount; ++k) body(row + k, k);
    }
  }

  PerLane dots(const Buffer<Value>& x, const Buffer<Value>& y) const {
    std::array<Value, kCount> sums{};
    forEachValue([&](std::size_t at, std::size_t k) { sums[k] += x[at] * y[at]; });
    PerLane result;
    std::copy(sums.begin(), sums.end(), result.begin());
    return result;
  }

  const ReducedSystem& system_;
  Buffer<Value> solution_, residual_, direction_, scratch_;
  PerLane size_{};
};

// Just enough to make a system regular that is singular along a shift of all scores.
constexpr double kLeastDamping = 1e-13;

struct LinearSolve {
  Buffer<double> solution;
  bool converged = false;
};

// Solves S·x = rightSide until the residual is `tolerance` times its first size. Adds the coarse
// level to the system if the diagonal alone proves slow.
LinearSolve solveReduced(const Job& job, ReducedSystem& system, Conditioning& conditioning,
                         Span<double> rightSide, double tolerance);

// The same before elimination: both vectors have an entry for each item, then for β and γ.
LinearSolve solveWhole(const Job& job, ReducedSystem& system, Conditioning& conditioning,
                       Span<double> rightSide, double tolerance);

struct StepCount {
  std::size_t steps = 0;
  bool converged = false;
};

// How many steps a right-hand side of noise needs, adding the coarse level if that pays.
//
// A small residual is no proof here: one slow direction among a million items hardly shows in it,
// yet can dominate the noise in a difference. So one typical right-hand side is solved to the end,
// which tells how much error each earlier step had left.
StepCount calibrateSteps(const Job& job, ReducedSystem& system);

}  // namespace care
