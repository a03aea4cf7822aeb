// The likelihood of a whole graph, as optimisers and inference see it. This is the one place that
// knows which kinds of observation there are.
#pragma once

#include <memory>

#include "core/model/plackett_luce.h"

namespace care {

void checkPoint(const Graph& graph, const Point& point);

// With the Hessian's diagonal, and without keeping the rest of it.
Evaluation evaluate(const Job& job, const Graph& graph, const Point& point);

// The most that a step changes a difference between two sides that met.
double largestMove(const Job& job, const Graph& graph, const Point& step);

// The Hessian of the loss, or a variance of its gradient: a sum of terms. It leaves out the
// Information's factor.
class InformationMatrix {
 public:
  InformationMatrix(const Job& job, const Graph& graph, const Point& point,
                    const Information& information = {});
  // A Hessian that has yet to be moved to a point.
  explicit InformationMatrix(const Graph& graph);
  InformationMatrix(const InformationMatrix&) = delete;
  InformationMatrix& operator=(const InformationMatrix&) = delete;

  // To another point, in the same memory.
  void moveTo(const Job& job, const Point& point, RecordWeight kind = RecordWeight::kCurvature);

  const Evaluation& evaluation() const { return evaluation_; }
  Span<double> diagonal() const { return evaluation_.diagonal; }
  const std::vector<Term*>& terms() const { return terms_; }

  // These are for the Hessian.
  template <class Value>
  void addProduct(const Job& job, const Value* x, Value* y) const {
    for (const HessianTerm* term : hessianTerms_) term->addProduct(job, x, y);
  }
  // A sampled outline is dear, so ask this before making one that would have to be exact.
  bool hasExactOutline() const { return graph_.rankings.empty(); }
  Outline outline(const Job& job) const {
    Outline outline;
    for (const HessianTerm* term : hessianTerms_) term->extendOutline(job, outline);
    return outline;
  }

  // Covariates stay off the records: they cost one product with the Laplacian.
  // `spent` gives it memory to use again.
  Projection project(const Job& job, MatrixView directions, Projection spent = {}) const;

  // W'·V·W, over α on `nodes`, then β and γ.
  Matrix dense(const Job& job, Span<Index> nodes, MatrixView covariates) const;

 private:
  const Graph& graph_;
  PairTerm pairs_;
  Ladders rankings_;
  std::vector<std::unique_ptr<Term>> residuals_;
  std::vector<HessianTerm*> hessianTerms_{&pairs_};
  std::vector<Term*> terms_;
  Evaluation evaluation_;
};

// Turns a gradient over √curvature into standard errors, whatever the scale of the weights.
double residualScale(const Job& job, const Graph& graph);

}  // namespace care
