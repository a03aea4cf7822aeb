// The Hessian of a pooled model's objective, Z'·L·Z + P, with the context's rows and columns.
#pragma once

#include "core/linalg/coarse.h"
#include "core/linalg/item_blocks.h"
#include "core/model/prior.h"

namespace care {

// Its cheap preconditioner is the inverse within each item, of P's block in β, and of L's in γ. So
// that knows an item's own results exactly, and takes everything else as given.
class PosteriorHessian final : public Solvable {
 public:
  PosteriorHessian(const Job& job, const InformationMatrix& likelihood, const PriorMatrix& prior)
      : blocks(job, prior.hierarchy),
        likelihood_(likelihood),
        prior_(prior),
        hierarchy_(prior.hierarchy),
        betaInverse_(invert(job, prior.corner(job).view()).inverse) {
    update(job);
    coefficientCount = betaInverse_.rows + gammaInverse_.rows;
    size = blocks.size() + coefficientCount;
    apply = [this](auto&... given) { multiply(given...); };
    cheapPreconditioner = [this](const Job&, auto x, auto y) { solveLocally(x, y); };
    // Nothing is eliminated, so its own system is the whole.
    pose = [this](const Job&, auto x, auto y) {
      std::copy_n(x, size * kWidth<std::decay_t<decltype(*x)>>, y);
    };
    recover = pose;
  }

  ItemBlocks blocks;

  // Follows the likelihood to another point.
  void update(const Job& job) {
    context_ = likelihood_.project(job, {nullptr, hierarchy_.map.rows, 0, 0}, std::move(context_));
    blocks.factor(job,
                  [weights = likelihood_.diagonal()](std::size_t node) { return weights[node]; });
    gammaInverse_ = invert(job, context_.corner.view()).inverse;
    strong_ = std::make_unique<Lazy<Operator>>();
  }

  Buffer<double> probe(const Job& job) const override {
    const Sparse& map = hierarchy_.map;
    Buffer<double> ofNodes(map.rows, 0.0), probe(size, 0.0);
    addEdgeProbe(job, likelihood_.outline(job).edges, ofNodes.data());
    addTransposedRows(map, 0, map.rows, ofNodes.data(), probe.data());
    for (std::uint32_t k = 0; k < hierarchy_.blocks.size(); ++k) {
      const PriorBlock& block = hierarchy_.blocks[k];
      Buffer<double> values(block.terms.rows);
      for (std::size_t row = 0; row < values.size(); ++row) {
        values[row] = std::sqrt(block.precision) * jitter(2 + k, row);
      }
      prior_.addTransposed(job, k, std::move(values), probe.data());
    }
    return probe;
  }

  double standardised(const Job& /*job*/, Span<double> gradient) const override {
    const std::size_t count = hierarchy_.parameterCount();
    Buffer<double> step(size);
    solveLocally(gradient.data(), step.data());
    double worst = dot(gradient.data() + count, step.data() + count, coefficientCount);
    for (std::size_t k = 0; k < count; ++k)
      worst = std::max(worst, std::fabs(gradient[k] * step[k]));
    return std::sqrt(std::max(worst, 0.0));
  }

 private:
  template <class Value>
  void solveLocally(const Value* x, Value* y) const {
    const std::size_t beta = blocks.size() * kWidth<Value>;
    const std::size_t gamma = beta + betaInverse_.rows * kWidth<Value>;
    blocks.solve(x, y);
    applySmall(betaInverse_.view(), x + beta, y + beta);
    applySmall(gammaInverse_.view(), x + gamma, y + gamma);
  }

  template <class Value>
  void multiply(const Job& job, const Value* x, Value* y) const {
    constexpr std::size_t width = kWidth<Value>;
    const Sparse& map = hierarchy_.map;
    const std::size_t split = (size - gammaInverse_.rows) * width;
    const Buffer<double> gamma(x + split, x + size * width);
    Buffer<double> ofContext = times(context_.corner.view(), gamma.data(), width);
    const auto addLikelihood = [&](const Value* scores, Value* slopes) {
      likelihood_.addProduct(job, scores, slopes);
      if (ofContext.empty()) return;
      addExpanded(job, context_.border.view(), gamma.data(), slopes);
      addProjected(job, context_.border.view(), scores, ofContext.data());
    };
    std::fill_n(y, split, Value{0});
    if (map.isIdentity()) {
      addLikelihood(x, y);
    } else {
      Buffer<Value> scores(map.rows * width), slopes(map.rows * width, Value{0});
      multiplySparse(job, map, x, scores.data());
      addLikelihood(scores.data(), slopes.data());
      addTransposedRows(map, 0, map.rows, slopes.data(), y);
    }
    prior_.addProduct(job, x, y);
    std::copy(ofContext.begin(), ofContext.end(), y + split);
  }

  // The likelihood's outline between items. A node stands for the first item that it has a level
  // of, and moves by the sum of its levels' coefficients.
  Subgraph itemEdges(const Job& job) const {
    const Sparse& map = hierarchy_.map;
    Buffer<Index> itemOf(map.rows, 0);
    Buffer<double> reach(map.rows, 0.0);
    for (std::size_t node = 0; node < map.rows; ++node) {
      map.forEachEntry(node, [&](Index parameter, double value) {
        if (parameter >= hierarchy_.levelCount) return;
        if (reach[node] == 0) itemOf[node] = hierarchy_.owners[parameter];
        reach[node] += std::fabs(value);
      });
    }
    const Outline outline = likelihood_.outline(job);
    const Edges& edges = outline.edges;
    const std::size_t count = edges.size();
    Subgraph between{Buffer<Index>(count), Buffer<Index>(count), Buffer<double>(count), edges.tiles,
                     hierarchy_.itemCount};
    job.forSlices(count, kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
      for (std::size_t edge = begin; edge < end; ++edge) {
        const Index first = edges.first[edge], second = edges.second[edge];
        between.first[edge] = itemOf[first];
        between.second[edge] = itemOf[second];
        between.weight[edge] = edges.weight[edge] * reach[first] * reach[second];
      }
    });
    // The nodes' tiles are the items' only where the two are the same. One thread sweeps a tile.
    const bool isSame = map.isIdentity() &&
                        std::equal(itemOf.begin(), itemOf.end(), sequence(itemOf.size()).begin());
    if (!isSame) std::fill(between.tiles.begin() + 1, between.tiles.end(), count);
    return between;
  }

  // How firmly the prior holds each item against a move of all levels together.
  Buffer<double> itemHolds(const Job& job) const {
    Buffer<double> shift(size, 0.0), holds(hierarchy_.itemCount, 0.0);
    std::fill_n(shift.begin(), hierarchy_.levelCount, 1.0);
    for (std::size_t k = 0; k < hierarchy_.blocks.size(); ++k) {
      const PriorBlock& block = hierarchy_.blocks[k];
      const Buffer<double> values = prior_.valuesOf(job, k, shift.data());
      for (std::size_t row = 0; row < values.size(); ++row) {
        block.terms.forEachEntry(row, [&](Index parameter, double value) {
          if (parameter >= hierarchy_.levelCount) return;
          holds[hierarchy_.owners[parameter]] += block.precision * std::fabs(value * values[row]);
        });
      }
    }
    return holds;
  }

  // A cell is a group of items, all of whose levels move together.
  Operator withCoarseLevel(const Job& job, Conditioning& conditioning) const override {
    const Subgraph between = itemEdges(job);
    const Edges edges = between.view();
    const std::size_t count = std::min(hierarchy_.itemCount, cellCountFor(edges.size()));
    Buffer<Index>& cells = conditioning.cells;
    if (cells.empty()) {
      Buffer<double> played(hierarchy_.itemCount, 0.0);
      for (const Index item : edges.first) played[item] = 1;
      for (const Index item : edges.second) played[item] = 1;
      cells = growCells(job, edges, played, count);
    }
    Buffer<Index> cellOf(size, kNone);
    for (std::size_t k = 0; k < hierarchy_.levelCount; ++k) cellOf[k] = cells[hierarchy_.owners[k]];
    Matrix inverse = coarseInverse(job, edges, itemHolds(job), cells, count);
    return twoLevel(cheapPreconditioner, std::move(cellOf), std::move(inverse), false);
  }

  const InformationMatrix& likelihood_;
  const PriorMatrix& prior_;
  const Hierarchy& hierarchy_;
  // The likelihood's rows for γ.
  Projection context_;
  Matrix betaInverse_, gammaInverse_;
};

}  // namespace care
