// The part of an item's noise that is due to its own results: map·M⁻¹·g, where M is the Hessian
// within each item. It is independent of the rest of that item's noise, and nearly so of other
// items' own parts (Sidén, Lindgren, Bolin and Villani, 2018).
#pragma once

#include "core/infer/prepared_system.h"

namespace care {

class OwnPart {
 public:
  // `noise` is the diagonal of the variance of g, over the nodes.
  OwnPart(const Job& job, const Estimator& estimator, Span<double> noise);

  // From kLanes draws of g, to a row for each item.
  void solve(const float* gradient, Buffer<float>& own) const;

  // Per item. They leave out any covariance that clusters give to an item's several nodes.
  Buffer<double> variances;

 private:
  void factorHierarchy(const Job& job, const Hierarchy& hierarchy, Span<double> curvature,
                       Span<double> noise);

  Sparse map_;
  std::size_t scoreCount_;
  // Without a pattern, the factors are the inverse of a diagonal.
  std::optional<BlockPattern> pattern_;
  Buffer<double> factors_;
};

}  // namespace care
