#include "core/model/posterior.h"

#include "core/linalg/eigen.h"
#include "core/linalg/product.h"

namespace care {

std::vector<Sparse> partsOf(const Hierarchy& hierarchy) {
  std::vector<Sparse> parts{hierarchy.map};
  for (const PriorBlock& block : hierarchy.blocks) parts.push_back(block.terms);
  return parts;
}

Buffer<double> priorWithinItems(const Job& job, const Hierarchy& hierarchy,
                                const BlockPattern& pattern) {
  Buffer<double> matrix(pattern.slotCount(), 0.0);
  for (const PriorBlock& block : hierarchy.blocks) {
    for (std::size_t row = 0; row < block.terms.rows; ++row) {
      job.checkCancelledAt(row);
      pattern.addSquare(block.terms, row, block.precision, matrix.data());
    }
  }
  return matrix;
}

LocalInverse::LocalInverse(const Job& job, const PriorMatrix& prior)
    : map_(prior.hierarchy.map),
      pattern_(job, prior.hierarchy.owners, partsOf(prior.hierarchy)),
      betaInverse_(invert(job, prior.corner(job).view()).inverse),
      ofPrior_(priorWithinItems(job, prior.hierarchy, pattern_)) {}

void LocalInverse::update(const Job& job, Span<double> nodeWeights, MatrixView contextCorner) {
  factors_ = ofPrior_;
  for (std::size_t node = 0; node < map_.rows; ++node) {
    job.checkCancelledAt(node);
    pattern_.addSquare(map_, node, nodeWeights[node], factors_.data());
  }
  pattern_.factor(job, factors_.data());
  const std::size_t d = betaInverse_.rows, q = contextCorner.rows;
  cornerInverse_.reset(d + q, d + q);
  mapped(cornerInverse_.block().part(0, 0, d, d)) = mapped(betaInverse_);
  mapped(cornerInverse_.block().part(d, d, q, q)) = mapped(invert(job, contextCorner).inverse);
}

template <class Value>
void LocalInverse::applyTo(const Value* x, Value* y) const {
  const std::size_t split = pattern_.size() * kWidth<Value>;
  pattern_.solve(factors_.data(), x, y);
  const Buffer<double> side(x + split, x + size() * kWidth<Value>);
  const Buffer<double> solved = times(cornerInverse_.view(), side.data(), kWidth<Value>);
  std::copy(solved.begin(), solved.end(), y + split);
}

void LocalInverse::apply(const Job& /*job*/, const double* x, double* y) const { applyTo(x, y); }
void LocalInverse::apply(const Job& /*job*/, const float* x, float* y) const { applyTo(x, y); }

PosteriorHessian::PosteriorHessian(const Job& job, const InformationMatrix& likelihood,
                                   const PriorMatrix& prior)
    : likelihood_(likelihood), prior_(prior), hierarchy_(prior.hierarchy), local_(job, prior) {
  update(job);
}

void PosteriorHessian::update(const Job& job) {
  likelihood_.project(job, {nullptr, hierarchy_.map.rows, 0, 0}, context_);
  local_.update(job, likelihood_.diagonal(), context_.corner.view());
  twoLevel_ = std::make_unique<Lazy<TwoLevel>>();
}

template <class Value>
void PosteriorHessian::applyTo(const Job& job, const Value* x, Value* y) const {
  constexpr std::size_t width = kWidth<Value>;
  const Sparse& map = hierarchy_.map;
  const std::size_t split = hierarchy_.parameterCount() * width;
  const Buffer<double> coefficients(x + split, x + size() * width);
  const double* gamma = coefficients.data() + hierarchy_.betaCount * width;
  Buffer<double> ofContext = times(context_.corner.view(), gamma, width);
  const auto addLikelihood = [&](const Value* scores, Value* slopes) {
    likelihood_.addProduct(job, scores, slopes);
    if (ofContext.empty()) return;
    addExpanded(job, context_.border.view(), gamma, slopes);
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
  Buffer<double> ofBeta(hierarchy_.betaCount * width, 0.0);
  prior_.addProduct(job, x, coefficients.data(), y, ofBeta.data());
  std::copy(ofContext.begin(), ofContext.end(), std::copy(ofBeta.begin(), ofBeta.end(), y + split));
}

void PosteriorHessian::apply(const Job& job, const double* x, double* y) const {
  applyTo(job, x, y);
}
void PosteriorHessian::apply(const Job& job, const float* x, float* y) const { applyTo(job, x, y); }

// The likelihood's outline between items. A node stands for the first item that it has a level of,
// and moves by the sum of its levels' coefficients.
Subgraph PosteriorHessian::itemEdges(const Job& job) const {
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
  const bool isSame =
      map.isIdentity() && std::equal(itemOf.begin(), itemOf.end(), sequence(itemOf.size()).begin());
  if (!isSame) std::fill(between.tiles.begin() + 1, between.tiles.end(), count);
  return between;
}

// How firmly the prior holds each item against a move of all levels together.
Buffer<double> PosteriorHessian::itemHolds(const Job& job) const {
  Buffer<double> shift(size(), 0.0), holds(hierarchy_.itemCount, 0.0);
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
const Operator& PosteriorHessian::strongPreconditioner(const Job& job,
                                                       Conditioning& conditioning) const {
  return twoLevel_->get([&] {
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
    Buffer<Index> cellOf(size(), kNone);
    for (std::size_t k = 0; k < hierarchy_.levelCount; ++k) cellOf[k] = cells[hierarchy_.owners[k]];
    Matrix inverse = coarseInverse(job, edges, itemHolds(job), cells, count);
    return TwoLevel(local_, std::move(cellOf), std::move(inverse), false);
  });
}

Buffer<double> PosteriorHessian::probe(const Job& job) const {
  const Sparse& map = hierarchy_.map;
  Buffer<double> ofNodes(map.rows, 0.0), probe(size(), 0.0);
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

double PosteriorHessian::standardised(const Job& job, Span<double> gradient) const {
  const std::size_t count = hierarchy_.parameterCount();
  Buffer<double> step(size());
  local_.apply(job, gradient.data(), step.data());
  double worst = dot(gradient.data() + count, step.data() + count, coefficientCount());
  for (std::size_t k = 0; k < count; ++k) worst = std::max(worst, std::fabs(gradient[k] * step[k]));
  return std::sqrt(std::max(worst, 0.0));
}

// Nothing is eliminated, so its own system is the whole.
void PosteriorHessian::pose(const Job& /*job*/, const double* scores, const double* coefficients,
                            double* side) const {
  const std::size_t split = hierarchy_.parameterCount();
  std::copy_n(coefficients, coefficientCount(), std::copy_n(scores, split, side));
}
void PosteriorHessian::pose(const Job& /*job*/, const float* scores, const double* coefficients,
                            float* side) const {
  const std::size_t split = hierarchy_.parameterCount() * kLanes;
  std::copy_n(coefficients, coefficientCount() * kLanes, std::copy_n(scores, split, side));
}

void PosteriorHessian::recover(const Job& /*job*/, const double* solution, double* scores,
                               double* coefficients) const {
  const std::size_t split = hierarchy_.parameterCount();
  std::copy_n(solution, split, scores);
  std::copy_n(solution + split, coefficientCount(), coefficients);
}
void PosteriorHessian::recover(const Job& /*job*/, const float* solution, float* scores,
                               double* coefficients) const {
  const std::size_t split = hierarchy_.parameterCount() * kLanes;
  std::copy_n(solution, split, scores);
  std::copy_n(solution + split, coefficientCount() * kLanes, coefficients);
}

}  // namespace care
