#include "core/linalg/coarse.h"

#include "core/linalg/eigen.h"
#include "core/linalg/product.h"
#include "core/runtime/random.h"
#include "core/runtime/union_find.h"

namespace care {
namespace {

// Well-mixed graphs are covered in two or three rounds.
constexpr int kGrowthRounds = 8;

// Gives each node without a cell that of its heaviest neighbour with one. Returns how many it gave.
std::size_t growOnce(const Job& job, const Edges& edges, Buffer<Index>& cellOf) {
  Buffer<Index> grown = cellOf;
  Buffer<double> heaviest(cellOf.size(), 0.0);
  sweep(job, edges.tiles, [&](std::size_t begin, std::size_t end, std::size_t) {
    for (std::size_t edge = begin; edge < end; ++edge) {
      Index from = edges.first[edge], to = edges.second[edge];
      if ((cellOf[from] == kNone) == (cellOf[to] == kNone)) continue;
      if (cellOf[from] == kNone) std::swap(from, to);
      if (edges.weight[edge] <= heaviest[to]) continue;
      heaviest[to] = edges.weight[edge];
      grown[to] = cellOf[from];
    }
  });
  cellOf.swap(grown);
  return static_cast<std::size_t>(
      std::count_if(heaviest.begin(), heaviest.end(), [](double weight) { return weight > 0; }));
}

// Long thin regions would take a round per step; one pass that never joins two cells finishes them.
void attachTheRest(const Job& job, const Edges& edges, Buffer<Index>& cellOf) {
  UnionFind sets(cellOf.size());
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    job.checkCancelledAt(edge);
    const Index a = sets.find(edges.first[edge]), b = sets.find(edges.second[edge]);
    if (cellOf[a] != kNone && cellOf[b] != kNone) continue;
    cellOf[a] = std::min(cellOf[a], cellOf[b]);
    cellOf[b] = cellOf[a];
    sets.join(a, b);
  }
  for (Index node = 0; node < cellOf.size(); ++node) cellOf[node] = cellOf[sets.find(node)];
}

// A group of cells that nothing holds in place makes the matrix singular. Tying its heaviest cell
// to zero changes no difference within the group.
void groundFloatingGroups(Matrix& matrix, Span<double> held) {
  // A hold weaker than this share of a group's weight is lost to rounding in the inverse.
  constexpr double kFloating = 1e-9;
  const std::size_t count = matrix.rows;
  UnionFind groups(count);
  for (Index i = 0; i < count; ++i) {
    for (Index j = 0; j < i; ++j) {
      if (matrix.row(i)[j] != 0) groups.join(i, j);
    }
  }
  Buffer<double> groupHeld(count, 0.0), groupWeight(count, 0.0);
  Buffer<Index> heaviest(count);
  const auto diagonal = [&](Index cell) -> double& { return matrix.row(cell)[cell]; };
  for (Index cell = 0; cell < count; ++cell) {
    const Index group = groups.find(cell);
    groupHeld[group] += held[cell];
    groupWeight[group] += diagonal(cell);
    if (group == cell || diagonal(cell) > diagonal(heaviest[group])) heaviest[group] = cell;
  }
  for (Index group = 0; group < count; ++group) {
    if (groups.find(group) != group) continue;
    double& anchor = diagonal(heaviest[group]);
    if (groupHeld[group] == groupWeight[group]) {
      anchor = 0;  // A cell alone has no differences to correct.
    } else if (groupHeld[group] <= kFloating * groupWeight[group]) {
      anchor *= 2;
    }
  }
}

}  // namespace

Matrix coarseInverse(const Job& job, const Edges& edges, Span<double> excess, Span<Index> cellOf,
                     std::size_t cellCount) {
  // Weights between cells. The last row and column stand for the nodes held at zero.
  constexpr std::size_t kParts = 2;
  std::array<Matrix, kParts> parts;
  job.forEach(kParts, edges.size(), [&](std::size_t part, std::size_t) {
    parts[part] = Matrix(cellCount + 1, cellCount + 1);
    const auto cell = [&](Index node) { return std::min<std::size_t>(cellOf[node], cellCount); };
    const std::size_t end = edges.size() * (part + 1) / kParts;
    for (std::size_t edge = edges.size() * part / kParts; edge < end; ++edge) {
      job.checkCancelledAt(edge);
      parts[part].row(cell(edges.first[edge]))[cell(edges.second[edge])] += edges.weight[edge];
    }
  });
  addScaled(parts[0].values.data(), 1, parts[1].values.data(), parts[0].values.size());
  const auto between = [&](std::size_t i, std::size_t j) {
    return parts[0].row(i)[j] + parts[0].row(j)[i];
  };

  Buffer<double> held(cellCount);
  for (std::size_t cell = 0; cell < cellCount; ++cell) held[cell] = between(cell, cellCount);
  for (std::size_t node = 0; node < cellOf.size(); ++node) {
    if (cellOf[node] != kNone) held[cellOf[node]] += excess[node];
  }
  Matrix matrix(cellCount, cellCount);
  for (std::size_t i = 0; i < cellCount; ++i) {
    double sum = held[i];
    for (std::size_t j = 0; j < cellCount; ++j) {
      if (j == i) continue;
      matrix.row(i)[j] = -between(i, j);
      sum += between(i, j);
    }
    matrix.row(i)[i] = sum;
  }
  groundFloatingGroups(matrix, held);
  return invert(job, matrix.view()).inverse;
}

std::size_t cellCountFor(std::size_t edgeCount) {
  std::size_t count = 128;
  while (count < 1024 && count * count * count < 32 * edgeCount) count += 32;
  return count;
}

Buffer<Index> growCells(const Job& job, const Edges& edges, Span<double> diagonal,
                        std::size_t cellCount) {
  std::vector<std::pair<std::uint32_t, Index>> candidates;
  for (Index node = 0; node < diagonal.size(); ++node) {
    if (diagonal[node] > 0) candidates.emplace_back(hash(0, node), node);
  }
  const auto chosen = static_cast<std::ptrdiff_t>(std::min(cellCount, candidates.size()));
  std::partial_sort(candidates.begin(), candidates.begin() + chosen, candidates.end());
  Buffer<Index> cellOf(diagonal.size(), kNone);
  for (Index cell = 0; cell < chosen; ++cell) cellOf[candidates[cell].second] = cell;

  std::size_t left = candidates.size() - static_cast<std::size_t>(chosen);
  for (int round = 0; round < kGrowthRounds && left > 0; ++round) {
    const std::size_t grown = growOnce(job, edges, cellOf);
    if (grown == 0) return cellOf;
    left -= std::min(left, grown);
  }
  if (left > 0) attachTheRest(job, edges, cellOf);
  return cellOf;
}

Operator twoLevel(Operator fine, Buffer<Index> cellOf, Matrix inverse, bool isOneToOne) {
  // The inverse leaves out a cell without neighbours, which the fine level then has to cover.
  const bool isExact = isOneToOne && mapped(inverse).diagonal().all();
  return [isExact, fine = std::move(fine), cellOf = std::move(cellOf),
          inverse = std::move(inverse)](const Job& job, const auto* x, auto* y) {
    using Value = std::remove_pointer_t<decltype(y)>;
    constexpr std::size_t width = kWidth<Value>;
    if (isExact) {
      std::fill_n(y, cellOf.size() * width, Value{0});
    } else {
      fine(job, x, y);
    }
    Matrix sums(inverse.rows, width);
    for (std::size_t node = 0; node < cellOf.size(); ++node) {
      if (cellOf[node] == kNone) continue;
      double* sum = sums.row(cellOf[node]);
      for (std::size_t k = 0; k < width; ++k) sum[k] += x[node * width + k];
    }
    // The inverse is symmetric, and a single vector is quicker as a row.
    const Matrix shifts = width == 1 ? multiply(job, transposed(sums.view()), inverse.view())
                                     : multiply(job, inverse.view(), sums.view());
    for (std::size_t node = 0; node < cellOf.size(); ++node) {
      if (cellOf[node] == kNone) continue;
      const double* shift = &shifts.values[cellOf[node] * width];
      for (std::size_t k = 0; k < width; ++k) y[node * width + k] += static_cast<Value>(shift[k]);
    }
  };
}

}  // namespace care
