// A sparse matrix over nodes with a dense border, and its Schur complement.
#pragma once

#include <optional>

#include "core/linalg/coarse.h"
#include "core/linalg/solvable.h"
#include "core/runtime/lazy.h"

namespace care {

// [[L + precision·I, R], [R', A]], with a row for each node and then for each coefficient.
struct BorderedMatrix {
  const Curvature& curvature;
  double precision = 0;
  MatrixView border;
  // A⁻¹
  Matrix cornerInverse;
};

// Just enough damping to make a system regular that is singular along a shift of all scores.
constexpr double kLeastDamping = 1e-13;

// S = L + precision·I − R·A⁻¹·R' on the free nodes: the matrix with its coefficients eliminated.
//
// Vectors are indexed by slot. Where the free nodes hold little of the graph, they alone have slots
// and their edges are copied out, so that a product costs only those. Otherwise every node is its
// own slot, and vectors are zero on the fixed ones. Only exact edges can be cut down.
class SchurComplement final : public Solvable {
 public:
  // `damping` adds that share of L's diagonal to it, which keeps S regular.
  SchurComplement(const Job& job, const BorderedMatrix& whole, Span<Index> free, double damping);

  std::size_t size() const override { return nodes_.size(); }
  void apply(const Job& job, const double* x, double* y) const override;
  void apply(const Job& job, const float* x, float* y) const override;

  Index nodeAt(std::size_t slot) const { return nodes_[slot]; }
  // 0 in the slot of a fixed node.
  Span<double> inverseDiagonal() const { return jacobi_.scales; }
  bool isFree(std::size_t slot) const { return inverseDiagonal()[slot] > 0; }

  std::size_t coefficientCount() const override { return whole_.cornerInverse.rows; }
  const Operator& cheapPreconditioner() const override { return jacobi_; }
  const Operator& strongPreconditioner(const Job& job, Conditioning& conditioning) const override;
  Buffer<double> probe(const Job& job) const override;
  // Where every node is free.
  double standardised(const Job& job, Span<double> gradient) const override;
  void pose(const Job& job, const double* scores, const double* coefficients,
            double* side) const override;
  void pose(const Job& job, const float* scores, const double* coefficients,
            float* side) const override;
  void recover(const Job& job, const double* solution, double* scores,
               double* coefficients) const override;
  void recover(const Job& job, const float* solution, float* scores,
               double* coefficients) const override;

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

 private:
  void useAllNodes();
  void useFreeNodes(const Job& job, const Edges& edges, Span<Index> free);
  // rightSide −= R·A⁻¹·coefficientSide, on the free slots.
  template <class Value>
  void eliminate(const Job& job, const double* coefficientSide, Value* rightSide) const;
  template <class Value>
  void backSubstitute(const Job& job, const Value* x, Value* scores, double* coefficients) const;
  template <class Value>
  Buffer<double> borderProduct(const Job& job, const Value* x) const;
  template <class Value>
  void applyTo(const Job& job, const Value* x, Value* y) const;

  const BorderedMatrix& whole_;
  Buffer<Index> nodes_;
  Scaling jacobi_;
  // What the diagonal has beyond the weights of the edges between slots.
  Buffer<double> excess_;
  // Where the free nodes alone have slots.
  std::optional<Subgraph> subgraph_;
  Matrix ownBorder_;
  MatrixView border_;
  Lazy<TwoLevel> twoLevel_;
};

}  // namespace care
