// The matrices V of lib/engine/engine.ts, each held as a sum of squares.
#pragma once

#include "core/model/likelihood.h"

namespace care {

enum class FormKind { kCurvature, kExpected, kObserved, kClustered };

struct Form {
  FormKind kind = FormKind::kCurvature;
  Point point;
  double factor = 1;
  std::size_t minClusters = 0;
};

// Sparse vectors over (θ, γ); γ_k has index n + k.
struct SparseColumns {
  Buffer<std::size_t> offsets{0};
  Buffer<Index> index;
  Buffer<double> value;

  std::size_t size() const { return offsets.size() - 1; }
};

// V = Σ weights[e]·a_e·a_e' + Σ column·column', where only one of the two sums has terms.
struct FormTerms {
  // Its diagonal is that of V.
  Evaluation evaluation;
  Buffer<double> weights;
  SparseColumns columns;
};

FormTerms termsOf(const Job& job, const Graph& graph, const Form& form);

}  // namespace care
