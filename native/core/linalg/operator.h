// What iterative solvers see of a matrix or a preconditioner.
#pragma once

#include <functional>
#include <tuple>

#include "core/runtime/job.h"
#include "core/runtime/lazy.h"
#include "core/simd/kernels.h"

namespace care {

// Vectors come singly in double precision, or kLanes side by side in single precision.
template <class Value>
constexpr std::size_t kWidth = std::is_same_v<Value, float> ? kLanes : 1;

// A linear map y = M·x, made from one function (job, x, y) that takes vectors of either kind.
class Operator {
 public:
  Operator() = default;
  template <class Apply>
  Operator(Apply apply) {
    const auto held = std::make_shared<const Apply>(std::move(apply));
    const auto call = [held](const Job& job, const auto* x, auto* y) { (*held)(job, x, y); };
    maps_ = {call, call};
  }

  template <class Value>
  void operator()(const Job& job, const Value* x, Value* y) const {
    std::get<Map<Value>>(maps_)(job, x, y);
  }

 private:
  template <class Value>
  using Map = std::function<void(const Job&, const Value*, Value*)>;
  std::tuple<Map<double>, Map<float>> maps_;
};

// y = diag(scales)·x, which may be in place.
template <class Value>
void scaleRows(Span<double> scales, const Value* x, Value* y) {
  constexpr std::size_t width = kWidth<Value>;
  for (std::size_t row = 0; row < scales.size(); ++row) {
    const auto scale = static_cast<Value>(scales[row]);
    for (std::size_t k = row * width; k < (row + 1) * width; ++k) y[k] = scale * x[k];
  }
}

// What one solve learns about a graph, for the next.
struct Conditioning {
  bool needsCoarseLevel = false;
  Buffer<Index> cells;
};

// A Hessian, which has a row for each of its scores and then for each coefficient. It may pose a
// smaller system of its own in the place of the whole.
class Solvable {
 public:
  virtual ~Solvable() = default;

  // Of its own system.
  std::size_t size = 0;
  std::size_t coefficientCount = 0;
  Operator apply, cheapPreconditioner;
  // From the whole right-hand side to its own; and from its own solution to the whole, which
  // replaces the whole right-hand side.
  Operator pose, recover;

  const Operator& strongPreconditioner(const Job& job, Conditioning& conditioning) const {
    return strong_->get([&] { return withCoarseLevel(job, conditioning); });
  }

  // A right-hand side with about the variance of the matrix, so that its solution has about unit
  // size in every direction, however slow.
  virtual Buffer<double> probe(const Job& job) const = 0;

  // The largest slope of a score, or that of the coefficients together, over its curvature's root.
  virtual double standardised(const Job& job, Span<double> gradient) const = 0;

 protected:
  virtual Operator withCoarseLevel(const Job& job, Conditioning& conditioning) const = 0;

  std::unique_ptr<Lazy<Operator>> strong_ = std::make_unique<Lazy<Operator>>();
};

}  // namespace care
