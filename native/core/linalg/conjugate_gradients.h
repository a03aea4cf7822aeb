// Preconditioned conjugate gradients (Hestenes and Stiefel, 1952), on kWidth<Value> right-hand
// sides in step with each other.
#pragma once

#include <array>
#include <cmath>
#include <functional>

#include "core/api/model.h"
#include "core/linalg/operator.h"

namespace care {

template <class Value>
class ConjugateGradients {
 public:
  static constexpr std::size_t kCount = kWidth<Value>;
  using PerLane = std::array<Value, kCount>;

  explicit ConjugateGradients(const Solvable& matrix)
      : matrix_(matrix.apply),
        solution_(matrix.size * kCount),
        residual_(solution_.size()),
        direction_(solution_.size()),
        scratch_(solution_.size()) {}

  // Write the right-hand side here, then call start().
  Value* residual() { return residual_.data(); }
  Buffer<Value>& solution() { return solution_; }

  void start(const Job& job, const Operator& preconditioner) {
    std::fill(solution_.begin(), solution_.end(), Value{0});
    gains_.clear();
    restart(job, preconditioner);
  }

  // Goes on from the current solution with another preconditioner.
  void restart(const Job& job, const Operator& preconditioner) {
    preconditioner_ = &preconditioner;
    preconditioner(job, residual_.data(), direction_.data());
    squaredResiduals_ = dots(residual_, direction_);
  }

  // Steps until no lane's squared residual is above `target`, and at least `minSteps` times.
  Stop iterate(const Job& job, double target, std::size_t maxSteps, std::size_t minSteps = 0) {
    for (std::size_t steps = 0;; ++steps) {
      if (!std::isfinite(squaredResidual())) return Stop::kNotFinite;
      const bool isMet = squaredResidual() <= target;
      if (isMet && steps >= minSteps) return Stop::kConverged;
      if (steps == maxSteps) return Stop::kIterationLimit;
      step(job);
      if (!isMet && gains_.back() <= 0) return Stop::kNoProgress;
    }
  }

  // The largest r'·M⁻¹·r of any lane, for the preconditioner M; NaN if any is.
  double squaredResidual() const {
    double largest = 0;
    for (const double value : squaredResiduals_) {
      if (value > largest || std::isnan(value)) largest = value;
    }
    return largest;
  }

  // What each step took from the squared error, in the norm of the matrix.
  Span<double> gains() const { return gains_; }

 private:
  void step(const Job& job) {
    matrix_(job, direction_.data(), scratch_.data());
    const PerLane length = ratios(squaredResiduals_, dots(direction_, scratch_));
    gains_.push_back(0);
    for (std::size_t k = 0; k < kCount; ++k) gains_.back() += length[k] * squaredResiduals_[k];
    PerLane one, back;
    one.fill(1);
    std::transform(length.begin(), length.end(), back.begin(), std::negate<>());
    combine(length, direction_, one, solution_);
    combine(back, scratch_, one, residual_);
    (*preconditioner_)(job, residual_.data(), scratch_.data());
    const PerLane next = dots(residual_, scratch_);
    combine(one, scratch_, ratios(next, squaredResiduals_), direction_);
    squaredResiduals_ = next;
  }

  // y = keep·y + scale·x
  static void combine(const PerLane& scale, const Buffer<Value>& x, const PerLane& keep,
                      Buffer<Value>& y) {
    if constexpr (kCount == kLanes) {
      kernels().combine(scale.data(), x.data(), keep.data(), y.size() / kLanes, y.data());
    } else {
      const double kept = keep[0], added = scale[0];
      for (std::size_t at = 0; at < y.size(); ++at) y[at] = kept * y[at] + added * x[at];
    }
  }

  static PerLane dots(const Buffer<Value>& x, const Buffer<Value>& y) {
    PerLane sums{};
    if constexpr (kCount == kLanes) {
      kernels().addDots(x.data(), y.data(), x.size() / kLanes, sums.data());
    } else {
      // Four sums at once, since one would wait for each addition in turn.
      std::array<double, 4> parts{};
      const std::size_t whole = x.size() / 4 * 4;
      for (std::size_t at = 0; at < whole; at += 4) {
        for (std::size_t k = 0; k < 4; ++k) parts[k] += x[at + k] * y[at + k];
      }
      const double rest = dot(x.data() + whole, y.data() + whole, x.size() - whole);
      sums[0] = parts[0] + parts[1] + parts[2] + parts[3] + rest;
    }
    return sums;
  }

  // 0 for a lane that has nothing left to solve.
  static PerLane ratios(PerLane above, const PerLane& below) {
    for (std::size_t k = 0; k < kCount; ++k) above[k] = below[k] > 0 ? above[k] / below[k] : 0;
    return above;
  }

  const Operator& matrix_;
  const Operator* preconditioner_ = nullptr;
  Buffer<Value> solution_, residual_, direction_, scratch_;
  PerLane squaredResiduals_{};
  Buffer<double> gains_;
};

}  // namespace care
