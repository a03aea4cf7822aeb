#include "core/linalg/schur.h"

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
  const Span<double> diagonal = whole.diagonal;
  double freeWeight = 0;
  for (const Index node : free) freeWeight += diagonal[node];
  const bool isCompact =
      whole.ladders.empty() && free.size() < diagonal.size() &&
      freeWeight < kCompactShare * std::accumulate(diagonal.begin(), diagonal.end(), 0.0);
  if (isCompact) {
    useFreeNodes(job, free);
  } else {
    useAllNodes();
  }
  const std::size_t firstLinked = diagonal.size() - whole.links.size();
  Buffer<double> own(size(), 0.0);
  for (std::size_t k = 0; k < free.size(); ++k) {
    const std::size_t slot = isCompact ? k : free[k];
    const Index node = nodes_[slot];
    const double added = (node < firstLinked ? whole.precision : 0) + damping * diagonal[node];
    excess_[slot] += added;
    own[slot] = diagonal[node] + added;
  }
  chains_ = ChainInverse(std::move(own), whole.links);
}

void SchurComplement::useAllNodes() {
  nodes_ = sequence(whole_.diagonal.size());
  excess_.assign(size(), 0);
  edges_ = whole_.edges;
  border_ = whole_.border;
}

void SchurComplement::useFreeNodes(const Job& job, Span<Index> free) {
  // Block by block, so that threads on different tiles do not share cache lines.
  std::array<std::size_t, kBlocks + 1> next{};
  for (const Index node : free) ++next[blockOf(node) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  nodes_.resize(free.size());
  for (const Index node : free) nodes_[next[blockOf(node)]++] = node;

  ownBorder_ = selectRows(whole_.border, nodes_);
  border_ = ownBorder_.view();
  if (size() > 1) {
    subgraph_ = subgraphOf(job, whole_.edges, slotsOf(nodes_, whole_.diagonal.size()), size());
  }
  edges_ = subgraph_.view();

  excess_.assign(size(), 0);
  sumOverRecords(job, edges_.tiles, size(), 1, excess_.data(),
                 [&](auto begin, auto end, auto /*part*/, double* sums) {
                   const EdgeRun run = edges_.run(begin, end);
                   forInterleaved(run.count, [run, sums](std::size_t edge) {
                     sums[run.first[edge]] += run.weight[edge];
                     sums[run.second[edge]] += run.weight[edge];
                   });
                 });
  for (std::size_t slot = 0; slot < size(); ++slot) {
    excess_[slot] = std::max(0.0, whole_.diagonal[nodes_[slot]] - excess_[slot]);
  }
}

// R'·x
template <class Value>
Buffer<double> SchurComplement::borderProduct(const Job& job, const Value* x) const {
  Buffer<double> sums(coefficientCount() * kWidth<Value>, 0.0);
  const std::size_t split = whole_.means.columns * kWidth<Value>;
  addProjected(job, whole_.means, x, sums.data());
  for (std::size_t k = 0; k < split; ++k) sums[k] *= -whole_.precision;
  addProjected(job, border_, x, sums.data() + split);
  return sums;
}

template <class Value>
void SchurComplement::eliminate(const Job& job, const double* coefficientSide,
                                Value* rightSide) const {
  constexpr std::size_t width = kWidth<Value>;
  Buffer<double> coefficients = times(whole_.cornerInverse.view(), coefficientSide, width);
  const std::size_t split = whole_.means.columns * width;
  for (std::size_t k = 0; k < coefficients.size(); ++k)
    coefficients[k] *= k < split ? whole_.precision : -1;
  addExpanded(job, whole_.means, coefficients.data(), rightSide);
  addExpanded(job, border_, coefficients.data() + split, rightSide);
  for (std::size_t slot = 0; slot < size(); ++slot) {
    if (!isFree(slot)) std::fill_n(rightSide + slot * width, width, Value{0});
  }
}

template <class Value>
void SchurComplement::backSubstitute(const Job& job, const Value* x,
                                     double* coefficientSide) const {
  Buffer<double> side = borderProduct(job, x);
  for (std::size_t k = 0; k < side.size(); ++k) side[k] = coefficientSide[k] - side[k];
  side = times(whole_.cornerInverse.view(), side.data(), kWidth<Value>);
  std::copy(side.begin(), side.end(), coefficientSide);
}

template <class Value>
void SchurComplement::applyTo(const Job& job, const Value* x, Value* y) const {
  job.checkCancelled();
  scaleRows(excess_, x, y);
  addLaplacian(job, edges_, x, y);
  addLadders(job, whole_.ladders, x, y);
  whole_.links.addProduct(size(), x, y);
  eliminate(job, borderProduct(job, x).data(), y);
}

void SchurComplement::apply(const Job& job, const double* x, double* y) const {
  applyTo(job, x, y);
}
void SchurComplement::apply(const Job& job, const float* x, float* y) const { applyTo(job, x, y); }

Edges SchurComplement::outline(const Job& job) const {
  if (whole_.ladders.empty()) return edges_;
  return outline_.get([&] { return outlineOf(job, edges_, whole_.ladders); }).view();
}

const Operator& SchurComplement::strongPreconditioner(const Job& job,
                                                      Conditioning& conditioning) const {
  // Cells would cut across the links, and the prior bounds how slow any direction can be.
  if (whole_.links.size() > 0) return chains_;
  return twoLevel_.get([&] {
    Buffer<Index> freeSlots;
    for (Index slot = 0; slot < size(); ++slot) {
      if (isFree(slot)) freeSlots.push_back(slot);
    }
    const Edges edges = outline(job);
    const Edges allEdges = whole_.ladders.empty() ? whole_.edges : edges;
    const std::size_t count = std::min(freeSlots.size(), cellCountFor(allEdges.size()));
    const bool isOneToOne = count == freeSlots.size();
    Buffer<Index> cellOf = slotsOf(freeSlots, size());
    if (!isOneToOne) {
      Buffer<Index>& cells = conditioning.cellOfNode;
      if (cells.empty()) cells = growCells(job, allEdges, whole_.diagonal, count);
      for (const Index slot : freeSlots) cellOf[slot] = cells[nodes_[slot]];
    }
    const bool isExact = isOneToOne && whole_.ladders.empty();
    return TwoLevel(job, edges, excess_, chains_, std::move(cellOf), count, isExact);
  });
}

template void SchurComplement::eliminate(const Job&, const double*, double*) const;
template void SchurComplement::eliminate(const Job&, const double*, float*) const;
template void SchurComplement::backSubstitute(const Job&, const double*, double*) const;
template void SchurComplement::backSubstitute(const Job&, const float*, double*) const;

}  // namespace care
