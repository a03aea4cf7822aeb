// With the Hessian written as D − A, the noise in free scores has the covariance Σ (D⁻¹A)ᵏ·D⁻¹.
// The power method on D⁻¹A shows how much the terms after the first can matter.
#include "core/infer/prepared_system.h"
#include "core/linalg/eigen.h"
#include "core/runtime/random.h"

namespace care {
namespace {

// Enough for one eigenvalue of ½ to stand out from a million that are within ±0.3.
constexpr std::size_t kSteps = 12;

}  // namespace

Coupling measureCoupling(const Job& job, const Prepared& prepared) {
  require(!prepared->system.blockInverse && !prepared->system.hierarchy,
          "only free scores have a coupling");
  const SchurComplement& matrix = prepared->schur(job);
  const auto inverse = mapped(matrix.inverseDiagonal()).array();
  Buffer<double> diagonal(matrix.size()), x(matrix.size(), 0.0), product(matrix.size());
  mapped(diagonal) = (inverse > 0).select(inverse.inverse(), 0);
  // Signs are dealt to the free nodes alone, so that items never compared change nothing.
  Index place = 0;
  for (std::size_t slot = 0; slot < x.size(); ++slot) {
    if (!matrix.isFree(slot)) continue;
    const double sign = (hash(4, place++) & 1) != 0 ? 1 : -1;
    x[slot] = sign * std::sqrt(matrix.inverseDiagonal()[slot]);
  }
  const auto inner = [&](const Buffer<double>& a, const Buffer<double>& b) {
    return (mapped(a).array() * mapped(diagonal).array() * mapped(b).array()).sum();
  };
  // A shift of all the scores changes no difference.
  const auto centre = [&] {
    mapped(x).array() -= mapped(diagonal).dot(mapped(x)) / mapped(diagonal).sum();
  };

  centre();
  const Buffer<double> start = x;
  Coupling coupling;
  for (std::size_t step = 1; step <= kSteps; ++step) {
    const double before = inner(x, x);
    matrix.apply(job, x.data(), product.data());
    mapped(x).array() -= inverse * mapped(product).array();
    centre();
    coupling.largest = before == 0 ? 0 : std::sqrt(inner(x, x) / before);
    // A has no diagonal, so the first term would add only the error of the signs.
    if (step > 1) coupling.inflation += inner(start, x) / inner(start, start);
  }
  return coupling;
}

}  // namespace care
