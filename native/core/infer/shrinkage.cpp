#include "core/infer/shrinkage.h"

#include <numeric>

#include "core/infer/mixture.h"
#include "core/linalg/product.h"
#include "core/runtime/random.h"

namespace care {

Shrinker::Shrinker(const Job& job, const Shrinkage& shrinkage, std::size_t itemCount)
    : given_(shrinkage) {
  checkMixture(given_.prior);
  const std::size_t count = given_.prior.weights.size(), p = given_.covariates.columns;
  require(given_.residuals.size() == itemCount && given_.noise.size() == itemCount &&
              given_.covariates.rows == itemCount && given_.rows.rows == itemCount &&
              given_.rows.columns == p && given_.covariance.rows == p &&
              given_.covariance.columns == p,
          "the shrinkage has the wrong size");
  for (const double variance : given_.prior.variances)
    deviations_.push_back(static_cast<float>(std::sqrt(variance)));
  thresholds_.resize(itemCount * count);
  job.forSlices(itemCount, kSliceLength / count, [&](auto begin, auto end, auto /*worker*/) {
    Buffer<double> chances(count);
    for (std::size_t item = begin; item < end; ++item) {
      findResponsibilities(given_.prior, given_.residuals[item], given_.noise[item],
                           chances.data());
      std::partial_sum(chances.begin(), chances.end(), &thresholds_[item * count]);
    }
  });
}

void Shrinker::apply(const Job& job, DrawBlock& block) const {
  const std::size_t n = given_.noise.size(), count = deviations_.size();
  Buffer<float>& gains = block.scratch[0];
  Buffer<float>& pulls = block.scratch[1];
  gains.resize(n * kLanes);
  pulls.resize(n * kLanes);
  for (std::size_t item = 0; item < n; ++item) {
    job.checkCancelledAt(item * kLanes);
    std::array<float, kLanes> normal, uniform, deviation;
    kernels().normals(block.stream, 1, normal.data());
    const std::uint32_t key = hash(block.key, static_cast<Index>(item));
    for (Index lane = 0; lane < kLanes; ++lane) {
      uniform[lane] =
          static_cast<float>(static_cast<std::int32_t>(mix(key + lane) >> 8)) * 0x1p-24F;
    }
    deviation.fill(deviations_[0]);
    for (std::size_t k = 1; k < count; ++k) {
      const float threshold = thresholds_[item * count + k - 1], wider = deviations_[k];
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        deviation[lane] = uniform[lane] >= threshold ? wider : deviation[lane];
    }
    const auto noise = static_cast<float>(given_.noise[item]);
    const auto residual = static_cast<float>(given_.residuals[item]);
    for (std::size_t lane = 0, at = item * kLanes; lane < kLanes; ++lane, ++at) {
      const float variance = deviation[lane] * deviation[lane];
      const float precision = 1 / (variance + noise);
      const float own = deviation[lane] * normal[lane];
      const float error = block.noise[at] + own;
      gains[at] = variance * precision;
      pulls[at] = error * precision;
      block.noise[at] = gains[at] * (residual + error) - own;
    }
  }
  Buffer<double> shift(given_.covariates.columns * kLanes, 0.0);
  addProjected(job, given_.covariates, pulls.data(), shift.data());
  shift = times(given_.covariance, shift.data(), kLanes);
  std::fill(pulls.begin(), pulls.end(), 0.0F);
  addExpanded(job, given_.covariates, shift.data(), pulls.data());
  for (std::size_t at = 0; at < n * kLanes; ++at) block.noise[at] -= gains[at] * pulls[at];
  addExpanded(job, given_.rows, shift.data(), block.noise.data());
}

}  // namespace care
