#include "core/product.h"

// The only unit that sees Eigen. It is built for the baseline CPU, as Eigen's templates would
// otherwise leak newer instructions into other units through shared symbols.
#include <Eigen/Core>

#include "core/openblas.h"

namespace care {
namespace {

// In multiplications. Below the first, loading OpenBLAS would cost more than it saves.
constexpr std::size_t kBlasFrom = 1'000'000;
constexpr std::size_t kPieceCost = 30'000'000;
constexpr std::size_t kPanelRows = 128;

void addWithEigen(Block<double> target, double scale, const Factor& left, const Factor& right) {
  using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const auto map = [](auto block) {
    using Mapped = std::conditional_t<std::is_same_v<decltype(block), MatrixView>, const RowMajor,
                                      RowMajor>;
    return Eigen::Map<Mapped, 0, Eigen::OuterStride<>>(
        block.data, static_cast<Eigen::Index>(block.rows), static_cast<Eigen::Index>(block.columns),
        Eigen::OuterStride<>(static_cast<Eigen::Index>(block.stride)));
  };
  auto c = map(target);
  const auto a = map(left.matrix);
  const auto b = map(right.matrix);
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

}  // namespace

void addProduct(const Job& job, Block<double> target, double scale, Factor left, Factor right) {
  const std::size_t depth = left.columns(), width = target.columns;
  const std::size_t cost = target.rows * width * depth;
  if (cost == 0) return;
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

}  // namespace care
