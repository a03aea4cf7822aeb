// The likelihood of a whole graph, as optimisers and inference see it. This is the one place that
// knows which kinds of observation there are.
#pragma once

#include <memory>

#include "core/model/pairs.h"
#include "core/model/plackett_luce.h"

namespace care {

void checkPoint(const Graph& graph, const Point& point);

// With the Hessian's diagonal, and without keeping the rest of it.
Evaluation evaluate(const Job& job, const Graph& graph, const Point& point);

// The most that a step changes a difference between two sides that met.
double largestMove(const Job& job, const Graph& graph, const Point& step);

// The Hessian of the loss, or a variance of its gradient: a sum of terms, times a factor.
class InformationMatrix final : public Curvature {
 public:
  InformationMatrix(const Job& job, const Graph& graph, const Point& point,
                    const Information& information = {});
  // A Hessian that has yet to be moved to a point.
  explicit InformationMatrix(const Graph& graph);
  InformationMatrix(const InformationMatrix&) = delete;
  InformationMatrix& operator=(const InformationMatrix&) = delete;

  // Becomes the Hessian at another point, in the same memory.
  void moveTo(const Job& job, const Point& point) {
    evaluation_ = pairs_.update(job, point, RecordWeight::kCurvature);
    rankings_.update(job, point, RecordWeight::kCurvature, evaluation_);
  }
  // The same with Firth's correction, which the evaluation then has too.
  void moveWithFirthTo(const Job& job, const Point& point);

  const Evaluation& evaluation() const { return evaluation_; }
  const std::vector<Term*>& terms() const { return terms_; }

  // These are for the Hessian.
  Span<double> diagonal() const override { return evaluation_.diagonal; }
  void addProduct(const Job& job, const double* x, double* y) const override {
    for (const HessianTerm* term : hessianTerms_) term->addProduct(job, x, y);
  }
  void addProduct(const Job& job, const float* x, float* y) const override {
    for (const HessianTerm* term : hessianTerms_) term->addProduct(job, x, y);
  }
  Outline outline(const Job& job) const override {
    Outline outline;
    for (const HessianTerm* term : hessianTerms_) term->extendOutline(job, outline);
    return outline;
  }

  // Covariates stay off the records: they cost one product with the Laplacian.
  void project(const Job& job, MatrixView directions, Projection& into) const;

  // W'·V·W, over α on `nodes`, then β and γ.
  Matrix dense(const Job& job, Span<Index> nodes, MatrixView covariates) const;

 private:
  const Graph& graph_;
  PairTerm pairs_;
  RankingTerm rankings_;
  std::vector<std::unique_ptr<Term>> residuals_;
  std::vector<HessianTerm*> hessianTerms_{&pairs_};
  std::vector<Term*> terms_;
  double factor_ = 1;
  Evaluation evaluation_;
};

struct Totals {
  // Σ w·N, Σ w²·N and Σ w²·(S − Q), with the rankings' counts and ties.
  double weight = 0;
  double squaredWeight = 0;
  double tieVariance = 0;
};

Totals totalsOf(const Job& job, const Graph& graph);

// Turns a gradient over √curvature into standard errors, whatever the scale of the weights.
double residualScale(const Job& job, const Graph& graph);

}  // namespace care
