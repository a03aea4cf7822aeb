#include "core/linalg/reduced_system.h"

#include <numeric>

#include "core/linalg/coarse.h"
#include "core/linalg/inverse.h"
#include "core/linalg/product.h"
#include "core/records/item_sums.h"

namespace care {
namespace {

// The share of Σ D below which the free items' edges are worth copying out.
constexpr double kCompactShare = 0.6;

// matrix·vectors, for `width` vectors side by side.
Buffer<double> times(const Matrix& matrix, const double* vectors, std::size_t width) {
  Buffer<double> product(matrix.rows * width, 0.0);
  for (std::size_t i = 0; i < matrix.rows; ++i) {
    for (std::size_t j = 0; j < matrix.columns; ++j) {
      addScaled(&product[i * width], matrix.row(i)[j], vectors + j * width, width);
    }
  }
  return product;
}

}  // namespace

NewtonSystem::NewtonSystem(const Job& job, const Graph& graph, const Hessian& hessian, double tau)
    : edges(edgesOf(graph, hessian.weights)),
      diagonal(hessian.diagonal),
      border(hessian.border.view()),
      ridge(tau) {
  Matrix corner = hessian.corner;
  for (std::size_t k = 0; k + graph.contextCount < corner.rows; ++k) corner.row(k)[k] += tau;
  cornerInverse = invert(job, corner.view()).inverse;
}

ReducedSystem::ReducedSystem(const Job& job, const NewtonSystem& newton, Span<Index> free,
                             double damping)
    : newton_(newton) {
  const Span<double> diagonal = newton.diagonal;
  double freeWeight = 0;
  for (const Index item : free) freeWeight += diagonal[item];
  if (freeWeight < kCompactShare * std::accumulate(diagonal.begin(), diagonal.end(), 0.0)) {
    useFreeItems(job, free);
  } else {
    useAllItems(free);
  }
  for (std::size_t slot = 0; slot < size(); ++slot) {
    const double own = diagonal[items_[slot]], added = newton.ridge + damping * own;
    leak_[slot] += added;
    inverseDiagonal_[slot] = isFree(slot) && own + added > 0 ? 1 / (own + added) : 0;
  }
}

void ReducedSystem::useAllItems(Span<Index> free) {
  items_.resize(newton_.diagonal.size());
  std::iota(items_.begin(), items_.end(), Index{0});
  inverseDiagonal_.assign(size(), 0);
  for (const Index item : free) inverseDiagonal_[item] = 1;
  leak_.assign(size(), 0);
  edges_ = newton_.edges;
  border_ = newton_.border;
}

void ReducedSystem::useFreeItems(const Job& job, Span<Index> free) {
  // Block by block, so that threads on different tiles do not share cache lines.
  std::array<std::size_t, kBlocks + 1> next{};
  for (const Index item : free) ++next[blockOf(item) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  items_.resize(free.size());
  for (const Index item : free) items_[next[blockOf(item)]++] = item;

  Buffer<Index> slotOf(newton_.diagonal.size(), kNone);
  ownBorder_ = Matrix(size(), newton_.border.columns);
  for (Index slot = 0; slot < size(); ++slot) {
    slotOf[items_[slot]] = slot;
    std::copy_n(newton_.border.row(items_[slot]), ownBorder_.columns, ownBorder_.row(slot));
  }
  border_ = ownBorder_.view();
  if (size() > 1) subgraph_ = subgraphOf(job, newton_.edges, slotOf, size());
  edges_ = subgraph_.view();

  inverseDiagonal_.assign(size(), 1);
  leak_.assign(size(), 0);
  sumOverRecords(job, edges_.tiles, size(), 1, leak_.data(),
                 [&](auto begin, auto end, auto /*part*/, double* sums) {
                   const EdgeRun run = edges_.run(begin, end);
                   forInterleaved(run.count, [run, sums](std::size_t edge) {
                     sums[run.first[edge]] += run.weight[edge];
                     sums[run.second[edge]] += run.weight[edge];
                   });
                 });
  for (std::size_t slot = 0; slot < size(); ++slot) {
    leak_[slot] = std::max(0.0, newton_.diagonal[items_[slot]] - leak_[slot]);
  }
}

template <class Value>
void ReducedSystem::gather(const Value* byItem, Value* bySlot) const {
  constexpr std::size_t width = kWidth<Value>;
  for (std::size_t slot = 0; slot < size(); ++slot) {
    for (std::size_t k = 0; k < width; ++k) {
      bySlot[slot * width + k] = isFree(slot) ? byItem[items_[slot] * width + k] : 0;
    }
  }
}

template <class Value>
void ReducedSystem::addToItems(const Value* bySlot, Value* byItem) const {
  constexpr std::size_t width = kWidth<Value>;
  for (std::size_t slot = 0; slot < size(); ++slot) {
    if (!isFree(slot)) continue;
    for (std::size_t k = 0; k < width; ++k)
      byItem[items_[slot] * width + k] += bySlot[slot * width + k];
  }
}

// y += R·block, and then zero on the fixed slots.
template <class Value>
void ReducedSystem::addBorderTimes(const Job& job, Span<double> block, Value* y) const {
  if constexpr (kWidth<Value> == 1) {
    addTimes(job, y, 1, border_, block.data());
    for (std::size_t slot = 0; slot < size(); ++slot) y[slot] = isFree(slot) ? y[slot] : 0;
  } else {
    const Buffer<float> narrow(block.begin(), block.end());
    if (!narrow.empty()) kernels().expand(border_.data, size(), blockSize(), narrow.data(), y);
    for (std::size_t slot = 0; slot < size(); ++slot) {
      if (!isFree(slot)) std::fill_n(y + slot * kLanes, kLanes, 0.0F);
    }
  }
}

template <class Value>
void ReducedSystem::eliminateBlock(const Job& job, const double* blockSide,
                                   Value* rightSide) const {
  Buffer<double> block = times(newton_.cornerInverse, blockSide, kWidth<Value>);
  for (double& value : block) value = -value;
  addBorderTimes(job, block, rightSide);
}

template <class Value>
Buffer<double> ReducedSystem::recoverBlock(const Job& job, const double* blockSide,
                                           const Value* x) const {
  Buffer<double> sums(blockSize() * kWidth<Value>, 0.0);
  if (sums.empty()) return sums;
  if constexpr (kWidth<Value> == 1) {
    addTransposedTimes(job, sums.data(), 1, border_, x);
  } else {
    kernels().project(border_.data, size(), blockSize(), x, sums.data());
  }
  for (std::size_t k = 0; k < sums.size(); ++k) {
    sums[k] = (blockSide == nullptr ? 0 : blockSide[k]) - sums[k];
  }
  return times(newton_.cornerInverse, sums.data(), kWidth<Value>);
}

template <class Value>
void ReducedSystem::multiply(const Job& job, const Value* x, Value* y) const {
  constexpr std::size_t width = kWidth<Value>;
  job.checkCancelled();
  for (std::size_t slot = 0; slot < size(); ++slot) {
    const auto leak = static_cast<Value>(leak_[slot]);
    for (std::size_t k = slot * width; k < (slot + 1) * width; ++k) y[k] = leak * x[k];
  }
  addLaplacian(job, edges_, x, y);
  addBorderTimes(job, recoverBlock(job, nullptr, x), y);
}

void ReducedSystem::addCoarseLevel(const Job& job, Conditioning& conditioning) {
  std::size_t cellCount = cellCountFor(newton_.edges.size());
  const auto freeCount = static_cast<std::size_t>(std::count_if(
      inverseDiagonal_.begin(), inverseDiagonal_.end(), [](double x) { return x > 0; }));
  coarseIsExact_ = freeCount <= cellCount;
  if (coarseIsExact_) {
    cellCount = freeCount;
  } else if (conditioning.cellOfItem.empty()) {
    conditioning.cellOfItem = growCells(job, newton_.edges, newton_.diagonal, cellCount);
  }
  cellOfSlot_.assign(size(), kNone);
  for (Index slot = 0, next = 0; slot < size(); ++slot) {
    if (!isFree(slot)) continue;
    cellOfSlot_[slot] = coarseIsExact_ ? next++ : conditioning.cellOfItem[items_[slot]];
  }
  coarseInverse_ = coarseInverse(job, edges_, leak_, cellOfSlot_, cellCount);
  // The coarse inverse leaves out a cell without neighbours; the diagonal then has to cover it.
  for (std::size_t cell = 0; cell < cellCount; ++cell) {
    if (coarseInverse_.row(cell)[cell] == 0) coarseIsExact_ = false;
  }
}

template <class Value>
void ReducedSystem::precondition(const Job& job, const Value* r, Value* z) const {
  constexpr std::size_t width = kWidth<Value>;
  for (std::size_t slot = 0; slot < size(); ++slot) {
    const auto scale = static_cast<Value>(coarseIsExact_ ? 0 : inverseDiagonal_[slot]);
    for (std::size_t k = slot * width; k < (slot + 1) * width; ++k) z[k] = scale * r[k];
  }
  if (!hasCoarseLevel()) return;
  Matrix sums(coarseInverse_.rows, width);
  for (std::size_t slot = 0; slot < size(); ++slot) {
    if (cellOfSlot_[slot] == kNone) continue;
    double* sum = sums.row(cellOfSlot_[slot]);
    for (std::size_t k = 0; k < width; ++k) sum[k] += r[slot * width + k];
  }
  // The inverse is symmetric, and a single vector is quicker as a row.
  const Matrix shifts = width == 1
                            ? care::multiply(job, transposed(sums.view()), coarseInverse_.view())
                            : care::multiply(job, coarseInverse_.view(), sums.view());
  for (std::size_t slot = 0; slot < size(); ++slot) {
    if (cellOfSlot_[slot] == kNone) continue;
    const double* shift = &shifts.values[cellOfSlot_[slot] * width];
    for (std::size_t k = 0; k < width; ++k) z[slot * width + k] += static_cast<Value>(shift[k]);
  }
}

template void ReducedSystem::gather(const double*, double*) const;
template void ReducedSystem::gather(const float*, float*) const;
template void ReducedSystem::addToItems(const double*, double*) const;
template void ReducedSystem::addToItems(const float*, float*) const;
template void ReducedSystem::multiply(const Job&, const double*, double*) const;
template void ReducedSystem::multiply(const Job&, const float*, float*) const;
template void ReducedSystem::eliminateBlock(const Job&, const double*, double*) const;
template void ReducedSystem::eliminateBlock(const Job&, const double*, float*) const;
template Buffer<double> ReducedSystem::recoverBlock(const Job&, const double*, const double*) const;
template Buffer<double> ReducedSystem::recoverBlock(const Job&, const double*, const float*) const;
template void ReducedSystem::precondition(const Job&, const double*, double*) const;
template void ReducedSystem::precondition(const Job&, const float*, float*) const;

}  // namespace care
