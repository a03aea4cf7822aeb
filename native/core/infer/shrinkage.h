// Turns draws of the noise ξ in free scores into draws of the scores under a learnt prior.
//
// Each item picks a component, of variance S, by its responsibilities, and has the gain
// K = S/(S + c). With a ~ N(0, S), e = ξ + a and δ = (X'WX)⁻¹·X'·e/(S + c), the draw is
// θ* = Zb + K·(r + e − Xδ) − a + Zδ. Each item is shrunk by its own result alone, and ξ keeps the
// noise that whole leagues share.
#pragma once

#include "core/infer/sampler.h"

namespace care {

class Shrinker {
 public:
  Shrinker(const Job& job, const Shrinkage& shrinkage, std::size_t itemCount);

  // Leaves θ* − Zb in place of ξ.
  void apply(const Job& job, DrawBlock& block) const;

 private:
  const Shrinkage& given_;
  // For each item and component, the chance of that one or an earlier.
  Buffer<float> thresholds_;
  Buffer<float> deviations_;
};

}  // namespace care
