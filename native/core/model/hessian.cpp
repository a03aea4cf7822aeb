#include "core/model/hessian.h"

#include "core/linalg/product.h"

namespace care {
namespace {

// cross += Σ ±h·u by item, and gram += Σ h·u·u'. A `kColumns` other than 0 is the number of
// context columns, which lets the compiler unroll the usual few.
template <std::size_t kColumns>
void addContextRecords(const Graph& graph, const double* weights, std::size_t begin,
                       std::size_t end, Block<double> cross, double* gram) {
  constexpr std::size_t kRoom = kColumns > 0 ? kColumns : kMaxContext;
  const std::size_t q = kColumns > 0 ? kColumns : graph.contextCount;
  double sums[kRoom * kRoom], u[kRoom];
  std::fill_n(sums, q * q, 0.0);
  for (std::size_t record = begin; record < end; ++record) {
    std::copy_n(graph.context.data() + record * q, q, u);
    const double weight = weights[record];
    addScaled(cross.row(graph.first[record]), weight, u, q);
    addScaled(cross.row(graph.second[record]), -weight, u, q);
    for (std::size_t k = 0; k < q; ++k) addScaled(sums + k * q, weight * u[k], u, q);
  }
  addScaled(gram, 1, sums, q * q);
}

void addContext(const Job& job, const Graph& graph, const double* weights, Block<double> cross,
                Block<double> gram) {
  const std::size_t q = graph.contextCount;
  const std::array kernel = {addContextRecords<0>, addContextRecords<1>, addContextRecords<2>,
                             addContextRecords<3>, addContextRecords<4>};
  Matrix grams(kTiles, q * q);
  sweep(job, graph.tiles, [&](std::size_t begin, std::size_t end, std::size_t tile) {
    kernel[q < kernel.size() ? q : 0](graph, weights, begin, end, cross, grams.row(tile));
  });
  for (std::size_t tile = 0; tile < kTiles; ++tile) {
    for (std::size_t k = 0; k < q; ++k) addScaled(gram.row(k), 1, grams.row(tile) + k * q, q);
  }
}

}  // namespace

void completeHessian(const Job& job, const Graph& graph, MatrixView covariates, Hessian& hessian) {
  const std::size_t n = graph.itemCount, d = covariates.columns, q = graph.contextCount, b = d + q;
  if (hessian.border.columns != b || hessian.border.rows != n) {
    hessian.border = Matrix(n, b);
  } else if (q > 0) {
    std::fill(hessian.border.values.begin(), hessian.border.values.end(), 0.0);
  }
  hessian.corner = Matrix(b, b);
  if (b == 0) return;
  const Block<double> border = hessian.border.block(), corner = hessian.corner.block();
  multiplyLaplacian(job, edgesOf(graph, hessian.weights), covariates, border.part(0, 0, n, d));
  if (q > 0) {
    addContext(job, graph, hessian.weights.data(), border.part(0, d, n, q),
               corner.part(d, d, q, q));
  }
  addProduct(job, corner.part(0, 0, d, b), 1, transposed(covariates), MatrixView(border));
  for (std::size_t i = 0; i < b; ++i) {
    for (std::size_t j = 0; j < i; ++j) corner.row(i)[j] = corner.row(j)[i];
  }
}

Hessian hessianAt(const Job& job, const Graph& graph, const Point& point, MatrixView covariates) {
  Hessian hessian;
  hessian.weights.resize(graph.size());
  hessian.diagonal =
      evaluate(job, graph, point, RecordWeight::kCurvature, hessian.weights.data()).diagonal;
  completeHessian(job, graph, covariates, hessian);
  return hessian;
}

}  // namespace care
