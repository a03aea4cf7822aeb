// The Bradley–Terry likelihood. A record's margin is t = θ_first − θ_second + u'γ, its chance is
// p = logistic(t), and its loss is −w·(S·ln p + (N − S)·ln(1 − p)).
#pragma once

#include "core/linalg/laplacian.h"
#include "core/model/term.h"

namespace care {

// What is kept for each record. The first three are the InformationKinds of the same names.
enum class RecordWeight {
  kCurvature,
  kExpected,
  kObserved,
  // w·(N·p − S)
  kResidual,
  // The curvature after adding c tied comparisons to each record, where c is what `weights` held.
  // The loss and gradient include them too.
  kFirth,
};

// `weights` has an entry for each record, or is null.
Evaluation evaluatePairs(const Job& job, const Graph& graph, const Point& point, RecordWeight kind,
                         double* weights);

double largestMargin(const Job& job, const Graph& graph, const Point& point);

// Replaces each record's curvature h by its share of the pair's c = min(1, h·(1/D_i + 1/D_j)) tied
// games, times the pair's mean weight. That is Firth's (1993) correction, with the leverage that a
// pair would have if its two sides' other opponents were known.
void findPseudoCounts(const Job& job, const Graph& graph, Span<double> inverse, double* weights);

// Σ weight·a·a' over the records' design rows: a Laplacian, with a border for the context.
class PairTerm final : public HessianTerm {
 public:
  explicit PairTerm(const Graph& graph) : graph_(graph) {}

  // For each record.
  Buffer<double> weights;

  Edges edges() const {
    return {graph_.first, graph_.second, weights, graph_.tiles, graph_.itemCount};
  }

  void addBorder(const Job& job, MatrixView directions, Block<double> border,
                 Block<double> gram) const override;
  void addOffDiagonal(const Job& job, Span<Index> slotOf, Block<double> matrix) const override;
  void prepareDraws(const Job& job, double factor) override { takeRoots(job, factor, weights); }
  void addDraw(const Job& job, NormalStream& stream, float* rows, double* context) const override;
  void addProduct(const Job& job, const double* x, double* y) const override {
    addLaplacian(job, edges(), x, y);
  }
  void addProduct(const Job& job, const float* x, float* y) const override {
    addLaplacian(job, edges(), x, y);
  }
  // The pairs are the first term.
  void extendOutline(const Job& /*job*/, Outline& outline) const override {
    outline.edges = edges();
  }

 private:
  const Graph& graph_;
};

}  // namespace care
