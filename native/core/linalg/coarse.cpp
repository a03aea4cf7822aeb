#include "core/linalg/coarse.h"

#include <cmath>

#include "core/linalg/inverse.h"
#include "core/runtime/random.h"
#include "core/runtime/union_find.h"

namespace care {
namespace {

constexpr int kGrowthRounds = 8;

// Gives each item without a cell that of its heaviest neighbour with one. Returns how many it gave.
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
    cellOf[a] = cellOf[b] = std::min(cellOf[a], cellOf[b]);
    sets.join(a, b);
  }
  for (Index item = 0; item < cellOf.size(); ++item) cellOf[item] = cellOf[sets.find(item)];
}

// A group of cells that nothing holds in place makes the matrix singular. Tying its heaviest cell
// to zero changes no difference within the group.
void groundFloatingGroups(Matrix& matrix, Span<double> held) {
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

std::size_t cellCountFor(std::size_t edgeCount) {
  std::size_t count = 128;
  while (count < 1024 && count * count * count < 32 * edgeCount) count += 32;
  return count;
}

Buffer<Index> growCells(const Job& job, const Edges& edges, Span<double> diagonal,
                        std::size_t cellCount) {
  std::vector<std::pair<std::uint32_t, Index>> candidates;
  for (Index item = 0; item < diagonal.size(); ++item) {
    if (diagonal[item] > 0) candidates.emplace_back(hash(0, item), item);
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

Matrix coarseInverse(const Job& job, const Edges& edges, Span<double> leak, Span<Index> cellOf,
                     std::size_t cellCount) {
  // Weights between cells. The last row and column stand for the items held at zero.
  constexpr std::size_t kParts = 2;
  std::array<Matrix, kParts> parts;
  job.forEach(kParts, edges.size(), [&](std::size_t part, std::size_t) {
    parts[part] = Matrix(cellCount + 1, cellCount + 1);
    const auto cell = [&](Index item) { return std::min<std::size_t>(cellOf[item], cellCount); };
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
  for (std::size_t item = 0; item < cellOf.size(); ++item) {
    if (cellOf[item] != kNone) held[cellOf[item]] += leak[item];
  }
  Matrix matrix(cellCount, cellCount);
  for (std::size_t i = 0; i < cellCount; ++i) {
    double sum = held[i];
    for (std::size_t j = 0; j < cellCount; ++j) {
      if (j != i) sum -= matrix.row(i)[j] = -between(i, j);
    }
    matrix.row(i)[i] = sum;
  }
  groundFloatingGroups(matrix, held);
  return invert(job, matrix.view()).inverse;
}

}  // namespace care
