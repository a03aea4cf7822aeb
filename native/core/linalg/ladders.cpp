#include "core/linalg/ladders.h"

#include <cmath>

#include "core/linalg/operator.h"
#include "core/records/rankings.h"
#include "core/runtime/random.h"

namespace care {
namespace {

// One ladder of at least two nodes.
struct Ladder {
  const Index* nodes;
  const double* share;
  const double* weight;
  std::size_t rungs;
};

Ladder ladderAt(const Ladders& ladders, std::size_t index) {
  const std::size_t first = ladders.offsets[index];
  return {ladders.nodes.data() + first, ladders.share.data() + first, ladders.weight.data() + first,
          ladders.offsets[index + 1] - first - 1};
}

// y += Σ flows_k·a_k, for `kWide` vectors side by side.
template <std::size_t kWide, class Value>
[[gnu::always_inline]] inline void spreadFlows(const Ladder& ladder, const Value* __restrict flows,
                                               Value* __restrict y) {
  Value owed[kWide] = {};
  for (std::size_t k = 0; k < ladder.rungs; ++k) {
    const auto share = static_cast<Value>(ladder.share[k]);
    Value* row = y + ladder.nodes[k] * kWide;
    for (std::size_t lane = 0; lane < kWide; ++lane) {
      const Value net = flows[k * kWide + lane] - share * owed[lane];
      row[lane] += net;
      owed[lane] += net;
    }
  }
  Value* last = y + ladder.nodes[ladder.rungs] * kWide;
  for (std::size_t lane = 0; lane < kWide; ++lane) last[lane] -= owed[lane];
}

// flows_k = weight_k·a_k'·x
template <std::size_t kWide, class Value>
[[gnu::always_inline]] inline void findFlows(const Ladder& ladder, const Value* __restrict x,
                                             Value* __restrict flows) {
  Value mean[kWide];
  std::copy_n(x + ladder.nodes[ladder.rungs] * kWide, kWide, mean);
  for (std::size_t k = ladder.rungs; k-- > 0;) {
    const auto share = static_cast<Value>(ladder.share[k]);
    const auto weight = static_cast<Value>(ladder.weight[k]);
    const Value* row = x + ladder.nodes[k] * kWide;
    for (std::size_t lane = 0; lane < kWide; ++lane) {
      const Value gap = row[lane] - mean[lane];
      flows[k * kWide + lane] = weight * gap;
      mean[lane] += share * gap;
    }
  }
}

template <std::size_t kWide, class Value>
void addRun(const Ladders& ladders, std::size_t begin, std::size_t end, const Value* x, Value* y) {
  Buffer<Value> flows;
  for (std::size_t index = begin; index < end; ++index) {
    const Ladder found = ladderAt(ladders, index);
    withLength(found.rungs + 1, [&](auto length) {
      const Ladder ladder{found.nodes, found.share, found.weight, length - 1};
      Value few[kShort * kWide];
      if (length > kShort && flows.size() < length * kWide) flows.resize(length * kWide);
      Value* own = length > kShort ? flows.data() : few;
      findFlows<kWide>(ladder, x, own);
      spreadFlows<kWide>(ladder, own, y);
    });
  }
}

template <std::size_t kWide>
void addInParts(const Job& job, const Ladders& ladders, const double* x, double* y) {
  sumOverRankings(job, ladders.offsets, ladders.nodeCount * kWide, y,
                  [&](std::size_t begin, std::size_t end, double* sums) {
                    addRun<kWide>(ladders, begin, end, x, sums);
                    return 0.0;
                  });
}

// body(k, w) for each rung, where −w is the sum of node k's entries with the nodes after it. They
// divide it as they do mean_{k+1}.
template <class Body>
void forEachRung(const Ladder& ladder, const Body& body) {
  double above = 0;
  for (std::size_t k = 0; k < ladder.rungs; ++k) {
    const double rest = 1 - ladder.share[k];
    body(k, std::max(0.0, ladder.weight[k] - above * ladder.share[k] * rest));
    above = above * rest * rest + ladder.weight[k];
  }
}

}  // namespace

void addLadders(const Job& job, const Ladders& ladders, const double* x, double* y) {
  addInParts<1>(job, ladders, x, y);
}

void addLadders(const Job& job, const Ladders& ladders, const float* x, float* y) {
  forRankingRuns(job, ladders.offsets,
                 [&](auto begin, auto end) { addRun<kLanes>(ladders, begin, end, x, y); });
}

void addLadders(const Job& job, const Ladders& ladders, MatrixView x, Block<double> y) {
  constexpr std::size_t kPanel = 4;
  Matrix panel, product;
  for (std::size_t left = 0; left < x.columns; left += kPanel) {
    const std::size_t columns = std::min(kPanel, x.columns - left);
    panel.reset(x.rows, kPanel);
    product.reset(x.rows, kPanel);
    for (std::size_t i = 0; i < x.rows; ++i) std::copy_n(x.row(i) + left, columns, panel.row(i));
    addInParts<kPanel>(job, ladders, panel.values.data(), product.values.data());
    for (std::size_t i = 0; i < x.rows; ++i) addScaled(y.row(i) + left, 1, product.row(i), columns);
  }
}

void drawLadders(const Job& job, const Ladders& ladders, NormalStream& stream, float* rows) {
  Buffer<float> flows;
  forRankingRuns(job, ladders.offsets, [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) {
      const Ladder ladder = ladderAt(ladders, index);
      flows.resize(ladder.rungs * kLanes);
      kernels().normals(stream, ladder.rungs, flows.data());
      scaleRows({ladder.weight, ladder.rungs}, flows.data(), flows.data());
      spreadFlows<kLanes>(ladder, flows.data(), rows);
    }
  });
}

void addLadderEntries(const Job& job, const Ladders& ladders, Span<Index> slotOf,
                      Block<double> matrix) {
  for (std::size_t index = 0; index + 1 < ladders.offsets.size(); ++index) {
    const Ladder ladder = ladderAt(ladders, index);
    forEachRung(ladder, [&](std::size_t k, double left) {
      job.checkCancelled();
      const Index i = slotOf[ladder.nodes[k]];
      for (std::size_t later = k + 1; i != kNone && later <= ladder.rungs; ++later) {
        const double entry = left * ladder.share[later];
        left -= entry;
        const Index j = slotOf[ladder.nodes[later]];
        if (j == kNone) continue;
        matrix.row(i)[j] -= entry;
        matrix.row(j)[i] -= entry;
      }
    });
  }
}

Subgraph outlineOf(const Job& job, const Edges& edges, const Ladders& ladders) {
  // Keeps the hazard of a share of 1 finite.
  constexpr double kLeastRest = 1e-16;
  Subgraph outline{
      edges.first.copy(), edges.second.copy(), edges.weight.copy(), {}, edges.nodeCount};
  // At k, minus the logarithm of the weight that mean_0 leaves for the nodes after k.
  Buffer<double> hazard;
  for (std::size_t index = 0; index + 1 < ladders.offsets.size(); ++index) {
    job.checkCancelled();
    const Ladder ladder = ladderAt(ladders, index);
    hazard.assign(ladder.rungs, 0.0);
    for (std::size_t k = 1; k < ladder.rungs; ++k) {
      hazard[k] = hazard[k - 1] - std::log(std::max(kLeastRest, 1 - ladder.share[k]));
    }
    forEachRung(ladder, [&](std::size_t k, double weight) {
      const double luck = toUnit(hash(0, static_cast<Index>(ladders.offsets[index] + k)));
      const double* first = hazard.data();
      const double* picked =
          std::upper_bound(first + k + 1, first + ladder.rungs, hazard[k] - std::log(luck));
      outline.first.push_back(ladder.nodes[k]);
      outline.second.push_back(ladder.nodes[picked - first]);
      outline.weight.push_back(weight);
    });
  }
  // All in the first tile, which a sweep gives to one thread.
  std::fill(outline.tiles.begin() + 1, outline.tiles.end(), outline.first.size());
  return outline;
}

}  // namespace care
