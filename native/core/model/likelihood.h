// The loss, its gradient, and the per-record weights of the Hessian and of the gradient's variance.
#pragma once

#include "core/records/tiles.h"

namespace care {

// θ and γ.
struct Point {
  Span<double> scores;
  Span<double> gamma;
};

void checkPoint(const Graph& graph, const Point& point);

// What is kept per record. lib/engine/engine.ts gives the formulas.
enum class RecordWeight {
  kCurvature,
  kExpected,
  kObserved,
  kResidual,
  // The curvature after adding c tied comparisons to each record, where c is what `weights` held.
  // The loss and gradient include them too.
  kFirth,
};

struct Evaluation {
  double loss = 0;
  // In θ, then γ.
  Buffer<double> gradient;
  // Each item's sum of the record weights.
  Buffer<double> diagonal;
};

// `weights` has an entry per record, or is null.
Evaluation evaluate(const Job& job, const Graph& graph, const Point& point, RecordWeight kind,
                    double* weights);

struct Totals {
  // Σ w·N, Σ w²·N and Σ w²·(S − Q).
  double weight = 0;
  double squaredWeight = 0;
  double tieVariance = 0;
};

Totals totalsOf(const Job& job, const Graph& graph);

// Turns a gradient over √curvature into standard errors, whatever the scale of the weights.
double residualScale(const Job& job, const Graph& graph);

double largestMargin(const Job& job, const Graph& graph, const Point& point);

}  // namespace care
