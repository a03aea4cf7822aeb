#include "core/linalg/eigen.h"
// After the header above, which sets Eigen's limits.
#include <Eigen/Cholesky>

#include "core/linalg/product.h"

namespace care {
namespace {

// A pivot below this share of its diagonal entry is rounding error, and one below the least would
// overflow the inverse.
constexpr double kPivotFloor = 1e-12;
constexpr double kLeastPivot = 1e-290;
// Small enough for Eigen alone to be the quickest.
constexpr std::size_t kLeafSize = 32;
// The rows of the inverse that a thread takes.
constexpr std::size_t kStripe = 128;

// Replaces A = F·F' by F⁻¹, which is lower triangular. It recurses on halves, so that nearly all
// the work is in products, which use the pool and OpenBLAS and can be cancelled.
class FactorInverter {
 public:
  FactorInverter(const Job& job, MatrixView original, Buffer<Index>& dependent)
      : job_(job),
        floors_((kPivotFloor * mapped(original).diagonal()).cwiseMax(kLeastPivot)),
        dependent_(dependent) {}

  void run(Block<double> block, std::size_t offset) {
    if (block.rows <= kLeafSize) return runOnLeaf(block, signedSize(offset));
    const std::size_t top = block.rows / 2, bottom = block.rows - top;
    const Block<double> head = block.part(0, 0, top, top);
    const Block<double> side = block.part(top, 0, bottom, top);
    const Block<double> tail = block.part(top, top, bottom, bottom);
    run(head, offset);
    const Matrix factor = multiply(job_, MatrixView(side), transposed(head));
    addProduct(job_, tail, -1, factor.view(), transposed(factor.view()));
    run(tail, offset + top);
    const Matrix partial = multiply(job_, factor.view(), MatrixView(head));
    mapped(side).setZero();
    mapped(block.part(0, top, top, bottom)).setZero();
    addProduct(job_, side, -1, MatrixView(tail), partial.view());
  }

 private:
  void runOnLeaf(Block<double> block, Eigen::Index offset) {
    Eigen::MatrixXd leaf = mapped(block);
    Eigen::MatrixXd inverse = Eigen::MatrixXd::Identity(leaf.rows(), leaf.rows());
    Eigen::LLT<Eigen::MatrixXd> cholesky;
    const auto factorsUpTo = [&](Eigen::Index size) {
      cholesky.compute(leaf.topLeftCorner(size, size));
      const auto pivots = cholesky.matrixLLT().diagonal().array().square();
      return cholesky.info() == Eigen::Success &&
             (pivots > floors_.segment(offset, size).array()).all();
    };
    const bool isRegular = factorsUpTo(leaf.rows());
    for (Eigen::Index k = 0; !isRegular && k < leaf.rows(); ++k) {
      if (factorsUpTo(k + 1)) continue;
      // The column is cut loose from the rest, and left out of the inverse.
      dependent_.push_back(static_cast<Index>(offset + k));
      leaf.row(k).setZero();
      leaf.col(k).setZero();
      leaf(k, k) = 1;
      floors_[offset + k] = 0;
      inverse(k, k) = 0;
    }
    if (!isRegular) cholesky.compute(leaf);
    cholesky.matrixL().solveInPlace(inverse);
    mapped(block) = inverse;
  }

  const Job& job_;
  Eigen::VectorXd floors_;
  Buffer<Index>& dependent_;
};

}  // namespace

Inverse invert(const Job& job, MatrixView matrix) {
  require(matrix.rows == matrix.columns, "the matrix is not square");
  const std::size_t n = matrix.rows;
  Inverse result{Matrix(n, n), Matrix(n, n), {}};
  if (n == 0) return result;
  mapped(result.inverseFactor) = mapped(matrix);
  FactorInverter(job, matrix, result.dependent).run(result.inverseFactor.block(), 0);

  // A⁻¹ = F⁻ᵀ·F⁻¹: the lower triangle only, and without the zeros of F⁻¹.
  const MatrixView factor = result.inverseFactor.view();
  job.forSlices(n, kStripe, [&](std::size_t top, std::size_t end, std::size_t) {
    addProduct(job, result.inverse.block().part(top, 0, end - top, end), 1,
               transposed(factor.part(top, top, n - top, end - top)),
               factor.part(top, 0, n - top, end));
  });
  auto inverse = mapped(result.inverse);
  inverse.triangularView<Eigen::StrictlyUpper>() = inverse.transpose();
  return result;
}

}  // namespace care
