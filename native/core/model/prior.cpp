#include "core/model/prior.h"

#include "core/linalg/eigen.h"
#include "core/linalg/product.h"

namespace care {

void checkPrior(const Prior& prior, MatrixView covariates, std::size_t nodeCount) {
  const auto isSize = [](double value) { return value >= 0 && std::isfinite(value); };
  const auto areSizes = [&](Span<double> values) {
    return std::all_of(values.begin(), values.end(), isSize);
  };
  require(covariates.rows == nodeCount, "covariates needs a row for each node");
  require(prior.ridge.size() == covariates.columns + prior.means.columns,
          "the ridge has the wrong length");
  require(isSize(prior.precision) && isSize(prior.dispersion) && areSizes(prior.ridge) &&
              areSizes(prior.stiffness),
          "a precision is out of range");
  const std::size_t items = prior.means.rows, links = prior.previous.size();
  const bool isShaped = prior.isRandom() ? items + links == nodeCount && covariates.columns == 0 &&
                                               prior.precision > 0
                                         : items + links + prior.means.columns == 0;
  require(isShaped && prior.stiffness.size() == links, "the prior has the wrong shape");
  for (std::size_t link = 0; link < links; ++link) {
    require(prior.previous[link] < items + link && prior.stiffness[link] > 0,
            "a link is out of range");
  }
}

Buffer<double> intrinsicPart(const Job& job, const Prior& prior, const double* scores,
                             const double* beta) {
  Buffer<double> alpha(prior.means.rows, 0.0);
  addExpanded(job, prior.means, beta, alpha.data());
  mapped(alpha) = mapped(Span(scores, alpha.size())) - mapped(alpha);
  return alpha;
}

BorderedMatrix objectiveHessian(const Job& job, const InformationMatrix& hessian,
                                const Projection& projection, const Prior& prior, MatrixView gram) {
  const std::size_t d = prior.means.columns, b = projection.corner.rows;
  Matrix corner(d + b, d + b);
  mapped(corner.block().part(0, 0, d, d)) = prior.precision * mapped(gram);
  mapped(corner.block().part(d, d, b, b)) = mapped(projection.corner);
  for (std::size_t k = 0; k < prior.ridge.size(); ++k) corner.row(k)[k] += prior.ridge[k];
  return {hessian.edges(),
          hessian.evaluation().diagonal,
          prior.precision,
          linksOf(prior),
          prior.means,
          projection.border.view(),
          invert(job, corner.view()).inverse,
          hessian.ladders()};
}

void addPrecision(const Job& job, const Prior& prior, double scale, std::size_t nodeCount,
                  Matrix& matrix) {
  const std::size_t items = nodeCount - prior.previous.size(), d = prior.means.columns;
  const double precision = scale * prior.precision;
  for (std::size_t item = 0; item < items; ++item) matrix.row(item)[item] += precision;
  for (std::size_t k = 0; k < prior.ridge.size(); ++k) {
    matrix.row(nodeCount + k)[nodeCount + k] += scale * prior.ridge[k];
  }
  if (!prior.isRandom()) return;
  mapped(matrix.block().part(0, nodeCount, items, d)) -= precision * mapped(prior.means);
  mapped(matrix.block().part(nodeCount, 0, d, items)) -=
      precision * mapped(prior.means).transpose();
  addProduct(job, matrix.block().part(nodeCount, nodeCount, d, d), precision,
             transposed(prior.means), prior.means);
  for (std::size_t node = items; node < nodeCount; ++node) {
    const std::size_t before = prior.previous[node - items];
    const double stiffness = scale * prior.stiffness[node - items];
    matrix.row(node)[node] += stiffness;
    matrix.row(before)[before] += stiffness;
    matrix.row(node)[before] -= stiffness;
    matrix.row(before)[node] -= stiffness;
  }
}

Matrix priorCovariance(const Job& job, const Prior& prior, MatrixView vectors) {
  const std::size_t items = prior.means.rows, n = items + prior.previous.size(),
                    d = prior.means.columns;
  // Each term of the prior is the square of one entry.
  Matrix roots(vectors.rows, n + d);
  for (std::size_t k = 0; k < vectors.rows; ++k) {
    const double* vector = vectors.row(k);
    const Buffer<double> alpha = intrinsicPart(job, prior, vector, vector + n);
    addScaled(roots.row(k), std::sqrt(prior.precision), alpha.data(), items);
    for (std::size_t node = items; node < n; ++node) {
      roots.row(k)[node] = std::sqrt(prior.stiffness[node - items]) *
                           (vector[node] - vector[prior.previous[node - items]]);
    }
    for (std::size_t j = 0; j < d; ++j)
      roots.row(k)[n + j] = std::sqrt(prior.ridge[j]) * vector[n + j];
  }
  Matrix covariance(vectors.rows, vectors.rows);
  addProduct(job, covariance.block(), prior.dispersion, roots.view(), transposed(roots.view()));
  return covariance;
}

void drawPrior(const Job& job, const Prior& prior, NormalStream& stream, float* nodes,
               double* beta) {
  const std::size_t items = prior.means.rows;
  const auto drawRow = [&](double precision, float* row) {
    const auto deviation = static_cast<float>(std::sqrt(prior.dispersion * precision));
    kernels().normals(stream, 1, row);
    for (std::size_t lane = 0; lane < kLanes; ++lane) row[lane] *= deviation;
  };
  for (std::size_t node = 0; node < items; ++node) drawRow(prior.precision, nodes + node * kLanes);
  addProjected(job, prior.means, nodes, beta);
  for (std::size_t k = 0; k < prior.means.columns; ++k, beta += kLanes) {
    float own[kLanes];
    drawRow(prior.ridge[k], own);
    for (std::size_t lane = 0; lane < kLanes; ++lane) beta[lane] = own[lane] - beta[lane];
  }
  for (std::size_t link = 0; link < prior.previous.size(); ++link) {
    job.checkCancelledAt(link);
    float* row = nodes + (items + link) * kLanes;
    drawRow(prior.stiffness[link], row);
    for (std::size_t lane = 0; lane < kLanes; ++lane)
      nodes[prior.previous[link] * kLanes + lane] -= row[lane];
  }
}

}  // namespace care
