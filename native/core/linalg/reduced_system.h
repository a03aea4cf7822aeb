#pragma once

#include "core/model/hessian.h"

namespace care {

// Vectors come singly in double precision, or kLanes at once in single precision, slot by slot.
template <class Value>
constexpr std::size_t kWidth = std::is_same_v<Value, float> ? kLanes : 1;

// What one solve learns about a graph, for the next.
struct Conditioning {
  bool needsCoarseLevel = false;
  Buffer<Index> cellOfItem;
};

// The Newton system with a ridge, before any α is fixed.
struct NewtonSystem {
  Edges edges;
  Span<double> diagonal;
  MatrixView border;
  // (A + ridge on β)⁻¹
  Matrix cornerInverse;
  double ridge = 0;

  NewtonSystem(const Job& job, const Graph& graph, const Hessian& hessian, double tau);
};

// S = L + ridge − R·A⁻¹·R' on the free items: the Newton system with β and γ eliminated.
//
// Vectors are indexed by slot. Where the free items hold little of the graph, they alone have slots
// and their edges are copied out, so that a product costs only those. Otherwise every item is its
// own slot, and vectors are zero on the fixed ones.
class ReducedSystem {
 public:
  // `damping` adds that share of D to the diagonal, which keeps S regular.
  ReducedSystem(const Job& job, const NewtonSystem& newton, Span<Index> free, double damping);
  ReducedSystem(const ReducedSystem&) = delete;
  ReducedSystem& operator=(const ReducedSystem&) = delete;

  std::size_t size() const { return items_.size(); }
  Index itemAt(std::size_t slot) const { return items_[slot]; }
  // 1/(D + ridge), or 0 in the slot of a fixed item.
  Span<double> inverseDiagonal() const { return inverseDiagonal_; }
  bool isFree(std::size_t slot) const { return inverseDiagonal_[slot] > 0; }
  const Edges& edges() const { return edges_; }
  // What the diagonal has beyond the weights of edges().
  Span<double> leak() const { return leak_; }
  std::size_t blockSize() const { return border_.columns; }

  // Between vectors by item and by slot. `gather` zeroes the fixed slots, and `addToItems` skips
  // them.
  template <class Value>
  void gather(const Value* byItem, Value* bySlot) const;
  template <class Value>
  void addToItems(const Value* bySlot, Value* byItem) const;

  // y = S·x
  template <class Value>
  void multiply(const Job& job, const Value* x, Value* y) const;
  // rightSide −= R·A⁻¹·blockSide
  template <class Value>
  void eliminateBlock(const Job& job, const double* blockSide, Value* rightSide) const;
  // A⁻¹·(blockSide − R'·x)
  template <class Value>
  Buffer<double> recoverBlock(const Job& job, const double* blockSide, const Value* x) const;

  bool hasCoarseLevel() const { return !cellOfSlot_.empty(); }
  void addCoarseLevel(const Job& job, Conditioning& conditioning);
  // z ≈ S⁻¹·r
  template <class Value>
  void precondition(const Job& job, const Value* r, Value* z) const;

 private:
  void useAllItems(Span<Index> free);
  void useFreeItems(const Job& job, Span<Index> free);
  template <class Value>
  void addBorderTimes(const Job& job, Span<double> block, Value* y) const;

  const NewtonSystem& newton_;
  Buffer<Index> items_;
  Buffer<double> inverseDiagonal_, leak_;
  Subgraph subgraph_;
  Edges edges_;
  Matrix ownBorder_;
  MatrixView border_;

  Buffer<Index> cellOfSlot_;
  Matrix coarseInverse_;
  // Every free item is a cell of its own.
  bool coarseIsExact_ = false;
};

}  // namespace care
