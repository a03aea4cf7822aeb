#include "core/infer/mixture.h"

#include "core/linalg/eigen.h"
#include "core/linalg/product.h"

namespace care {
namespace {

constexpr std::size_t kMaxComponents = 64;
constexpr std::size_t kMaxIterations = 500;
// On the squared length of a step, in standard errors.
constexpr double kTolerance = 1e-3;
// A weight falls by at most this share in one step, which keeps it positive.
constexpr double kLargestFall = 0.8;
// Few enough that a slice's matrices stay in cache, and parts few enough to keep.
constexpr std::size_t kSliceItems = 1024;
constexpr std::size_t kMostParts = 16;

// Sums over the items, with responsibilities R and W = Σ_k R_k/(s_k + c).
struct Moments {
  // R'R, and X'W·[X r].
  Matrix overlaps, normal;
};

Moments momentsAt(const Job& job, const MixtureRequest& request, MixtureFit& fit) {
  const Mixture mixture{request.prior.variances, fit.weights};
  const std::size_t n = request.observed.size(), p = request.covariates.columns;
  const std::size_t count = mixture.weights.size(),
                    length = std::max(kSliceItems, n / kMostParts + 1);
  std::vector<Moments> parts(n / length + 1, {Matrix(count, count), Matrix(p, p + 1)});
  job.forSlices(n, length, [&](auto begin, auto end, auto /*worker*/) {
    Moments& part = parts[begin / length];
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
        fit.residuals[item] = request.observed[item] - dot(x, fit.coefficients.data(), p);
        findResponsibilities(mixture, fit.residuals[item], noise, chances.row(i));
        double precision = 0, gain = 0;
        for (std::size_t k = 0; k < count; ++k) {
          const double share = chances.row(i)[k] / (mixture.variances[k] + noise);
          precision += share;
          gain += share * mixture.variances[k];
        }
        fit.gains[item] = gain;
        addScaled(weighted.row(i), precision, x, p);
        weighted.row(i)[p] = precision * fit.residuals[item];
      }
      addProduct(job, part.overlaps.block(), 1, transposed(chances.view()), chances.view());
      addProduct(job, part.normal.block(), 1,
                 transposed(request.covariates.part(top, 0, height, p)), weighted.view());
    }
  });
  for (std::size_t k = 1; k < parts.size(); ++k) {
    mapped(parts[0].overlaps) += mapped(parts[k].overlaps);
    mapped(parts[0].normal) += mapped(parts[k].normal);
  }
  return std::move(parts[0]);
}

// Newton's step for the weights, each as a share of itself; EM would take thousands. Every
// component has 1/K of a pseudo-item. Returns the step's squared length.
double stepWeights(const Job& job, Matrix hessian, Buffer<double>& weights) {
  const double pseudoCount = 1 / static_cast<double>(weights.size());
  Buffer<double> gradient(weights.size());
  mapped(gradient) = mapped(hessian).rowwise().sum().array() + pseudoCount;
  mapped(gradient) -= mapped(gradient).sum() * mapped(weights);
  mapped(hessian).diagonal().array() += pseudoCount;
  const Buffer<double> step = times(invert(job, hessian.view()).inverse.view(), gradient.data());
  const double share = kLargestFall / std::max(kLargestFall, -mapped(step).minCoeff());
  mapped(weights).array() *= 1 + share * mapped(step).array();
  mapped(weights) /= mapped(weights).sum();
  return mapped(step).dot(mapped(gradient));
}

}  // namespace

void checkMixture(const Mixture& mixture) {
  require(!mixture.weights.empty() && mixture.weights.size() <= kMaxComponents &&
              mixture.weights.size() == mixture.variances.size(),
          "the mixture has the wrong length");
}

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

MixtureFit fitMixture(const Job& job, const MixtureRequest& request) {
  const std::size_t n = request.observed.size(), p = request.covariates.columns;
  checkMixture(request.prior);
  require(request.noise.size() == n && request.covariates.rows == n && request.start.size() == p,
          "the noise, the covariates or the start has the wrong length");
  MixtureFit fit{request.start.copy(),
                 request.prior.weights.copy(),
                 Buffer<double>(n, 0.0),
                 Buffer<double>(n, 0.0),
                 {}};
  for (std::size_t iteration = 0; iteration < kMaxIterations; ++iteration) {
    const Moments moments = momentsAt(job, request, fit);
    fit.covariance = invert(job, moments.normal.view().part(0, 0, p, p)).inverse;
    Buffer<double> gradient(p);
    mapped(gradient) = mapped(moments.normal).col(signedSize(p));
    const Buffer<double> step = times(fit.covariance.view(), gradient.data());
    Buffer<double> weights = fit.weights;
    const double squaredLength =
        stepWeights(job, moments.overlaps, weights) + mapped(step).dot(mapped(gradient));
    if (!(squaredLength > kTolerance)) {
      fit.stop = std::isnan(squaredLength) ? Stop::kNotFinite : Stop::kConverged;
      break;
    }
    fit.weights = weights;
    mapped(fit.coefficients) += mapped(step);
  }
  return fit;
}

}  // namespace care
