// The weighted graph Laplacian L, kept as its edges.
#pragma once

#include "core/api/matrix.h"
#include "core/records/tiles.h"
#include "core/simd/kernels.h"

namespace care {

struct Edges {
  Span<Index> first, second;
  Span<double> weight;
  TileOffsets tiles{};
  std::size_t itemCount = 0;

  std::size_t size() const { return first.size(); }
  EdgeRun run(std::size_t begin, std::size_t end) const {
    return {first.data() + begin, second.data() + begin, weight.data() + begin, end - begin};
  }
};

inline Edges edgesOf(const Graph& graph, Span<double> weights) {
  return {graph.first, graph.second, weights, graph.tiles, graph.itemCount};
}

// y += L·x, for one vector.
void addLaplacian(const Job& job, const Edges& edges, const double* x, double* y);

// The same for kLanes vectors, on this thread alone.
void addLaplacian(const Job& job, const Edges& edges, const float* x, float* y);

// y = L·x
void multiplyLaplacian(const Job& job, const Edges& edges, MatrixView x, Block<double> y);

struct Subgraph {
  Buffer<Index> first, second;
  Buffer<double> weight;
  TileOffsets tiles{};
  std::size_t itemCount = 0;

  Edges view() const { return {first, second, weight, tiles, itemCount}; }
};

// The edges whose two items both have a slot, renumbered to those slots.
Subgraph subgraphOf(const Job& job, const Edges& edges, Span<Index> slotOf, std::size_t slotCount);

}  // namespace care
