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

// Σ weight·a·a' over the records' design rows: a Laplacian, with a border for the context.
class PairTerm final : public HessianTerm {
 public:
  explicit PairTerm(const Graph& graph) : graph_(graph) {}

  Evaluation update(const Job& job, const Point& point, RecordWeight kind) {
    weights_.resize(graph_.size());
    return evaluatePairs(job, graph_, point, kind, weights_.data());
  }
  // After an update to the curvature. `resistance` is the inverse of the whole Hessian's diagonal.
  Evaluation updateWithFirth(const Job& job, const Point& point, Span<double> resistance);

  Edges edges() const {
    return {graph_.first, graph_.second, weights_, graph_.tiles, graph_.itemCount};
  }

  void addBorder(const Job& job, MatrixView directions, Block<double> border,
                 Block<double> gram) const override;
  void addOffDiagonal(const Job& job, Span<Index> slotOf, Block<double> matrix) const override;
  void prepareDraws(const Job& job, double factor) override;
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
  Buffer<double> weights_;
};

}  // namespace care
