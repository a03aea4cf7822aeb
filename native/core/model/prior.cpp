#include "core/model/prior.h"

#include "core/linalg/eigen.h"
#include "core/linalg/product.h"

namespace care {
namespace {

// Values, with their lanes, that stay in cache between a product and its transpose.
constexpr std::size_t kRunValues = std::size_t{1} << 15;

bool isPositive(double value) { return value > 0 && std::isfinite(value); }

}  // namespace

Hierarchy checkedHierarchy(const Job& job, Hierarchy hierarchy, std::size_t nodeCount) {
  const std::size_t count = hierarchy.parameterCount();
  checkSparse(hierarchy.map, count);
  require(hierarchy.map.rows == nodeCount && (count == nodeCount || !hierarchy.map.isIdentity()),
          "the map needs a row for each node");
  require(hierarchy.itemCount <= hierarchy.levelCount && hierarchy.levelCount <= count &&
              count <= 2 * kMaxItems && hierarchy.betaCount <= count &&
              allBelow({hierarchy.owners.data(), hierarchy.levelCount}, hierarchy.itemCount),
          "a count or an owner is out of range");
  require(isPositive(hierarchy.dispersion), "the dispersion is out of range");
  for (PriorBlock& block : hierarchy.blocks) {
    checkSparse(block.terms, count);
    require(block.means.columns == 0 || (block.means.rows == block.terms.rows &&
                                         block.means.columns == hierarchy.betaCount),
            "a block's means have the wrong size");
    require(isPositive(block.precision), "a precision is out of range");
    if (!block.opponents) continue;
    block.opponents = checkedGraph(job, *block.opponents);
    require(block.opponents->itemCount == block.terms.rows, "opponents needs an item for each row");
  }
  return hierarchy;
}

PriorMatrix::PriorMatrix(const Job& job, const Hierarchy& given)
    : hierarchy(given), opponents_(given.blocks.size()) {
  for (std::size_t k = 0; k < given.blocks.size(); ++k) {
    const std::optional<Graph>& graph = given.blocks[k].opponents;
    if (!graph) continue;
    const Buffer<double> scores(graph->itemCount, 0.0), gamma(graph->contextCount, 0.0);
    opponents_[k].laplacian =
        std::make_unique<InformationMatrix>(job, *graph, Point{scores, gamma});
    opponents_[k].inverseDegrees = opponents_[k].laplacian->diagonal().copy();
    for (double& value : opponents_[k].inverseDegrees) value = value > 0 ? 1 / value : 0;
  }
}

// A block with opponents is one run, since its rows depend on each other.
template <class Body>
void PriorMatrix::forEachRun(const Job& job, const Body& body) const {
  for (std::size_t k = 0; k < hierarchy.blocks.size(); ++k) {
    const std::size_t rows = hierarchy.blocks[k].terms.rows;
    const std::size_t length = hierarchy.blocks[k].opponents ? rows : kRunValues / kLanes;
    for (std::size_t begin = 0; begin < rows; begin += length) {
      job.checkCancelled();
      body(Run{k, begin, std::min(rows, begin + length)});
    }
  }
}

// A row without opponents keeps its value.
template <class Value>
void PriorMatrix::takeOpponents(const Job& job, std::size_t block, bool isTransposed,
                                Buffer<Value>& values) const {
  constexpr std::size_t width = kWidth<Value>;
  const auto& [laplacian, inverseDegrees] = opponents_[block];
  if (!laplacian) return;
  Buffer<Value> gaps(values.size(), Value{0});
  for (std::size_t row = 0; row < inverseDegrees.size(); ++row) {
    if (inverseDegrees[row] == 0) std::copy_n(&values[row * width], width, &gaps[row * width]);
  }
  const auto divide = [&degrees = inverseDegrees](Buffer<Value>& rows) {
    for (std::size_t row = 0; row < degrees.size(); ++row) {
      const auto scale = static_cast<Value>(degrees[row] > 0 ? degrees[row] : 1);
      for (std::size_t k = 0; k < width; ++k) rows[row * width + k] *= scale;
    }
  };
  if (isTransposed) divide(values);
  laplacian->addProduct(job, values.data(), gaps.data());
  if (!isTransposed) divide(gaps);
  values.swap(gaps);
}

template <class Value>
void PriorMatrix::multiplyRun(const Job& job, const Run& run, const Value* x, const double* beta,
                              Buffer<Value>& values) const {
  const PriorBlock& block = hierarchy.blocks[run.block];
  values.resize(run.size() * kWidth<Value>);
  multiplyRows(block.terms, run.begin, run.end, x, values.data());
  if (const std::size_t d = block.means.columns; d > 0) {
    Buffer<double> negative(beta, beta + d * kWidth<Value>);
    mapped(negative) *= -1;
    addExpanded(job, block.means.part(run.begin, 0, run.size(), d), negative.data(), values.data());
  }
  takeOpponents(job, run.block, false, values);
}

template <class Value>
void PriorMatrix::addTransposedRun(const Job& job, const Run& run, Buffer<Value>& values, Value* y,
                                   double* ofBeta) const {
  const PriorBlock& block = hierarchy.blocks[run.block];
  takeOpponents(job, run.block, true, values);
  addTransposedRows(block.terms, run.begin, run.end, values.data(), y);
  if (const std::size_t d = block.means.columns; d > 0) {
    Buffer<double> sums(d * kWidth<Value>, 0.0);
    addProjected(job, block.means.part(run.begin, 0, run.size(), d), values.data(), sums.data());
    addScaled(ofBeta, -1, sums.data(), sums.size());
  }
}

Buffer<double> PriorMatrix::valuesOf(const Job& job, std::size_t block,
                                     const double* unknowns) const {
  Buffer<double> values;
  const Run all{block, 0, hierarchy.blocks[block].terms.rows};
  multiplyRun(job, all, unknowns, unknowns + hierarchy.parameterCount(), values);
  return values;
}

void PriorMatrix::addTransposed(const Job& job, std::size_t block, Buffer<double> values,
                                double* unknowns) const {
  const Run all{block, 0, values.size()};
  addTransposedRun(job, all, values, unknowns, unknowns + hierarchy.parameterCount());
}

template <class Value>
void PriorMatrix::addProduct(const Job& job, const Value* x, const double* beta, Value* y,
                             double* ofBeta) const {
  Buffer<Value> values;
  forEachRun(job, [&](const Run& run) {
    const PriorBlock& block = hierarchy.blocks[run.block];
    if (block.means.columns == 0 && !block.opponents) {
      return addGram(block.terms, run.begin, run.end, block.precision, x, y);
    }
    multiplyRun(job, run, x, beta, values);
    const auto precision = static_cast<Value>(block.precision);
    for (Value& value : values) value *= precision;
    addTransposedRun(job, run, values, y, ofBeta);
  });
}

template void PriorMatrix::addProduct(const Job&, const double*, const double*, double*,
                                      double*) const;
template void PriorMatrix::addProduct(const Job&, const float*, const double*, float*,
                                      double*) const;

void PriorMatrix::addDraw(const Job& job, NormalStream& stream, float* rows, double* beta) const {
  Buffer<float> values;
  forEachRun(job, [&](const Run& run) {
    values.resize(run.size() * kLanes);
    kernels().normals(stream, run.size(), values.data());
    const double variance = hierarchy.dispersion * hierarchy.blocks[run.block].precision;
    const auto deviation = static_cast<float>(std::sqrt(variance));
    for (float& value : values) value *= deviation;
    addTransposedRun(job, run, values, rows, beta);
  });
}

void PriorMatrix::addTo(const Job& job, double scale, Matrix& matrix) const {
  const std::size_t count = hierarchy.parameterCount(), size = count + hierarchy.betaCount;
  Buffer<double> unit(size, 0.0);
  for (std::size_t k = 0; k < size; ++k) {
    unit[k] = scale;
    addProduct(job, unit.data(), unit.data() + count, matrix.row(k), matrix.row(k) + count);
    unit[k] = 0;
  }
}

Matrix PriorMatrix::covarianceOf(const Job& job, MatrixView vectors) const {
  const std::size_t count = hierarchy.parameterCount();
  Matrix products(vectors.rows, vectors.columns), covariance(vectors.rows, vectors.rows);
  for (std::size_t k = 0; k < vectors.rows; ++k) {
    addProduct(job, vectors.row(k), vectors.row(k) + count, products.row(k),
               products.row(k) + count);
  }
  care::addProduct(job, covariance.block(), hierarchy.dispersion, vectors,
                   transposed(products.view()));
  return covariance;
}

Matrix PriorMatrix::corner(const Job& job) const {
  Matrix corner(hierarchy.betaCount, hierarchy.betaCount);
  for (const PriorBlock& block : hierarchy.blocks) {
    if (block.means.columns == 0) continue;
    care::addProduct(job, corner.block(), block.precision, transposed(block.means), block.means);
  }
  return corner;
}

}  // namespace care
