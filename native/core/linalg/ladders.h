// A sum of dense Laplacians, each of which is applied in time linear in its nodes.
//
// A ladder is a list of nodes. Its rung k compares node k with a weighted mean of the nodes after
// it: a_k'·x = x_k − mean_{k+1}, where mean_k = share_k·x_k + (1 − share_k)·mean_{k+1} and the last
// share is 1. The matrix is Σ weight_k·a_k·a_k', so the rungs are also its square root.
#pragma once

#include "core/linalg/laplacian.h"

namespace care {

// Ladder r has the entries [offsets[r], offsets[r + 1]) of the other three.
struct Ladders {
  Span<Index> offsets, nodes;
  Span<double> share, weight;
  std::size_t nodeCount = 0;

  bool empty() const { return nodes.empty(); }
};

// y += L·x: for one vector; for kLanes vectors, on this thread alone; for a matrix's columns.
void addLadders(const Job& job, const Ladders& ladders, const double* x, double* y);
void addLadders(const Job& job, const Ladders& ladders, const float* x, float* y);
void addLadders(const Job& job, const Ladders& ladders, MatrixView x, Block<double> y);

// rows += Σ weight_k·ω_k·a_k, for kLanes standard normal ω_k to a rung.
void drawLadders(const Job& job, const Ladders& ladders, NormalStream& stream, float* rows);

// Adds the entries between different nodes that have slots.
void addLadderEntries(const Job& job, const Ladders& ladders, Span<Index> slotOf,
                      Block<double> matrix);

// The edges, and one more for each rung: to one later node, picked in proportion to their entry.
// On average that is the same Laplacian, which is enough for a preconditioner or a probe.
Subgraph outlineOf(const Job& job, const Edges& edges, const Ladders& ladders);

}  // namespace care
