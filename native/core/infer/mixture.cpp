// The learnt prior of likely ranks: α follows a mixture of centred normals with fixed variances,
// as in Stephens's (2017) adaptive shrinkage.
#include <numeric>

#include "core/infer/sampler.h"
#include "core/linalg/eigen.h"
#include "core/runtime/random.h"

namespace care {
namespace {

constexpr std::size_t kMaxComponents = 64;
// Few enough that a slice's matrices stay in cache.
constexpr std::size_t kSliceItems = 1024;

void checkMixture(const Mixture& mixture) {
  require(!mixture.weights.empty() && mixture.weights.size() <= kMaxComponents &&
              mixture.weights.size() == mixture.variances.size(),
          "the mixture has the wrong length");
}

// The chance of each component, for an item with this residual and variance of noise.
void findResponsibilities(const Mixture& mixture, double residual, double noise, double* chances) {
  const std::size_t count = mixture.weights.size();
  // Densities are relative to the widest component's, so that they never all vanish.
  const double widest = 1 / (mixture.variances[count - 1] + noise);
  double sum = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const double precision = 1 / (mixture.variances[k] + noise);
    const double density =
        std::sqrt(precision / widest) * std::exp((widest - precision) * residual * residual / 2);
    chances[k] = mixture.weights[k] * (widest > 0 ? density : 1);
    sum += chances[k];
  }
  for (std::size_t k = 0; k < count; ++k) chances[k] /= sum;
}

}  // namespace

MixtureMoments mixtureMoments(const Job& job, const MixtureRequest& request) {
  const Mixture& mixture = request.prior;
  const std::size_t n = request.observed.size(), p = request.covariates.columns;
  checkMixture(mixture);
  require(
      request.noise.size() == n && request.covariates.rows == n && request.coefficients.size() == p,
      "the noise, the covariates or the coefficients have the wrong length");
  const std::size_t count = mixture.weights.size();
  const std::size_t length = std::max(kSliceItems, n / kMostParts + 1);
  MixtureMoments sums{Matrix(count, count), Matrix(p, p + 1), {}, {}};
  std::vector<MixtureMoments> parts(n / length + 1, sums);
  sums.residuals.assign(n, 0);
  sums.gains.assign(n, 0);
  job.forSlices(n, length, [&](auto begin, auto end, auto /*worker*/) {
    MixtureMoments& part = parts[begin / length];
    Matrix chances, weighted;
    for (std::size_t top = begin; top < end; top += kSliceItems) {
      const std::size_t height = std::min(kSliceItems, end - top);
      chances.reset(height, count);
      weighted.reset(height, p + 1);
      for (std::size_t i = 0; i < height; ++i) {
        const std::size_t item = top + i;
        const double* x = request.covariates.row(item);
        const double noise = request.noise[item];
        if (std::isinf(noise)) continue;
        sums.residuals[item] = request.observed[item] - dot(x, request.coefficients.data(), p);
        findResponsibilities(mixture, sums.residuals[item], noise, chances.row(i));
        double precision = 0, gain = 0;
        for (std::size_t k = 0; k < count; ++k) {
          const double share = chances.row(i)[k] / (mixture.variances[k] + noise);
          precision += share;
          gain += share * mixture.variances[k];
        }
        sums.gains[item] = gain;
        addScaled(weighted.row(i), precision, x, p);
        weighted.row(i)[p] = precision * sums.residuals[item];
      }
      addProduct(job, part.overlaps.block(), 1, transposed(chances.view()), chances.view());
      addProduct(job, part.normal.block(), 1,
                 transposed(request.covariates.part(top, 0, height, p)), weighted.view());
    }
  });
  for (const MixtureMoments& part : parts) {
    mapped(sums.overlaps) += mapped(part.overlaps);
    mapped(sums.normal) += mapped(part.normal);
  }
  return sums;
}

// Turns draws of the noise ξ in free scores into draws of the scores under a learnt prior.
//
// Each item picks a component, of variance S, by its responsibilities, and has the gain
// K = S/(S + c). With a ~ N(0, S), e = ξ + a and δ = (X'WX)⁻¹·X'·e/(S + c), the draw is
// θ* = Zb + K·(r + e − Xδ) − a + Zδ. Each item is shrunk by its own result alone, and ξ keeps the
// noise that whole leagues share.
Sampler::Visitor shrinkerOf(const Job& job, const Shrinkage& given, std::size_t itemCount) {
  checkMixture(given.prior);
  const std::size_t count = given.prior.weights.size(), p = given.covariates.columns;
  require(given.residuals.size() == itemCount && given.noise.size() == itemCount &&
              given.covariates.rows == itemCount && given.rows.rows == itemCount &&
              given.rows.columns == p && given.covariance.rows == p &&
              given.covariance.columns == p,
          "the shrinkage has the wrong size");
  Buffer<float> deviations;
  for (const double variance : given.prior.variances)
    deviations.push_back(static_cast<float>(std::sqrt(variance)));
  // For each item and component, the chance of that one or an earlier.
  Buffer<float> thresholds(itemCount * count);
  job.forSlices(itemCount, kSliceLength / count, [&](auto begin, auto end, auto /*worker*/) {
    Buffer<double> chances(count);
    for (std::size_t item = begin; item < end; ++item) {
      findResponsibilities(given.prior, given.residuals[item], given.noise[item], chances.data());
      std::partial_sum(chances.begin(), chances.end(), &thresholds[item * count]);
    }
  });

  return [&job, &given, n = itemCount, count, deviations = std::move(deviations),
          thresholds = std::move(thresholds)](DrawBlock& block) {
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
      deviation.fill(deviations[0]);
      for (std::size_t k = 1; k < count; ++k) {
        const float threshold = thresholds[item * count + k - 1], wider = deviations[k];
        for (std::size_t lane = 0; lane < kLanes; ++lane)
          deviation[lane] = uniform[lane] >= threshold ? wider : deviation[lane];
      }
      const auto noise = static_cast<float>(given.noise[item]);
      const auto residual = static_cast<float>(given.residuals[item]);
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
    Buffer<double> shift(given.covariates.columns * kLanes, 0.0);
    addProjected(job, given.covariates, pulls.data(), shift.data());
    shift = times(given.covariance, shift.data(), kLanes);
    std::fill(pulls.begin(), pulls.end(), 0.0F);
    addExpanded(job, given.covariates, shift.data(), pulls.data());
    for (std::size_t at = 0; at < n * kLanes; ++at) block.noise[at] -= gains[at] * pulls[at];
    addExpanded(job, given.rows, shift.data(), block.noise.data());
  };
}

}  // namespace care
