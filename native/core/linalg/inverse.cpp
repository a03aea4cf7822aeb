#include "core/linalg/inverse.h"

#include <cmath>

#include "core/linalg/product.h"

namespace care {
namespace {

constexpr double kPivotFloor = 1e-12;
constexpr std::size_t kLeafSize = 32;
constexpr std::size_t kStripe = 128;

void clear(Block<double> block) {
  for (std::size_t i = 0; i < block.rows; ++i) std::fill_n(block.row(i), block.columns, 0.0);
}

// Replaces A = F·F' by F⁻¹, which is lower triangular. It recurses on halves, so that nearly all
// the work is in products.
class FactorInverter {
 public:
  FactorInverter(const Job& job, MatrixView original, Buffer<Index>& dependent)
      : job_(job), original_(original), dependent_(dependent) {}

  void run(Block<double> block, std::size_t offset) {
    if (block.rows <= kLeafSize) return runOnLeaf(block, offset);
    const std::size_t top = block.rows / 2, bottom = block.rows - top;
    const Block<double> head = block.part(0, 0, top, top);
    const Block<double> side = block.part(top, 0, bottom, top);
    const Block<double> tail = block.part(top, top, bottom, bottom);
    run(head, offset);
    const Matrix factor = multiply(job_, MatrixView(side), transposed(head));
    addProduct(job_, tail, -1, factor.view(), transposed(factor.view()));
    run(tail, offset + top);
    const Matrix partial = multiply(job_, factor.view(), MatrixView(head));
    clear(side);
    clear(block.part(0, top, top, bottom));
    addProduct(job_, side, -1, MatrixView(tail), partial.view());
  }

 private:
  // Adds one row at a time to the inverse of the rows above it.
  void runOnLeaf(Block<double> block, std::size_t offset) {
    for (std::size_t i = 0; i < block.rows; ++i) {
      double* row = block.row(i);
      double factorRow[kLeafSize];
      for (std::size_t j = 0; j < i; ++j) factorRow[j] = dot(block.row(j), row, j + 1);
      const double pivot = row[i] - dot(factorRow, factorRow, i);
      std::fill_n(row, block.columns, 0.0);
      const double floor = kPivotFloor * original_.row(offset + i)[offset + i];
      if (!(pivot > std::max(floor, 1e-290))) {
        dependent_.push_back(static_cast<Index>(offset + i));
        continue;
      }
      row[i] = 1 / std::sqrt(pivot);
      for (std::size_t j = 0; j < i; ++j)
        addScaled(row, -row[i] * factorRow[j], block.row(j), j + 1);
    }
  }

  const Job& job_;
  MatrixView original_;
  Buffer<Index>& dependent_;
};

}  // namespace

Inverse invert(const Job& job, MatrixView matrix) {
  require(matrix.rows == matrix.columns, "the matrix is not square");
  const std::size_t n = matrix.rows;
  Inverse result{Matrix(n, n), {}};
  Matrix factor(n, n);
  for (std::size_t i = 0; i < n; ++i) std::copy_n(matrix.row(i), n, factor.row(i));
  FactorInverter(job, matrix, result.dependent).run(factor.block(), 0);

  // A⁻¹ = F⁻ᵀ·F⁻¹: the lower triangle only, and without the zeros of F⁻¹.
  job.forSlices(n, kStripe, [&](std::size_t top, std::size_t end, std::size_t) {
    addProduct(job, result.inverse.block().part(top, 0, end - top, end), 1,
               transposed(factor.view().part(top, top, n - top, end - top)),
               factor.view().part(top, 0, n - top, end));
  });
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < i; ++j) result.inverse.row(j)[i] = result.inverse.row(i)[j];
  }
  return result;
}

}  // namespace care
