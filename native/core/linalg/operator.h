// What iterative solvers see of a matrix or a preconditioner.
#pragma once

#include "core/runtime/job.h"
#include "core/simd/kernels.h"

namespace care {

// Vectors come singly in double precision, or kLanes side by side in single precision.
template <class Value>
constexpr std::size_t kWidth = std::is_same_v<Value, float> ? kLanes : 1;

// A symmetric positive semi-definite matrix, known by its products y = M·x.
class Operator {
 public:
  virtual ~Operator() = default;
  virtual std::size_t size() const = 0;
  virtual void apply(const Job& job, const double* x, double* y) const = 0;
  virtual void apply(const Job& job, const float* x, float* y) const = 0;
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

// Jacobi's preconditioner, given the inverse of a diagonal.
class Scaling final : public Operator {
 public:
  Buffer<double> scales;

  std::size_t size() const override { return scales.size(); }
  void apply(const Job& /*job*/, const double* x, double* y) const override {
    scaleRows(scales, x, y);
  }
  void apply(const Job& /*job*/, const float* x, float* y) const override {
    scaleRows(scales, x, y);
  }
};

}  // namespace care
