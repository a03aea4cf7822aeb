#include "core/linalg/product.h"

#include "core/linalg/eigen.h"
#include "core/linalg/openblas.h"

namespace care {
namespace {

// In multiplications. Below this, loading OpenBLAS would cost more than it saves.
constexpr std::size_t kBlasFrom = 1'000'000;
// In multiplications: a few milliseconds between looks at the cancel flag.
constexpr std::size_t kPieceCost = 30'000'000;
// The fewest rows of a target that a thread takes.
constexpr std::size_t kPanelRows = 128;
// A target with no more entries than this has too few rows to share out.
constexpr std::size_t kSmallTarget = 400;

Gemm openBlasGemm() {
  static const Gemm gemm = loadOpenBlas();
  return gemm;
}

Factor partOf(const Factor& factor, std::size_t top, std::size_t left, std::size_t height,
              std::size_t width) {
  if (factor.transposed) return transposed(factor.matrix.part(left, top, width, height));
  return factor.matrix.part(top, left, height, width);
}

std::size_t sliceRows(MatrixView matrix) { return kSliceLength / 2 / (matrix.columns + 1) + 1; }

void addWithEigen(Block<double> target, double scale, const Factor& left, const Factor& right) {
  auto c = mapped(target);
  const auto a = mapped(left.matrix);
  const auto b = mapped(right.matrix);
  if (left.transposed && right.transposed) {
    c.noalias() += scale * a.transpose() * b.transpose();
  } else if (left.transposed) {
    c.noalias() += scale * a.transpose() * b;
  } else if (right.transposed) {
    c.noalias() += scale * a * b.transpose();
  } else {
    c.noalias() += scale * a * b;
  }
}

void addWithBlas(Gemm gemm, Block<double> target, double scale, const Factor& left,
                 const Factor& right) {
  constexpr int kRowMajor = 101, kAsIs = 111, kTransposed = 112;
  const auto narrow = [](std::size_t size) { return static_cast<int>(size); };
  gemm(kRowMajor, left.transposed ? kTransposed : kAsIs, right.transposed ? kTransposed : kAsIs,
       narrow(target.rows), narrow(target.columns), narrow(left.columns()), scale, left.matrix.data,
       narrow(left.matrix.stride), right.matrix.data, narrow(right.matrix.stride), 1.0, target.data,
       narrow(target.stride));
}

// target += scale·left'·right, for a small target: threads share out the rows of the factors.
void addTallProduct(const Job& job, Block<double> target, double scale, MatrixView left,
                    MatrixView right) {
  constexpr std::size_t kMostParts = 16;
  if (left.rows == 0 || left.columns == 0) return;
  const std::size_t length = std::max(sliceRows(left), left.rows / kMostParts + 1);
  std::vector<Matrix> parts((left.rows + length - 1) / length);
  job.forSlices(left.rows, length, [&](auto begin, auto end, auto /*worker*/) {
    Matrix& part = parts[begin / length];
    part = Matrix(target.rows, target.columns);
    addWithEigen(part.block(), scale, transposed(left.part(begin, 0, end - begin, left.columns)),
                 right.part(begin, 0, end - begin, right.columns));
  });
  for (const Matrix& part : parts) mapped(target) += mapped(part);
}

// body(top, height) on runs of rows that are quick to multiply by kLanes vectors.
template <class Body>
void forRunsOfRows(const Job& job, MatrixView matrix, const Body& body) {
  if (matrix.columns == 0) return;
  const std::size_t length = (kSliceLength / matrix.columns + 1) * 64;
  for (std::size_t top = 0; top < matrix.rows; top += length) {
    job.checkCancelled();
    body(top, std::min(length, matrix.rows - top));
  }
}

}  // namespace

void addProduct(const Job& job, Block<double> target, double scale, Factor left, Factor right) {
  const std::size_t depth = left.columns(), width = target.columns;
  const std::size_t cost = target.rows * width * depth;
  if (cost == 0) return;
  if (left.transposed && !right.transposed && target.rows * width <= kSmallTarget) {
    return addTallProduct(job, target, scale, left.matrix, right.matrix);
  }
  const Gemm gemm = cost >= kBlasFrom ? openBlasGemm() : nullptr;
  // Panels of rows go to threads; each is cut along its depth into pieces that end soon.
  const std::size_t panelRows = std::max(kPanelRows, kBlasFrom / (width * depth));
  const std::size_t pieceDepth =
      std::max<std::size_t>(16, kPieceCost / (std::min(panelRows, target.rows) * width));
  const std::size_t panels = (target.rows + panelRows - 1) / panelRows;
  job.forEach(panels, cost / 64, [&](std::size_t panel, std::size_t) {
    const std::size_t top = panel * panelRows, height = std::min(panelRows, target.rows - top);
    for (std::size_t from = 0; from < depth; from += pieceDepth) {
      job.checkCancelled();
      const std::size_t length = std::min(pieceDepth, depth - from);
      const Factor a = partOf(left, top, from, height, length);
      const Factor b = partOf(right, from, 0, length, width);
      if (gemm != nullptr) {
        addWithBlas(gemm, target.part(top, 0, height, width), scale, a, b);
      } else {
        addWithEigen(target.part(top, 0, height, width), scale, a, b);
      }
    }
  });
}

Matrix multiply(const Job& job, Factor left, Factor right) {
  require(left.columns() == right.rows(), "the factors' sizes do not match");
  Matrix product(left.rows(), right.columns());
  addProduct(job, product.block(), 1, left, right);
  return product;
}

Matrix sandwich(const Job& job, MatrixView bread, MatrixView meat) {
  return multiply(job, multiply(job, bread, meat).view(), transposed(bread));
}

Buffer<double> times(MatrixView matrix, const double* vectors, std::size_t width) {
  Matrix product(matrix.rows, width);
  addWithEigen(product.block(), 1, matrix, MatrixView{vectors, matrix.columns, width, width});
  return std::move(product.values);
}

void addExpanded(const Job& job, MatrixView matrix, const double* small, double* y) {
  if (matrix.columns == 0) return;
  job.forSlices(matrix.rows, sliceRows(matrix), [&](auto begin, auto end, auto /*worker*/) {
    const auto rows = mapped(matrix.part(begin, 0, end - begin, matrix.columns));
    Eigen::Map<Eigen::VectorXd>(y + begin, rows.rows()).noalias() +=
        rows * mapped(Span(small, matrix.columns));
  });
}

void addExpanded(const Job& job, MatrixView matrix, const double* small, float* y) {
  const Buffer<float> narrow(small, small + matrix.columns * kLanes);
  forRunsOfRows(job, matrix, [&](std::size_t top, std::size_t height) {
    kernels().expand(matrix.row(top), height, matrix.columns, narrow.data(), y + top * kLanes);
  });
}

void addProjected(const Job& job, MatrixView matrix, const double* x, double* sums) {
  addTallProduct(job, {sums, matrix.columns, 1, 1}, 1, matrix, {x, matrix.rows, 1, 1});
}

void addProjected(const Job& job, MatrixView matrix, const float* x, double* sums) {
  forRunsOfRows(job, matrix, [&](std::size_t top, std::size_t height) {
    kernels().project(matrix.row(top), height, matrix.columns, x + top * kLanes, sums);
  });
}

Matrix selectRows(MatrixView matrix, Span<Index> rows) {
  Matrix selected(rows.size(), matrix.columns);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    std::copy_n(matrix.row(rows[k]), matrix.columns, selected.row(k));
  }
  return selected;
}

const char* vectorInstructions() { return kernels().name; }
const char* denseLibrary() { return openBlasGemm() != nullptr ? "openblas" : "eigen"; }

}  // namespace care
