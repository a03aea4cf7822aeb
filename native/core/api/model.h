// The terms in which every fit and inference is asked for. An objective is a likelihood plus a
// penalty or a prior. The likelihood sees a score θ for each node of the graph and an effect γ for
// each context column; covariates X enter through θ = α + Xβ.
#pragma once

#include "core/api/graph.h"
#include "core/api/matrix.h"
#include "core/runtime/job.h"

namespace care {

struct Point {
  Span<double> scores;
  Span<double> gamma;
  // Empty, or each score's variance v. A margin t then counts as k·t, and its curvature k times,
  // with k = 1/√(1 + π·(v_i + v_j)/8): MacKay's (1992) approximation to the mean chance.
  Span<double> variances{};
};

// The smooth part of the sparse fit's penalty: ½·precision·‖α‖² + ½·Σ ridge[k]·β_k².
struct Penalty {
  double precision = 0;
  Span<double> ridge;
};

// Each is a sum of squares over (θ, γ). With a record's design row a = (+1, −1, u):
enum class InformationKind {
  // Σ w·N·p(1 − p)·a·a', the Hessian of the loss.
  kCurvature,
  // Σ w²·N·p(1 − p)·a·a', the gradient's variance under the model.
  kExpected,
  // Σ w²·(N·p² − 2·p·S + Q)·a·a', its variance from the residuals.
  kObserved,
  // Σ s·s' over clusters, where s = Σ w·(N·p − S)·a over a cluster's records.
  kClustered,
};

// Names an information matrix V.
struct Information {
  InformationKind kind = InformationKind::kCurvature;
  double factor = 1;
  // The residuals of a node seen in fewer clusters nearly cancel, so its records add their
  // expected term too.
  std::size_t minClusters = 0;
};

// Why a solver stopped.
enum class Stop { kConverged, kIterationLimit, kNoProgress, kSingular, kNotFinite };

struct AssembleRequest {
  Graph graph;
  Point point;
  Information information;
  // A row for each node: the covariates, or any directions in θ.
  MatrixView directions;
};

// With B = blockdiag(directions, I): `border` has the nodes' rows of V·B, and `corner` is B'·V·B.
struct Projection {
  Matrix border, corner;
};

struct Assembly {
  // The loss and its gradient in θ, then γ.
  double loss = 0;
  Buffer<double> gradient;
  Buffer<double> diagonal;
  Projection projection;
};

Assembly assemble(const Job& job, const AssembleRequest& request);

}  // namespace care
