// Z'·diag(weights)·Z + P, without its entries between different items. That is block diagonal, so
// its factors L·D·L' are about as sparse as it is: a chain of periods stays a chain.
#pragma once

#include <array>
#include <numeric>

#include "core/linalg/sparse.h"

namespace care {

// A matrix is one value for each slot of the factor's pattern. The slots of the diagonal come
// first.
class ItemBlocks {
 public:
  // `asked` has any rows, beside the hierarchy's, that `square` will be given.
  ItemBlocks(const Job& job, const Hierarchy& hierarchy, const Sparse& asked = {})
      : owners_(hierarchy.owners), map_(hierarchy.map) {
    std::vector<Sparse> parts{map_, asked};
    for (const PriorBlock& block : hierarchy.blocks) parts.push_back(block.terms);
    findPattern(job, parts);
    ofPrior_.assign(size() + later_.size(), 0);
    for (const PriorBlock& block : hierarchy.blocks) {
      addSquares(
          job, block.terms, [&](std::size_t /*row*/) { return block.precision; }, ofPrior_);
    }
  }

  std::size_t size() const { return owners_.size(); }

  // Finds D⁻¹ and L, given weightOf(node). A parameter without a pivot is left out.
  template <class WeightOf>
  void factor(const Job& job, const WeightOf& weightOf) {
    factors_ = ofPrior_;
    addSquares(job, map_, weightOf, factors_);
    double* links = factors_.data() + size();
    for (std::size_t turn = 0; turn < size(); ++turn) {
      job.checkCancelledAt(turn);
      double& pivot = factors_[order_[turn]];
      pivot = pivot > 0 ? 1 / pivot : 0;
      for (Index i = offsets_[turn]; i < offsets_[turn + 1]; ++i) {
        const double ratio = links[i] * pivot;
        for (Index j = i; j < offsets_[turn + 1]; ++j) {
          factors_[slotOf(later_[i], later_[j])] -= ratio * links[j];
        }
        links[i] = ratio;
      }
    }
  }

  // Leaves out the parameters that belong to no one item, until the next factoring.
  void dropShared() {
    for (std::size_t k = 0; k < size(); ++k) factors_[k] *= owners_[k] != kNone;
  }

  // The inverse's entries in the pattern (Takahashi, Fagan and Chen, 1973).
  Buffer<double> inverse(const Job& job) const {
    const double* ratios = factors_.data() + size();
    Buffer<double> entries(factors_.size());
    for (std::size_t turn = size(); turn-- > 0;) {
      job.checkCancelledAt(turn);
      double own = factors_[order_[turn]];
      for (Index i = offsets_[turn]; i < offsets_[turn + 1]; ++i) {
        double entry = 0;
        for (Index j = offsets_[turn]; j < offsets_[turn + 1]; ++j) {
          entry -= ratios[j] * entries[slotOf(later_[i], later_[j])];
        }
        entries[size() + i] = entry;
        own -= ratios[i] * entry;
      }
      entries[order_[turn]] = own;
    }
    return entries;
  }

  // y = matrix⁻¹·x
  template <class Value>
  void solve(const Value* x, Value* y) const {
    constexpr std::size_t width = kWidth<Value>;
    if (later_.empty()) return scaleRows({factors_.data(), size()}, x, y);
    std::copy_n(x, size() * width, y);
    const SparseRun columns{offsets_.data(), later_.data(), factors_.data() + size(), size()};
    sparseKernels<Value>().substitute(columns, order_.data(), factors_.data(), y);
  }

  // r'·matrix·r
  double square(const Sparse& part, std::size_t row, const double* matrix) const {
    double sum = 0;
    forEachPair(part, row, [&](Index a, Index b, double product) {
      sum += (a == b ? 1 : 2) * product * matrix[slotOf(a, b)];
    });
    return sum;
  }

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

  // matrix += Σ weightOf(row)·r·r', over the rows r.
  template <class WeightOf>
  void addSquares(const Job& job, const Sparse& part, const WeightOf& weightOf,
                  Buffer<double>& matrix) const {
    for (std::size_t row = 0; row < part.rows; ++row) {
      job.checkCancelledAt(row);
      const double weight = weightOf(row);
      forEachPair(part, row, [&](Index a, Index b, double product) {
        matrix[slotOf(a, b)] += weight * product;
      });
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

  void findPattern(const Job& job, const std::vector<Sparse>& parts) {
    const auto forEachLink = [&](const auto& body) {
      for (const Sparse& part : parts) {
        for (std::size_t row = 0; row < part.rows && !part.isIdentity(); ++row) {
          job.checkCancelledAt(row);
          forEachPair(part, row, [&](Index a, Index b, double /*product*/) {
            if (a != b) body(a, b);
          });
        }
      }
    };
    Buffer<Index> degrees(size(), 0);
    std::size_t linkCount = 0;
    forEachLink([&](Index a, Index b) {
      ++degrees[a];
      ++degrees[b];
      ++linkCount;
    });
    require(linkCount <= kMaxRecords, "the items' blocks are too large");
    chooseOrder(degrees);

    // Each link is listed under the earlier of its two turns, as the later one.
    Buffer<Index> starts(size() + 2, 0), given(linkCount);
    forEachLink([&](Index a, Index b) { ++starts[std::min(turnOf_[a], turnOf_[b]) + 2]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    forEachLink([&](Index a, Index b) {
      const auto [early, late] = std::minmax(turnOf_[a], turnOf_[b]);
      given[starts[early + 1]++] = late;
    });
    fillIn(job, starts, given);
  }

  // Parameters with few links go first, which keeps the factor sparse. Degrees count only to a
  // power of two, and ties go from the last parameter, so that a chain is swept from its end in one
  // pass.
  void chooseOrder(Span<Index> degrees) {
    const auto classOf = [&](std::size_t parameter) {
      return static_cast<std::size_t>(31 - __builtin_clz(degrees[parameter] | 2U));
    };
    std::array<Index, 33> next{};
    for (std::size_t parameter = 0; parameter < size(); ++parameter) ++next[classOf(parameter) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    order_.resize(size());
    turnOf_.resize(size());
    for (auto parameter = static_cast<Index>(size()); parameter-- > 0;) {
      turnOf_[parameter] = next[classOf(parameter)]++;
      order_[turnOf_[parameter]] = parameter;
    }
  }

  // Eliminating a parameter links all its later neighbours. The first of those inherits the rest.
  void fillIn(const Job& job, Span<Index> starts, Span<Index> given) {
    Buffer<Index> firstChild(size(), kNone), nextChild(size()), turns;
    offsets_.assign(size() + 1, 0);
    later_.reserve(given.size());
    for (Index turn = 0; turn < size(); ++turn) {
      job.checkCancelledAt(turn);
      turns.assign(given.data() + starts[turn], given.data() + starts[turn + 1]);
      for (Index child = firstChild[turn]; child != kNone; child = nextChild[child]) {
        for (Index at = offsets_[child] + 1; at < offsets_[child + 1]; ++at) {
          turns.push_back(turnOf_[later_[at]]);
        }
      }
      if (turns.size() > 1) {
        std::sort(turns.begin(), turns.end());
        turns.erase(std::unique(turns.begin(), turns.end()), turns.end());
        nextChild[turn] = std::exchange(firstChild[turns[0]], turn);
      }
      for (const Index other : turns) later_.push_back(order_[other]);
      require(later_.size() <= kMaxRecords, "the items' blocks are too large");
      offsets_[turn + 1] = static_cast<Index>(later_.size());
    }
  }

  Span<Index> owners_;
  Sparse map_;
  // The parameters in their order of elimination, and each one's place in that.
  Buffer<Index> order_, turnOf_;
  // In turn t, L has entries for the parameters later_[offsets_[t] … offsets_[t + 1]), by turn.
  Buffer<Index> offsets_, later_;
  Buffer<double> ofPrior_, factors_;
};

}  // namespace care
