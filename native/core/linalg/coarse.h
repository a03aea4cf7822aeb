// A two-level preconditioner. Matchmaking graphs, leagues and chains have directions in which whole
// regions move together at little cost, and a diagonal scaling cannot see them. So neighbouring
// nodes are gathered into cells, and the system on the cells is solved exactly.
#pragma once

#include "core/linalg/laplacian.h"
#include "core/linalg/operator.h"

namespace care {

// As many as make the dense inverse cost a few products with the Laplacian.
std::size_t cellCountFor(std::size_t edgeCount);

// Each node's cell, grown outward from randomly chosen nodes along heavy edges. A node that no
// path joins to a chosen one has none.
Buffer<Index> growCells(const Job& job, const Edges& edges, Span<double> diagonal,
                        std::size_t cellCount);

// (P'·(L + diag(excess))·P)⁻¹, where P is the indicator of the cells.
Matrix coarseInverse(const Job& job, const Edges& edges, Span<double> excess, Span<Index> cellOf,
                     std::size_t cellCount);

// The fine level plus the exact inverse on the cells. Where each unknown is a cell of its own, the
// latter is enough.
Operator twoLevel(Operator fine, Buffer<Index> cellOf, Matrix inverse, bool isOneToOne);

}  // namespace care
