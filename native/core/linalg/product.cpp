#include "core/linalg/product.h"

// The only unit that sees Eigen. It is built for the baseline CPU, as Eigen's templates would
// otherwise leak newer instructions into other units through shared symbols.
#include <Eigen/Core>

#include "core/linalg/openblas.h"

namespace care {
namespace {

// In multiplications. Below the first, loading OpenBLAS would cost more than it saves.
constexpr std::size_t kBlasFrom = 1'000'000;
constexpr std::size_t kPieceCost = 30'000'000;
constexpr std::size_t kPanelRows = 128;
constexpr std::size_t kSmallTarget = 400;

template <class Value>
auto mapped(Block<Value> block) {
  using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  using Mapped = std::conditional_t<std::is_const_v<Value>, const RowMajor, RowMajor>;
  return Eigen::Map<Mapped, 0, Eigen::OuterStride<>>(
      block.data, static_cast<Eigen::Index>(block.rows), static_cast<Eigen::Index>(block.columns),
      Eigen::OuterStride<>(static_cast<Eigen::Index>(block.stride)));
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
    Matrix& part = parts[begin / length] = Matrix(target.rows, target.columns);
    addWithEigen(part.block(), scale, transposed(left.part(begin, 0, end - begin, left.columns)),
                 right.part(begin, 0, end - begin, right.columns));
  });
  for (const Matrix& part : parts) {
    for (std::size_t i = 0; i < part.rows; ++i)
      addScaled(target.row(i), 1, part.row(i), part.columns);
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
      const Factor a = left.part(top, from, height, length), b = right.part(from, 0, length, width);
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

void addTimes(const Job& job, double* y, double scale, MatrixView matrix, const double* vector) {
  if (matrix.columns == 0) return;
  job.forSlices(matrix.rows, sliceRows(matrix), [&](auto begin, auto end, auto /*worker*/) {
    const auto rows = mapped(matrix.part(begin, 0, end - begin, matrix.columns));
    Eigen::Map<Eigen::VectorXd>(y + begin, rows.rows()).noalias() +=
        scale * rows * Eigen::Map<const Eigen::VectorXd>(vector, rows.cols());
  });
}

void addTransposedTimes(const Job& job, double* sums, double scale, MatrixView matrix,
                        const double* x) {
  addTallProduct(job, {sums, matrix.columns, 1, 1}, scale, matrix, {x, matrix.rows, 1, 1});
}

}  // namespace care
