// The parts of a form that inference needs. lib/engine/engine.ts defines each field.
#pragma once

#include "core/api/matrix.h"
#include "core/model/form.h"

namespace care {

struct AssembleRequest {
  Graph graph;
  Form form;
  MatrixView directions;
  Span<Index> subset;
};

struct Assembly {
  double loss = 0;
  double tieVariance = 0;
  Buffer<double> gradient, diagonal;
  Matrix border, corner, submatrix;
};

Assembly assemble(const Job& job, const AssembleRequest& request);

}  // namespace care
