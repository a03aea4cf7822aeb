#include "core/linalg/schur.h"

#include <cmath>
#include <numeric>

#include "core/linalg/product.h"
#include "core/records/item_sums.h"

namespace care {
namespace {

// The share of the diagonal's sum below which the free nodes' edges are worth copying out.
constexpr double kCompactShare = 0.6;

}  // namespace

SchurComplement::SchurComplement(const Job& job, const BorderedMatrix& whole, Span<Index> free,
                                 double damping)
    : whole_(whole) {
  const Span<double> diagonal = whole.curvature.diagonal();
  double freeWeight = 0;
  for (const Index node : free) freeWeight += diagonal[node];
  const bool isLight =
      free.size() < diagonal.size() &&
      freeWeight < kCompactShare * std::accumulate(diagonal.begin(), diagonal.end(), 0.0);
  const Outline outline = isLight ? whole.curvature.outline(job) : Outline{};
  if (isLight && outline.isExact()) {
    useFreeNodes(job, outline.edges, free);
  } else {
    useAllNodes();
  }
  jacobi_.scales.assign(size(), 0);
  for (std::size_t k = 0; k < free.size(); ++k) {
    const std::size_t slot = subgraph_ ? k : free[k];
    const double own = diagonal[nodes_[slot]];
    const double added = whole.precision + damping * own;
    excess_[slot] += added;
    jacobi_.scales[slot] = own + added > 0 ? 1 / (own + added) : 0;
  }
}

void SchurComplement::useAllNodes() {
  nodes_ = sequence(whole_.curvature.diagonal().size());
  excess_.assign(size(), 0);
  border_ = whole_.border;
}

void SchurComplement::useFreeNodes(const Job& job, const Edges& edges, Span<Index> free) {
  const Span<double> diagonal = whole_.curvature.diagonal();
  // Block by block, so that threads on different tiles do not share cache lines.
  std::array<std::size_t, kBlocks + 1> next{};
  for (const Index node : free) ++next[blockOf(node) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  nodes_.resize(free.size());
  for (const Index node : free) nodes_[next[blockOf(node)]++] = node;

  ownBorder_ = selectRows(whole_.border, nodes_);
  border_ = ownBorder_.view();
  subgraph_ =
      size() > 1 ? subgraphOf(job, edges, slotsOf(nodes_, diagonal.size()), size()) : Subgraph{};
  const Edges inner = subgraph_->view();

  excess_.assign(size(), 0);
  sumOverRecords(job, inner.tiles, size(), 1, excess_.data(),
                 [&](auto begin, auto end, auto /*part*/, double* sums) {
                   const EdgeRun run = inner.run(begin, end);
                   forInterleaved(run.count, [run, sums](std::size_t edge) {
                     sums[run.first[edge]] += run.weight[edge];
                     sums[run.second[edge]] += run.weight[edge];
                   });
                 });
  for (std::size_t slot = 0; slot < size(); ++slot) {
    excess_[slot] = std::max(0.0, diagonal[nodes_[slot]] - excess_[slot]);
  }
}

// R'·x
template <class Value>
Buffer<double> SchurComplement::borderProduct(const Job& job, const Value* x) const {
  Buffer<double> sums(coefficientCount() * kWidth<Value>, 0.0);
  addProjected(job, border_, x, sums.data());
  return sums;
}

template <class Value>
void SchurComplement::eliminate(const Job& job, const double* coefficientSide,
                                Value* rightSide) const {
  constexpr std::size_t width = kWidth<Value>;
  Buffer<double> coefficients = times(whole_.cornerInverse.view(), coefficientSide, width);
  for (double& value : coefficients) value = -value;
  addExpanded(job, border_, coefficients.data(), rightSide);
  for (std::size_t slot = 0; slot < size(); ++slot) {
    if (!isFree(slot)) std::fill_n(rightSide + slot * width, width, Value{0});
  }
}

template <class Value>
void SchurComplement::backSubstitute(const Job& job, const Value* x, Value* scores,
                                     double* coefficients) const {
  std::fill_n(scores, whole_.curvature.diagonal().size() * kWidth<Value>, Value{0});
  scatter(x, scores);
  Buffer<double> side = borderProduct(job, x);
  for (std::size_t k = 0; k < side.size(); ++k) side[k] = coefficients[k] - side[k];
  side = times(whole_.cornerInverse.view(), side.data(), kWidth<Value>);
  std::copy(side.begin(), side.end(), coefficients);
}

template <class Value>
void SchurComplement::applyTo(const Job& job, const Value* x, Value* y) const {
  job.checkCancelled();
  scaleRows(excess_, x, y);
  if (subgraph_) {
    addLaplacian(job, subgraph_->view(), x, y);
  } else {
    whole_.curvature.addProduct(job, x, y);
  }
  eliminate(job, borderProduct(job, x).data(), y);
}

void SchurComplement::apply(const Job& job, const double* x, double* y) const {
  applyTo(job, x, y);
}
void SchurComplement::apply(const Job& job, const float* x, float* y) const { applyTo(job, x, y); }

void SchurComplement::pose(const Job& job, const double* scores, const double* coefficients,
                           double* side) const {
  gather(scores, side);
  eliminate(job, coefficients, side);
}
void SchurComplement::pose(const Job& job, const float* scores, const double* coefficients,
                           float* side) const {
  gather(scores, side);
  eliminate(job, coefficients, side);
}

void SchurComplement::recover(const Job& job, const double* solution, double* scores,
                              double* coefficients) const {
  backSubstitute(job, solution, scores, coefficients);
}
void SchurComplement::recover(const Job& job, const float* solution, float* scores,
                              double* coefficients) const {
  backSubstitute(job, solution, scores, coefficients);
}

double SchurComplement::standardised(const Job& /*job*/, Span<double> gradient) const {
  const double* side = gradient.data() + size();
  const Buffer<double> step = times(whole_.cornerInverse.view(), side);
  double worst = dot(side, step.data(), step.size());
  for (std::size_t node = 0; node < size(); ++node) {
    worst = std::max(worst, gradient[node] * gradient[node] * inverseDiagonal()[node]);
  }
  return std::sqrt(std::max(worst, 0.0));
}

Buffer<double> SchurComplement::probe(const Job& job) const {
  Buffer<double> probe(size(), 0.0);
  const Outline outline =
      subgraph_ ? Outline{subgraph_->view(), {}} : whole_.curvature.outline(job);
  addEdgeProbe(job, outline.edges, probe.data());
  for (std::size_t slot = 0; slot < size(); ++slot) {
    // Damping is no source of noise.
    const bool isHeld = excess_[slot] * inverseDiagonal()[slot] > 10 * kLeastDamping;
    if (isHeld) probe[slot] += std::sqrt(excess_[slot]) * jitter(2, slot);
    if (!isFree(slot)) probe[slot] = 0;
  }
  return probe;
}

const Operator& SchurComplement::strongPreconditioner(const Job& job,
                                                      Conditioning& conditioning) const {
  return twoLevel_.get([&] {
    Buffer<Index> freeSlots;
    for (Index slot = 0; slot < size(); ++slot) {
      if (isFree(slot)) freeSlots.push_back(slot);
    }
    const Outline all = whole_.curvature.outline(job);
    const std::size_t count = std::min(freeSlots.size(), cellCountFor(all.edges.size()));
    const bool isOneToOne = count == freeSlots.size();
    Buffer<Index> cellOf = slotsOf(freeSlots, size());
    if (!isOneToOne) {
      Buffer<Index>& cells = conditioning.cells;
      if (cells.empty()) cells = growCells(job, all.edges, whole_.curvature.diagonal(), count);
      for (const Index slot : freeSlots) cellOf[slot] = cells[nodes_[slot]];
    }
    const Edges edges = subgraph_ ? subgraph_->view() : all.edges;
    Matrix inverse = coarseInverse(job, edges, excess_, cellOf, count);
    return TwoLevel(jacobi_, std::move(cellOf), std::move(inverse), isOneToOne && all.isExact());
  });
}

}  // namespace care
