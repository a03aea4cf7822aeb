// A hierarchy's prior precision P = Σ precision·R'R over its blocks, on x and β.
#pragma once

#include "core/linalg/product.h"
#include "core/linalg/sparse.h"
#include "core/model/likelihood.h"

namespace care {

// With its graphs checked too.
inline Hierarchy checkedHierarchy(const Job& job, Hierarchy hierarchy, std::size_t nodeCount) {
  const auto isPositive = [](double value) { return value > 0 && std::isfinite(value); };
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

// Its vectors are over the unknowns: x, then β, and then any more, which it leaves alone.
class PriorMatrix {
 public:
  PriorMatrix(const Job& job, const Hierarchy& given)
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

  const Hierarchy& hierarchy;

  // R·unknowns, for one block.
  Buffer<double> valuesOf(const Job& job, std::size_t block, const double* unknowns) const {
    Buffer<double> values;
    multiplyRun(job, {block, 0, hierarchy.blocks[block].terms.rows}, unknowns, values);
    return values;
  }

  // unknowns += R'·values
  void addTransposed(const Job& job, std::size_t block, Buffer<double> values,
                     double* unknowns) const {
    addTransposedRun(job, {block, 0, values.size()}, values, unknowns);
  }

  // y += P·x
  template <class Value>
  void addProduct(const Job& job, const Value* x, Value* y) const {
    Buffer<Value> values;
    forEachRun(job, [&](const Run& run) {
      const PriorBlock& block = hierarchy.blocks[run.block];
      if (block.means.columns == 0 && !block.opponents) {
        return addGram(block.terms, run.begin, run.end, block.precision, x, y);
      }
      multiplyRun(job, run, x, values);
      const auto precision = static_cast<Value>(block.precision);
      for (Value& value : values) value *= precision;
      addTransposedRun(job, run, values, y);
    });
  }

  // Adds kLanes draws from N(0, φ·P).
  void addDraw(const Job& job, NormalStream& stream, float* rows) const {
    Buffer<float> values;
    forEachRun(job, [&](const Run& run) {
      values.resize(run.size() * kLanes);
      kernels().normals(stream, run.size(), values.data());
      const double variance = hierarchy.dispersion * hierarchy.blocks[run.block].precision;
      const auto deviation = static_cast<float>(std::sqrt(variance));
      for (float& value : values) value *= deviation;
      addTransposedRun(job, run, values, rows);
    });
  }

  // Adds scale·P to a dense matrix.
  void addTo(const Job& job, double scale, Matrix& matrix) const {
    Buffer<double> unit(hierarchy.parameterCount() + hierarchy.betaCount, 0.0);
    for (std::size_t k = 0; k < unit.size(); ++k) {
      unit[k] = scale;
      addProduct(job, unit.data(), matrix.row(k));
      unit[k] = 0;
    }
  }

  // P's block in β, which like the preconditioner takes opponents as known.
  Matrix corner(const Job& job) const {
    Matrix corner(hierarchy.betaCount, hierarchy.betaCount);
    for (const PriorBlock& block : hierarchy.blocks) {
      if (block.means.columns == 0) continue;
      care::addProduct(job, corner.block(), block.precision, transposed(block.means), block.means);
    }
    return corner;
  }

 private:
  // The rows [begin, end) of a block.
  struct Run {
    std::size_t block, begin, end;
    std::size_t size() const { return end - begin; }
  };
  // The likelihood's Hessian at equal scores, D − A. Then I − D⁻¹·A takes away opponents' means.
  struct Opponents {
    std::unique_ptr<InformationMatrix> laplacian;
    Buffer<double> inverseDegrees;
  };

  // A block with opponents is one run, since its rows depend on each other.
  template <class Body>
  void forEachRun(const Job& job, const Body& body) const {
    // Values, with their lanes, that stay in cache between a product and its transpose.
    constexpr std::size_t kRunValues = std::size_t{1} << 15;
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
  void takeOpponents(const Job& job, std::size_t block, bool isTransposed,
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
  void multiplyRun(const Job& job, const Run& run, const Value* x, Buffer<Value>& values) const {
    const PriorBlock& block = hierarchy.blocks[run.block];
    values.resize(run.size() * kWidth<Value>);
    multiplyRows(block.terms, run.begin, run.end, x, values.data());
    if (const std::size_t d = block.means.columns; d > 0) {
      const Value* beta = x + hierarchy.parameterCount() * kWidth<Value>;
      Buffer<double> negative(d * kWidth<Value>);
      std::transform(beta, beta + negative.size(), negative.begin(), std::negate<>());
      addExpanded(job, block.means.part(run.begin, 0, run.size(), d), negative.data(),
                  values.data());
    }
    takeOpponents(job, run.block, false, values);
  }

  template <class Value>
  void addTransposedRun(const Job& job, const Run& run, Buffer<Value>& values, Value* y) const {
    const PriorBlock& block = hierarchy.blocks[run.block];
    takeOpponents(job, run.block, true, values);
    addTransposedRows(block.terms, run.begin, run.end, values.data(), y);
    if (const std::size_t d = block.means.columns; d > 0) {
      Buffer<double> sums(d * kWidth<Value>, 0.0);
      addProjected(job, block.means.part(run.begin, 0, run.size(), d), values.data(), sums.data());
      Value* beta = y + hierarchy.parameterCount() * kWidth<Value>;
      std::transform(beta, beta + sums.size(), sums.begin(), beta, std::minus<>());
    }
  }

  std::vector<Opponents> opponents_;
};

}  // namespace care
