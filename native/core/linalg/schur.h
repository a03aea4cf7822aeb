// A sparse matrix over nodes with a dense border, and its Schur complement.
#pragma once

#include "core/linalg/chains.h"
#include "core/linalg/coarse.h"
#include "core/linalg/ladders.h"
#include "core/runtime/lazy.h"

namespace care {

// [[L + P, R], [R', A]], with a row for each node and then for each coefficient.
struct BorderedMatrix {
  Edges edges;
  // Of L.
  Span<double> diagonal;
  // P is the links' Laplacian, plus this on each node that has no link back.
  double precision = 0;
  Links links;
  // R is −precision·means, which has rows for those nodes only, and then the border.
  MatrixView means;
  MatrixView border;
  // A⁻¹
  Matrix cornerInverse;
  // L is these and the edges.
  Ladders ladders{};
};

// Just enough damping to make a system regular that is singular along a shift of all scores.
constexpr double kLeastDamping = 1e-13;

// What one solve learns about a graph, for the next.
struct Conditioning {
  bool needsCoarseLevel = false;
  Buffer<Index> cellOfNode;
};

// S = L + P − R·A⁻¹·R' on the free nodes: the matrix with its coefficients eliminated.
//
// Vectors are indexed by slot. Where the free nodes hold little of the graph, they alone have slots
// and their edges are copied out, so that a product costs only those. Otherwise every node is its
// own slot, and vectors are zero on the fixed ones. Ladders cannot be cut down in that way.
class SchurComplement final : public Operator {
 public:
  // `damping` adds that share of L's diagonal to it, which keeps S regular.
  SchurComplement(const Job& job, const BorderedMatrix& whole, Span<Index> free, double damping);

  std::size_t size() const override { return nodes_.size(); }
  void apply(const Job& job, const double* x, double* y) const override;
  void apply(const Job& job, const float* x, float* y) const override;

  Index nodeAt(std::size_t slot) const { return nodes_[slot]; }
  // Where there are no links. 0 in the slot of a fixed node.
  Span<double> inverseDiagonal() const { return chains_.inversePivots(); }
  bool isFree(std::size_t slot) const { return inverseDiagonal()[slot] > 0; }
  // L as edges: exactly, or on average where there are ladders.
  Edges outline(const Job& job) const;
  const Links& links() const { return whole_.links; }
  // What the diagonal has beyond the weights of L and links().
  Span<double> excess() const { return excess_; }
  std::size_t coefficientCount() const { return whole_.cornerInverse.rows; }

  const ChainInverse& cheapPreconditioner() const { return chains_; }
  const Operator& strongPreconditioner(const Job& job, Conditioning& conditioning) const;

  // Between vectors by node and by slot. `gather` zeroes the fixed slots; `scatter` skips them.
  template <class Value>
  void gather(const Value* byNode, Value* bySlot) const {
    constexpr std::size_t width = kWidth<Value>;
    for (std::size_t slot = 0; slot < size(); ++slot) {
      for (std::size_t k = 0; k < width; ++k) {
        bySlot[slot * width + k] = isFree(slot) ? byNode[nodes_[slot] * width + k] : 0;
      }
    }
  }
  template <class Value>
  void scatter(const Value* bySlot, Value* byNode) const {
    constexpr std::size_t width = kWidth<Value>;
    for (std::size_t slot = 0; slot < size(); ++slot) {
      if (isFree(slot)) std::copy_n(bySlot + slot * width, width, byNode + nodes_[slot] * width);
    }
  }

  // rightSide −= R·A⁻¹·coefficientSide, on the free slots.
  template <class Value>
  void eliminate(const Job& job, const double* coefficientSide, Value* rightSide) const;
  // Replaces coefficientSide by A⁻¹·(coefficientSide − R'·x).
  template <class Value>
  void backSubstitute(const Job& job, const Value* x, double* coefficientSide) const;

 private:
  void useAllNodes();
  void useFreeNodes(const Job& job, Span<Index> free);
  template <class Value>
  Buffer<double> borderProduct(const Job& job, const Value* x) const;
  template <class Value>
  void applyTo(const Job& job, const Value* x, Value* y) const;

  const BorderedMatrix& whole_;
  Buffer<Index> nodes_;
  ChainInverse chains_;
  Buffer<double> excess_;
  Subgraph subgraph_;
  Edges edges_;
  Matrix ownBorder_;
  MatrixView border_;
  Lazy<Subgraph> outline_;
  Lazy<TwoLevel> twoLevel_;
};

}  // namespace care
