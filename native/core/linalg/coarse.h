// The coarse level of the preconditioner. Matchmaking graphs, leagues and chains have directions in
// which whole regions move together at little cost, and a diagonal scaling cannot see them. So
// neighbouring items are gathered into cells, and the system on the cells is solved exactly.
#pragma once

#include "core/linalg/laplacian.h"

namespace care {

// As many as make the dense inverse cost a few products with the Laplacian.
std::size_t cellCountFor(std::size_t edgeCount);

// Each item's cell, grown outward from randomly chosen items along heavy edges. An item that no
// path joins to a chosen one has none.
Buffer<Index> growCells(const Job& job, const Edges& edges, Span<double> diagonal,
                        std::size_t cellCount);

// (P'·(L + diag(leak))·P)⁻¹, where P is the indicator of the cells. Items without a cell are held
// at zero.
Matrix coarseInverse(const Job& job, const Edges& edges, Span<double> leak, Span<Index> cellOf,
                     std::size_t cellCount);

}  // namespace care
