// The sparse Hessian [[L, R], [R', A]] in (α; β, γ), or any matrix of that pattern.
#pragma once

#include "core/linalg/laplacian.h"
#include "core/model/likelihood.h"

namespace care {

struct Hessian {
  // Per record: the edge weights of L.
  Buffer<double> weights;
  // D
  Buffer<double> diagonal;
  // R: LX, then the context's columns.
  Matrix border;
  // A
  Matrix corner;
};

// Fills in the border and corner from the weights. Covariates stay off the records: they cost one
// product with L.
void completeHessian(const Job& job, const Graph& graph, MatrixView covariates, Hessian& hessian);

Hessian hessianAt(const Job& job, const Graph& graph, const Point& point, MatrixView covariates);

}  // namespace care
