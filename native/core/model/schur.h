// The Hessian of a likelihood with a ridge, and its Schur complement.
#pragma once

#include <cmath>
#include <numeric>
#include <optional>

#include "core/linalg/coarse.h"
#include "core/linalg/product.h"
#include "core/model/likelihood.h"
#include "core/records/item_sums.h"

namespace care {

inline void checkPenalty(const Penalty& penalty, MatrixView covariates, std::size_t nodeCount) {
  const auto isSize = [](double value) { return value >= 0 && std::isfinite(value); };
  require(covariates.rows == nodeCount, "covariates needs a row for each node");
  require(penalty.ridge.size() == covariates.columns, "the ridge has the wrong length");
  require(
      isSize(penalty.precision) && std::all_of(penalty.ridge.begin(), penalty.ridge.end(), isSize),
      "a precision is out of range");
}

// To a dense matrix over `nodeCount` free nodes, then β and γ.
inline void addPenalty(const Penalty& penalty, std::size_t nodeCount, Matrix& matrix) {
  for (std::size_t k = 0; k < nodeCount + penalty.ridge.size(); ++k) {
    matrix.row(k)[k] += k < nodeCount ? penalty.precision : penalty.ridge[k - nodeCount];
  }
}

// [[L + precision·I, R], [R', A]], with a row for each node and then for each coefficient.
struct BorderedMatrix {
  const InformationMatrix& curvature;
  double precision;
  MatrixView border;
  // A⁻¹
  Matrix cornerInverse;

  // It views `hessian` and `projection`, which are the likelihood's.
  BorderedMatrix(const Job& job, const InformationMatrix& hessian, const Projection& projection,
                 const Penalty& penalty)
      : curvature(hessian), precision(penalty.precision), border(projection.border.view()) {
    Matrix corner = projection.corner;
    addPenalty(penalty, 0, corner);
    cornerInverse = invert(job, corner.view()).inverse;
  }
};

// Just enough damping to make a system regular that is singular along a shift of all scores.
constexpr double kLeastDamping = 1e-13;

// S = L + precision·I − R·A⁻¹·R' on the free nodes: the matrix with its coefficients eliminated.
//
// Vectors are indexed by slot. Where the free nodes hold little of the graph, they alone have slots
// and their edges are copied out, so that a product costs only those. Otherwise every node is its
// own slot, and vectors are zero on the fixed ones. Only exact edges can be cut down.
class SchurComplement final : public Solvable {
 public:
  // `damping` adds that share of L's diagonal to it, which keeps S regular.
  SchurComplement(const Job& job, const BorderedMatrix& whole, Span<Index> free, double damping)
      : whole_(whole), diagonal_(whole.curvature.diagonal()), border_(whole.border) {
    // The share of the diagonal's sum below which the free nodes' edges are worth copying out.
    constexpr double kCompactShare = 0.6;
    double freeWeight = 0;
    for (const Index node : free) freeWeight += diagonal_[node];
    const bool isCompact =
        whole.curvature.hasExactOutline() && free.size() < diagonal_.size() &&
        freeWeight < kCompactShare * std::accumulate(diagonal_.begin(), diagonal_.end(), 0.0);
    size = isCompact ? free.size() : diagonal_.size();
    coefficientCount = whole.cornerInverse.rows;
    nodes_ = sequence(size);
    excess_.assign(size, 0);
    inverseDiagonal_.assign(size, 0);
    if (isCompact) useFreeNodes(job, whole.curvature.outline(job).edges, free);
    for (std::size_t k = 0; k < free.size(); ++k) {
      const std::size_t slot = isCompact ? k : free[k];
      const double own = diagonal_[nodes_[slot]];
      const double added = whole.precision + damping * own;
      excess_[slot] += added;
      inverseDiagonal_[slot] = own + added > 0 ? 1 / (own + added) : 0;
    }
    apply = [this](auto&... given) { multiply(given...); };
    cheapPreconditioner = [this](const Job&, auto x, auto y) { scaleRows(inverseDiagonal_, x, y); };
    pose = [this](auto&... given) { reduce(given...); };
    recover = [this](auto&... given) { backSubstitute(given...); };
  }

  Index nodeAt(std::size_t slot) const { return nodes_[slot]; }
  // 0 in the slot of a fixed node.
  Span<double> inverseDiagonal() const { return inverseDiagonal_; }
  bool isFree(std::size_t slot) const { return inverseDiagonal_[slot] > 0; }

  Buffer<double> probe(const Job& job) const override {
    Buffer<double> probe(size, 0.0);
    const Outline outline =
        subgraph_ ? Outline{subgraph_->view(), {}} : whole_.curvature.outline(job);
    addEdgeProbe(job, outline.edges, probe.data());
    for (std::size_t slot = 0; slot < size; ++slot) {
      // Damping is no source of noise.
      const bool isHeld = excess_[slot] * inverseDiagonal_[slot] > 10 * kLeastDamping;
      if (isHeld) probe[slot] += std::sqrt(excess_[slot]) * jitter(2, slot);
      if (!isFree(slot)) probe[slot] = 0;
    }
    return probe;
  }

  // Where every node is free.
  double standardised(const Job& /*job*/, Span<double> gradient) const override {
    const double* side = gradient.data() + size;
    const Buffer<double> step = times(whole_.cornerInverse.view(), side);
    double worst = dot(side, step.data(), step.size());
    for (std::size_t node = 0; node < size; ++node) {
      worst = std::max(worst, gradient[node] * gradient[node] * inverseDiagonal_[node]);
    }
    return std::sqrt(std::max(worst, 0.0));
  }

  // Between vectors by node and by slot. `gather` zeroes the fixed slots; `scatter` skips them.
  template <class Value>
  void gather(const Value* byNode, Value* bySlot) const {
    constexpr std::size_t width = kWidth<Value>;
    for (std::size_t slot = 0; slot < size; ++slot) {
      for (std::size_t k = 0; k < width; ++k) {
        bySlot[slot * width + k] = isFree(slot) ? byNode[nodes_[slot] * width + k] : 0;
      }
    }
  }
  template <class Value>
  void scatter(const Value* bySlot, Value* byNode) const {
    constexpr std::size_t width = kWidth<Value>;
    for (std::size_t slot = 0; slot < size; ++slot) {
      if (isFree(slot)) std::copy_n(bySlot + slot * width, width, byNode + nodes_[slot] * width);
    }
  }

 private:
  void useFreeNodes(const Job& job, const Edges& edges, Span<Index> free) {
    // Block by block, so that threads on different tiles do not share cache lines.
    std::array<std::size_t, kBlocks + 1> next{};
    for (const Index node : free) ++next[blockOf(node) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const Index node : free) nodes_[next[blockOf(node)]++] = node;

    ownBorder_ = selectRows(whole_.border, nodes_);
    border_ = ownBorder_.view();
    subgraph_ =
        size > 1 ? subgraphOf(job, edges, slotsOf(nodes_, diagonal_.size()), size) : Subgraph{};
    const Edges inner = subgraph_->view();

    sumOverRecords(job, inner.tiles, size, 1, excess_.data(),
                   [&](auto begin, auto end, auto /*part*/, double* sums) {
                     const EdgeRun run = inner.run(begin, end);
                     forInterleaved(run.count, [run, sums](std::size_t edge) {
                       sums[run.first[edge]] += run.weight[edge];
                       sums[run.second[edge]] += run.weight[edge];
                     });
                   });
    for (std::size_t slot = 0; slot < size; ++slot) {
      excess_[slot] = std::max(0.0, diagonal_[nodes_[slot]] - excess_[slot]);
    }
  }

  // R'·x
  template <class Value>
  Buffer<double> borderProduct(const Job& job, const Value* x) const {
    Buffer<double> sums(coefficientCount * kWidth<Value>, 0.0);
    addProjected(job, border_, x, sums.data());
    return sums;
  }

  // rightSide −= R·A⁻¹·coefficientSide, on the free slots.
  template <class Value>
  void eliminate(const Job& job, const double* coefficientSide, Value* rightSide) const {
    constexpr std::size_t width = kWidth<Value>;
    Buffer<double> coefficients = times(whole_.cornerInverse.view(), coefficientSide, width);
    for (double& value : coefficients) value = -value;
    addExpanded(job, border_, coefficients.data(), rightSide);
    for (std::size_t slot = 0; slot < size; ++slot) {
      if (!isFree(slot)) std::fill_n(rightSide + slot * width, width, Value{0});
    }
  }

  template <class Value>
  void multiply(const Job& job, const Value* x, Value* y) const {
    job.checkCancelled();
    scaleRows(excess_, x, y);
    if (subgraph_) {
      addLaplacian(job, subgraph_->view(), x, y);
    } else {
      whole_.curvature.addProduct(job, x, y);
    }
    eliminate(job, borderProduct(job, x).data(), y);
  }

  template <class Value>
  void reduce(const Job& job, const Value* whole, Value* side) const {
    const Value* tail = whole + diagonal_.size() * kWidth<Value>;
    gather(whole, side);
    eliminate(job, Buffer<double>(tail, tail + coefficientCount * kWidth<Value>).data(), side);
  }

  template <class Value>
  void backSubstitute(const Job& job, const Value* x, Value* whole) const {
    Value* tail = std::fill_n(whole, diagonal_.size() * kWidth<Value>, Value{0});
    scatter(x, whole);
    const Buffer<double> sums = borderProduct(job, x);
    std::transform(tail, tail + sums.size(), sums.begin(), tail, std::minus<>());
    applySmall(whole_.cornerInverse.view(), tail, tail);
  }

  Operator withCoarseLevel(const Job& job, Conditioning& conditioning) const override {
    Buffer<Index> freeSlots;
    for (Index slot = 0; slot < size; ++slot) {
      if (isFree(slot)) freeSlots.push_back(slot);
    }
    const Outline all = whole_.curvature.outline(job);
    const std::size_t count = std::min(freeSlots.size(), cellCountFor(all.edges.size()));
    const bool isOneToOne = count == freeSlots.size();
    Buffer<Index> cellOf = slotsOf(freeSlots, size);
    if (!isOneToOne) {
      Buffer<Index>& cells = conditioning.cells;
      if (cells.empty()) cells = growCells(job, all.edges, diagonal_, count);
      for (const Index slot : freeSlots) cellOf[slot] = cells[nodes_[slot]];
    }
    const Edges edges = subgraph_ ? subgraph_->view() : all.edges;
    Matrix inverse = coarseInverse(job, edges, excess_, cellOf, count);
    return twoLevel(cheapPreconditioner, std::move(cellOf), std::move(inverse),
                    isOneToOne && whole_.curvature.hasExactOutline());
  }

  const BorderedMatrix& whole_;
  Span<double> diagonal_;
  MatrixView border_;
  Buffer<Index> nodes_;
  Buffer<double> inverseDiagonal_;
  // What the diagonal has beyond the weights of the edges between slots.
  Buffer<double> excess_;
  // Where the free nodes alone have slots.
  std::optional<Subgraph> subgraph_;
  Matrix ownBorder_;
};

}  // namespace care
