// The weighted graph Laplacian L, kept as its edges.
#pragma once

#include <memory>

#include "core/api/matrix.h"
#include "core/records/tiles.h"
#include "core/simd/kernels.h"

namespace care {

struct Edges {
  Span<Index> first, second;
  Span<double> weight;
  TileOffsets tiles{};
  std::size_t nodeCount = 0;

  std::size_t size() const { return first.size(); }
  EdgeRun run(std::size_t begin, std::size_t end) const {
    return {first.data() + begin, second.data() + begin, weight.data() + begin, end - begin};
  }
};

// y += L·x, for one vector.
void addLaplacian(const Job& job, const Edges& edges, const double* x, double* y);

// The same for kLanes vectors, on this thread alone.
void addLaplacian(const Job& job, const Edges& edges, const float* x, float* y);

// The same for the columns of a matrix.
void addLaplacian(const Job& job, const Edges& edges, MatrixView x, Block<double> y);

struct Subgraph {
  Buffer<Index> first, second;
  Buffer<double> weight;
  TileOffsets tiles{};
  std::size_t nodeCount = 0;

  Edges view() const { return {first, second, weight, tiles, nodeCount}; }
};

// A Laplacian as edges: exactly, or on average, which is enough for a preconditioner or a probe.
struct Outline {
  Edges edges;
  // Holds the edges where they are an average.
  std::unique_ptr<const Subgraph> sampled;
};

// A fixed number of about unit size and of either sign, for probes.
double jitter(std::uint32_t key, std::size_t index);

// Adds a vector with about the variance of the edges' Laplacian.
void addEdgeProbe(const Job& job, const Edges& edges, double* probe);

// The edges whose two nodes both have a slot, renumbered to those slots.
Subgraph subgraphOf(const Job& job, const Edges& edges, Span<Index> slotOf, std::size_t slotCount);

// Each listed node's position, and kNone for the others.
Buffer<Index> slotsOf(Span<Index> nodes, std::size_t nodeCount);

}  // namespace care
