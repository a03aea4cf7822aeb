#include "core/linalg/item_blocks.h"

#include <array>
#include <numeric>

namespace care {

BlockPattern::BlockPattern(const Job& job, Span<Index> owners, const std::vector<Sparse>& parts)
    : owners_(owners) {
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

// Parameters with few links go first, which keeps the factor sparse. Degrees count only to a power
// of two, and ties go from the last parameter, so that a chain is swept from its end in one pass.
void BlockPattern::chooseOrder(Span<Index> degrees) {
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
void BlockPattern::fillIn(const Job& job, Span<Index> starts, Span<Index> given) {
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

void BlockPattern::factor(const Job& job, double* matrix) const {
  double* links = matrix + size();
  for (std::size_t turn = 0; turn < size(); ++turn) {
    job.checkCancelledAt(turn);
    double& pivot = matrix[order_[turn]];
    pivot = pivot > 0 ? 1 / pivot : 0;
    for (Index i = offsets_[turn]; i < offsets_[turn + 1]; ++i) {
      const double ratio = links[i] * pivot;
      for (Index j = i; j < offsets_[turn + 1]; ++j) {
        matrix[slotOf(later_[i], later_[j])] -= ratio * links[j];
      }
      links[i] = ratio;
    }
  }
}

Buffer<double> BlockPattern::inverse(const Job& job, const double* factors) const {
  const double* ratios = factors + size();
  Buffer<double> entries(slotCount());
  for (std::size_t turn = size(); turn-- > 0;) {
    job.checkCancelledAt(turn);
    double own = factors[order_[turn]];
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

template <class Value>
void BlockPattern::solve(const double* factors, const Value* x, Value* y) const {
  constexpr std::size_t width = kWidth<Value>;
  if (later_.empty()) return scaleRows({factors, size()}, x, y);
  std::copy_n(x, size() * width, y);
  const SparseRun columns{offsets_.data(), later_.data(), factors + size(), size()};
  sparseKernels<Value>().substitute(columns, order_.data(), factors, y);
}

template void BlockPattern::solve(const double*, const double*, double*) const;
template void BlockPattern::solve(const double*, const float*, float*) const;

}  // namespace care
