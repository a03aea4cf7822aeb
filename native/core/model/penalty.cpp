#include "core/model/penalty.h"

#include <cmath>

#include "core/api/algebra.h"

namespace care {

void checkPenalty(const Penalty& penalty, MatrixView covariates, std::size_t nodeCount) {
  const auto isSize = [](double value) { return value >= 0 && std::isfinite(value); };
  require(covariates.rows == nodeCount, "covariates needs a row for each node");
  require(penalty.ridge.size() == covariates.columns, "the ridge has the wrong length");
  require(
      isSize(penalty.precision) && std::all_of(penalty.ridge.begin(), penalty.ridge.end(), isSize),
      "a precision is out of range");
}

BorderedMatrix penalisedHessian(const Job& job, const InformationMatrix& hessian,
                                const Projection& projection, const Penalty& penalty) {
  Matrix corner = projection.corner;
  addPenalty(penalty, 0, corner);
  return {hessian, penalty.precision, projection.border.view(), invert(job, corner.view()).inverse};
}

void addPenalty(const Penalty& penalty, std::size_t nodeCount, Matrix& matrix) {
  for (std::size_t k = 0; k < nodeCount + penalty.ridge.size(); ++k) {
    matrix.row(k)[k] += k < nodeCount ? penalty.precision : penalty.ridge[k - nodeCount];
  }
}

}  // namespace care
