// A sum of dense Laplacians, each of which is applied in time linear in its nodes.
//
// A ladder is a list of nodes. Its rung k compares node k with a weighted mean of the nodes after
// it: a_k'·x = x_k − mean_{k+1}, where mean_k = share_k·x_k + (1 − share_k)·mean_{k+1} and the last
// share is 1. The matrix is Σ weight_k·a_k·a_k', so the rungs are also its square root.
#pragma once

#include <cmath>

#include "core/linalg/operator.h"
#include "core/model/term.h"
#include "core/records/item_sums.h"
#include "core/runtime/random.h"

namespace care {

// Ladder r has the entries [offsets[r], offsets[r + 1]) of the nodes, the shares and the weights.
class Ladders final : public HessianTerm {
 public:
  explicit Ladders(const Graph& graph)
      : offsets_(graph.rankings.offsets),
        nodes_(graph.rankings.items),
        nodeCount_(graph.itemCount) {}

  Buffer<double> shares, weights;

  void addProduct(const Job& job, const double* x, double* y) const override {
    addInParts<1>(job, x, y);
  }

  void addProduct(const Job& job, const float* x, float* y) const override {
    forRankingRuns(job, offsets_, [&](auto begin, auto end) { addRun<kLanes>(begin, end, x, y); });
  }

  void addBorder(const Job& job, MatrixView x, Block<double> y,
                 Block<double> /*gram*/) const override {
    constexpr std::size_t kPanel = 4;
    Matrix panel, product;
    for (std::size_t left = 0; left < x.columns; left += kPanel) {
      const std::size_t columns = std::min(kPanel, x.columns - left);
      panel.reset(x.rows, kPanel);
      product.reset(x.rows, kPanel);
      for (std::size_t i = 0; i < x.rows; ++i) std::copy_n(x.row(i) + left, columns, panel.row(i));
      addInParts<kPanel>(job, panel.values.data(), product.values.data());
      for (std::size_t i = 0; i < x.rows; ++i)
        addScaled(y.row(i) + left, 1, product.row(i), columns);
    }
  }

  void prepareDraws(const Job& job, double factor) override { takeRoots(job, factor, weights); }

  void addDraw(const Job& job, NormalStream& stream, float* rows,
               double* /*context*/) const override {
    Buffer<float> flows;
    forRankingRuns(job, offsets_, [&](std::size_t begin, std::size_t end) {
      for (std::size_t index = begin; index < end; ++index) {
        const Ladder ladder = ladderAt(index);
        flows.resize(ladder.rungs * kLanes);
        kernels().normals(stream, ladder.rungs, flows.data());
        scaleRows({ladder.weight, ladder.rungs}, flows.data(), flows.data());
        spreadFlows<kLanes>(ladder, flows.data(), rows);
      }
    });
  }

  void addOffDiagonal(const Job& job, Span<Index> slotOf, Block<double> matrix) const override {
    for (std::size_t index = 0; index + 1 < offsets_.size(); ++index) {
      const Ladder ladder = ladderAt(index);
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

  // One more edge for each rung: to one later node, picked in proportion to their entry.
  void extendOutline(const Job& job, Outline& before) const override {
    const Edges& edges = before.edges;
    // Keeps the hazard of a share of 1 finite.
    constexpr double kLeastRest = 1e-16;
    Subgraph outline{
        edges.first.copy(), edges.second.copy(), edges.weight.copy(), {}, edges.nodeCount};
    // At k, minus the logarithm of the weight that mean_0 leaves for the nodes after k.
    Buffer<double> hazard;
    for (std::size_t index = 0; index + 1 < offsets_.size(); ++index) {
      job.checkCancelled();
      const Ladder ladder = ladderAt(index);
      hazard.assign(ladder.rungs, 0.0);
      for (std::size_t k = 1; k < ladder.rungs; ++k) {
        hazard[k] = hazard[k - 1] - std::log(std::max(kLeastRest, 1 - ladder.share[k]));
      }
      forEachRung(ladder, [&](std::size_t k, double weight) {
        const double luck = toUnit(hash(0, static_cast<Index>(offsets_[index] + k)));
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
    before.sampled = std::make_unique<const Subgraph>(std::move(outline));
    before.edges = before.sampled->view();
  }

 private:
  // One ladder of at least two nodes.
  struct Ladder {
    const Index* nodes;
    const double* share;
    const double* weight;
    std::size_t rungs;
  };

  Ladder ladderAt(std::size_t index) const {
    const std::size_t first = offsets_[index];
    return {nodes_.data() + first, shares.data() + first, weights.data() + first,
            offsets_[index + 1] - first - 1};
  }

  // y += Σ flows_k·a_k, for `kWide` vectors side by side.
  template <std::size_t kWide, class Value>
  [[gnu::always_inline]] static void spreadFlows(const Ladder& ladder,
                                                 const Value* __restrict flows,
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
  [[gnu::always_inline]] static void findFlows(const Ladder& ladder, const Value* __restrict x,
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
  void addRun(std::size_t begin, std::size_t end, const Value* x, Value* y) const {
    Buffer<Value> flows;
    for (std::size_t index = begin; index < end; ++index) {
      const Ladder found = ladderAt(index);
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
  void addInParts(const Job& job, const double* x, double* y) const {
    sumOverRankings(job, offsets_, nodeCount_ * kWide, y,
                    [&](std::size_t begin, std::size_t end, double* sums) {
                      addRun<kWide>(begin, end, x, sums);
                      return 0.0;
                    });
  }

  // body(k, w) for each rung, where −w is the sum of node k's entries with the nodes after it. They
  // divide it as they do mean_{k+1}.
  template <class Body>
  static void forEachRung(const Ladder& ladder, const Body& body) {
    double above = 0;
    for (std::size_t k = 0; k < ladder.rungs; ++k) {
      const double rest = 1 - ladder.share[k];
      body(k, std::max(0.0, ladder.weight[k] - above * ladder.share[k] * rest));
      above = above * rest * rest + ladder.weight[k];
    }
  }

  Span<Index> offsets_, nodes_;
  std::size_t nodeCount_;
};

}  // namespace care
