#include "core/infer/own_part.h"

namespace care {

OwnPart::OwnPart(const Job& job, const Estimator& estimator, Span<double> noise)
    : variances(estimator.rows.rows, 0.0),
      map_(estimator.map.isIdentity() ? Sparse{estimator.rows.rows} : estimator.map),
      scoreCount_(estimator.system->scoreCount()) {
  const System& system = estimator.system->system;
  if (system.hierarchy) {
    factorHierarchy(job, *system.hierarchy, estimator.system->hessian(job).diagonal(), noise);
    return;
  }
  require(map_.isIdentity(), "only a hierarchy has a map");
  if (system.blockInverse) {
    factors_ = system.blockInverse->diagonal.copy();
  } else {
    const Span<double> curvature = estimator.system->hessian(job).diagonal();
    factors_.assign(scoreCount_, 0);
    for (const Index node : system.free) {
      const double pivot = curvature[node] + system.penalty.precision;
      factors_[node] = pivot > 0 ? 1 / pivot : 0;
    }
  }
  for (std::size_t item = 0; item < map_.rows; ++item) {
    variances[item] = noise[item] * factors_[item] * factors_[item];
  }
}

// For a row q the variance is φ·q'·M⁻¹·(M + Δ)·M⁻¹·q, where Δ = Z'·diag(noise/φ − curvature)·Z. The
// part in Δ is minus the derivative of q'·M⁻¹·q as M moves along Δ.
void OwnPart::factorHierarchy(const Job& job, const Hierarchy& hierarchy, Span<double> curvature,
                              Span<double> noise) {
  constexpr double kNudge = 1e-5;
  std::vector<Sparse> parts = partsOf(hierarchy);
  parts.push_back(map_);
  const BlockPattern& pattern = pattern_.emplace(job, hierarchy.owners, parts);
  const Buffer<double> ofPrior = priorWithinItems(job, hierarchy, pattern);
  const auto addAt = [&](double nudge, double weight) {
    factors_ = ofPrior;
    for (std::size_t node = 0; node < curvature.size(); ++node) {
      job.checkCancelledAt(node);
      const double excess = noise[node] / hierarchy.dispersion - curvature[node];
      pattern.addSquare(hierarchy.map, node, curvature[node] + nudge * excess, factors_.data());
    }
    pattern.factor(job, factors_.data());
    // What items share is no item's own.
    for (std::size_t k = 0; k < scoreCount_; ++k) factors_[k] *= hierarchy.owners[k] != kNone;
    const Buffer<double> entries = pattern.inverse(job, factors_.data());
    for (std::size_t item = 0; item < map_.rows; ++item) {
      variances[item] += weight * hierarchy.dispersion * pattern.square(map_, item, entries.data());
    }
  };
  addAt(kNudge, -1 / kNudge);
  addAt(0, 1 + 1 / kNudge);
}

void OwnPart::solve(const float* gradient, Buffer<float>& own) const {
  Buffer<float> unknowns(scoreCount_ * kLanes);
  if (pattern_) {
    pattern_->solve(factors_.data(), gradient, unknowns.data());
  } else {
    scaleRows(factors_, gradient, unknowns.data());
  }
  own.resize(map_.rows * kLanes);
  multiplyRows(map_, 0, map_.rows, unknowns.data(), own.data());
}

}  // namespace care
