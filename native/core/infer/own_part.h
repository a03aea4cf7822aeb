// The part of an item's noise that is due to its own results: map·M⁻¹·g, where M is the Hessian
// within each item. It is independent of the rest of that item's noise, and nearly so of other
// items' own parts (Sidén, Lindgren, Bolin and Villani, 2018).
#pragma once

#include "core/infer/prepared_system.h"

namespace care {

class OwnPart {
 public:
  // `scale` times `noise` is the diagonal of the variance of g, over the nodes.
  OwnPart(const Job& job, const PreparedSystem& prepared, const Sparse& map, Span<double> noise,
          double scale)
      : variances(map.rows, 0.0), map_(map) {
    const System& system = prepared.system;
    if (system.hierarchy) {
      blocks_.emplace(job, *system.hierarchy, map);
      factor(job, *blocks_, system.hierarchy->dispersion, prepared.hessian(job).diagonal(), noise,
             scale);
      return;
    }
    require(map.isIdentity(), "only a hierarchy has a map");
    if (system.blockInverse) {
      scales_ = system.blockInverse->diagonal.copy();
    } else {
      const Span<double> curvature = prepared.hessian(job).diagonal();
      scales_.assign(curvature.size(), 0);
      for (const Index node : system.free) {
        const double pivot = curvature[node] + system.penalty.precision;
        scales_[node] = pivot > 0 ? 1 / pivot : 0;
      }
    }
    for (std::size_t item = 0; item < map.rows; ++item) {
      variances[item] = scale * noise[item] * scales_[item] * scales_[item];
    }
  }

  // From kLanes draws of g, to a row for each item.
  void solve(const float* gradient, Buffer<float>& own) const {
    own.resize(map_.rows * kLanes);
    if (!blocks_) return scaleRows({scales_.data(), map_.rows}, gradient, own.data());
    Buffer<float> unknowns(blocks_->size() * kLanes);
    blocks_->solve(gradient, unknowns.data());
    multiplyRows(map_, 0, map_.rows, unknowns.data(), own.data());
  }

  // Per item. They leave out any covariance that clusters give to an item's several nodes.
  Buffer<double> variances;

 private:
  // For a row q the variance is φ·q'·M⁻¹·(M + Δ)·M⁻¹·q, where Δ = Z'·diag(noise/φ − curvature)·Z.
  // The part in Δ is minus the derivative of q'·M⁻¹·q as M moves along Δ.
  void factor(const Job& job, ItemBlocks& blocks, double dispersion, Span<double> curvature,
              Span<double> noise, double scale) {
    constexpr double kNudge = 1e-5;
    const auto addAt = [&](double nudge, double weight) {
      blocks.factor(job, [&](std::size_t node) {
        return curvature[node] + nudge * (scale * noise[node] / dispersion - curvature[node]);
      });
      blocks.dropShared();
      const Buffer<double> entries = blocks.inverse(job);
      for (std::size_t item = 0; item < map_.rows; ++item) {
        variances[item] += weight * dispersion * blocks.square(map_, item, entries.data());
      }
    };
    addAt(kNudge, -1 / kNudge);
    addAt(0, 1 + 1 / kNudge);
  }

  Sparse map_;
  // M⁻¹ is a hierarchy's blocks, or else a diagonal.
  std::optional<ItemBlocks> blocks_;
  Buffer<double> scales_;
};

}  // namespace care
