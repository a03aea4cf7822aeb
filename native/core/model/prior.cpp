#include "core/model/prior.h"

#include <cmath>

#include "core/api/algebra.h"

namespace care {

void checkPrior(const Prior& prior, MatrixView covariates, std::size_t nodeCount) {
  const auto isSize = [](double value) { return value >= 0 && std::isfinite(value); };
  require(covariates.rows == nodeCount, "covariates needs a row for each node");
  require(prior.ridge.size() == covariates.columns, "the ridge has the wrong length");
  require(isSize(prior.precision) && std::all_of(prior.ridge.begin(), prior.ridge.end(), isSize),
          "a precision is out of range");
}

BorderedMatrix objectiveHessian(const Job& job, const InformationMatrix& hessian,
                                const Projection& projection, const Prior& prior) {
  Matrix corner = projection.corner;
  addPrecision(prior, {}, corner);
  return {hessian.edges(), hessian.evaluation().diagonal, prior.precision, projection.border.view(),
          invert(job, corner.view()).inverse};
}

void addPrecision(const Prior& prior, Span<Index> nodes, Matrix& matrix) {
  const std::size_t f = nodes.size();
  for (std::size_t k = 0; k < f; ++k) matrix.row(k)[k] += prior.precision;
  for (std::size_t k = 0; k < prior.ridge.size(); ++k) matrix.row(f + k)[f + k] += prior.ridge[k];
}

}  // namespace care
