// The Plackett–Luce likelihood of a graph's rankings. A ranking is the unit of noise.
#pragma once

#include "core/linalg/ladders.h"
#include "core/model/pairs.h"

namespace care {

// Where to keep values for each entry; either may be null. Under kResidual a weight is the entry's
// slope, and under kObserved its part of the ranking's column. Otherwise it is its rung's.
struct EntryValues {
  double* shares = nullptr;
  double* weights = nullptr;
};

// Adds to an evaluation. kFirth needs `resistance`, the inverse of the whole Hessian's diagonal.
void addRankings(const Job& job, const Graph& graph, const Point& point, RecordWeight kind,
                 EntryValues kept, Evaluation& evaluation, Span<double> resistance = {});

// The largest difference between two scores of one ranking.
double largestRange(const Job& job, const Rankings& rankings, Span<double> scores);

// Half the trace by which ties lower the variance of a ranking's gradient, where scores are equal.
double tieVarianceOf(const Rankings& rankings, std::size_t ranking);

// The rankings' Hessian, or their gradient's expected variance.
class RankingTerm final : public HessianTerm {
 public:
  explicit RankingTerm(const Graph& graph) : graph_(graph) {}
  // With these counts in the place of the graph's.
  RankingTerm(const Graph& graph, Buffer<double> counts)
      : graph_(graph), counts_(std::move(counts)) {
    graph_.rankings.count = counts_;
  }

  void update(const Job& job, const Point& point, RecordWeight kind, Evaluation& evaluation,
              Span<double> resistance = {});

  Ladders ladders() const {
    return {graph_.rankings.offsets, graph_.rankings.items, shares_, weights_, graph_.itemCount};
  }

  void addBorder(const Job& job, MatrixView directions, Block<double> border,
                 Block<double> /*gram*/) const override {
    addLadders(job, ladders(), directions, border);
  }
  void addOffDiagonal(const Job& job, Span<Index> slotOf, Block<double> matrix) const override {
    addLadderEntries(job, ladders(), slotOf, matrix);
  }
  void prepareDraws(const Job& job, double factor) override;
  void addDraw(const Job& job, NormalStream& stream, float* rows,
               double* /*context*/) const override {
    drawLadders(job, ladders(), stream, rows);
  }
  void addProduct(const Job& job, const double* x, double* y) const override {
    addLadders(job, ladders(), x, y);
  }
  void addProduct(const Job& job, const float* x, float* y) const override {
    addLadders(job, ladders(), x, y);
  }
  void extendOutline(const Job& job, Outline& outline) const override {
    outline.sampled = std::make_unique<const Subgraph>(outlineOf(job, outline.edges, ladders()));
    outline.edges = outline.sampled->view();
  }

 private:
  Graph graph_;
  Buffer<double> counts_, shares_, weights_;
};

}  // namespace care
