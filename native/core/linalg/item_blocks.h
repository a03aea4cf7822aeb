// A sum of squares of sparse rows, without its entries between different items. That is block
// diagonal, so its factors L·D·L' are about as sparse as it is: a chain of periods stays a chain.
#pragma once

#include "core/linalg/sparse.h"

namespace care {

// Where the entries of such a matrix and of its factor are. A matrix is one value for each slot,
// and the slots of the diagonal come first.
class BlockPattern {
 public:
  BlockPattern(const Job& job, Span<Index> owners, const std::vector<Sparse>& parts);

  std::size_t size() const { return owners_.size(); }
  std::size_t slotCount() const { return size() + later_.size(); }

  // matrix += weight·r·r', for a row r of one of the parts.
  void addSquare(const Sparse& part, std::size_t row, double weight, double* matrix) const {
    forEachPair(part, row, [&](Index a, Index b, double product) {
      matrix[slotOf(a, b)] += weight * product;
    });
  }
  // r'·matrix·r
  double square(const Sparse& part, std::size_t row, const double* matrix) const {
    double sum = 0;
    forEachPair(part, row, [&](Index a, Index b, double product) {
      sum += (a == b ? 1 : 2) * product * matrix[slotOf(a, b)];
    });
    return sum;
  }

  // Replaces a matrix by D⁻¹ and L. A parameter without a pivot is left out.
  void factor(const Job& job, double* matrix) const;
  // The inverse's entries in the pattern (Takahashi, Fagan and Chen, 1973).
  Buffer<double> inverse(const Job& job, const double* factors) const;
  // y = matrix⁻¹·x
  template <class Value>
  void solve(const double* factors, const Value* x, Value* y) const;

 private:
  // body(a, b, product), once for each pair of the row's entries within an item.
  template <class Body>
  void forEachPair(const Sparse& part, std::size_t row, const Body& body) const {
    if (part.isIdentity()) return body(static_cast<Index>(row), static_cast<Index>(row), 1.0);
    for (Index i = part.offsets[row]; i < part.offsets[row + 1]; ++i) {
      const Index a = part.columns[i];
      body(a, a, part.values[i] * part.values[i]);
      for (Index j = part.offsets[row]; j < i && owners_[a] != kNone; ++j) {
        const Index b = part.columns[j];
        if (a != b && owners_[a] == owners_[b]) body(a, b, part.values[i] * part.values[j]);
      }
    }
  }

  std::size_t slotOf(Index a, Index b) const {
    if (a == b) return a;
    if (turnOf_[a] > turnOf_[b]) std::swap(a, b);
    const Index* found = std::lower_bound(
        later_.data() + offsets_[turnOf_[a]], later_.data() + offsets_[turnOf_[a] + 1] - 1,
        turnOf_[b], [this](Index parameter, Index turn) { return turnOf_[parameter] < turn; });
    return size() + static_cast<std::size_t>(found - later_.data());
  }

  void chooseOrder(Span<Index> degrees);
  void fillIn(const Job& job, Span<Index> starts, Span<Index> given);

  Span<Index> owners_;
  // The parameters in their order of elimination, and each one's place in that.
  Buffer<Index> order_, turnOf_;
  // In turn t, L has entries for the parameters later_[offsets_[t] … offsets_[t + 1]), by turn.
  Buffer<Index> offsets_, later_;
};

}  // namespace care
