// Nodes that follow each other in time, each tied to the one before it.
#pragma once

#include <array>

#include "core/api/model.h"
#include "core/linalg/operator.h"

namespace care {

// The last size() nodes have a link each, to a node of lower index that no other link shares.
struct Links {
  Span<Index> previous;
  Span<double> stiffness;

  std::size_t size() const { return previous.size(); }

  // y += C·x, for the links' Laplacian C over `nodeCount` nodes.
  template <class Value>
  void addProduct(std::size_t nodeCount, const Value* x, Value* y) const {
    constexpr std::size_t width = kWidth<Value>;
    for (std::size_t link = 0, node = nodeCount - size(); link < size(); ++link, ++node) {
      const auto weight = static_cast<Value>(stiffness[link]);
      std::array<Value, width> flow;
      for (std::size_t k = 0; k < width; ++k)
        flow[k] = weight * (x[node * width + k] - x[previous[link] * width + k]);
      for (std::size_t k = 0; k < width; ++k) y[node * width + k] += flow[k];
      for (std::size_t k = 0; k < width; ++k) y[previous[link] * width + k] -= flow[k];
    }
  }
};

// (diag(own) + C)⁻¹, exactly: each chain is tridiagonal, so it is solved from its end and back
// (Thomas, 1949). Without links it divides by the diagonal, which is Jacobi's preconditioner.
class ChainInverse final : public Operator {
 public:
  ChainInverse() = default;
  // A node whose own value is 0 and that has no link is left out.
  ChainInverse(Buffer<double> own, const Links& links);

  std::size_t size() const override { return inversePivots_.size(); }
  void apply(const Job& job, const double* x, double* y) const override;
  void apply(const Job& job, const float* x, float* y) const override;

  Span<double> inversePivots() const { return inversePivots_; }
  Buffer<double> diagonal() const;
  // The sum over the links of 1 − stiffness·Var(step): how many of the steps the data determine.
  double effectiveSteps(Span<double> diagonal) const;

 private:
  template <class Value>
  void applyTo(const Value* x, Value* y) const;

  Links links_;
  Buffer<double> inversePivots_;
};

}  // namespace care
