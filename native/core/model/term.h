// What a likelihood has to give: an evaluation, and its share of an information matrix.
#pragma once

#include <cmath>

#include "core/api/model.h"
#include "core/linalg/laplacian.h"

namespace care {

struct Evaluation {
  double loss = 0;
  // In θ, then γ.
  Buffer<double> gradient;
  // Of the information matrix, over the nodes.
  Buffer<double> diagonal;
};

// A sum of squares V over (θ, γ), at one point.
class Term {
 public:
  virtual ~Term() = default;

  // border += the nodes' rows of V·blockdiag(directions, I), and gram += V's block in γ.
  virtual void addBorder(const Job& job, MatrixView directions, Block<double> border,
                         Block<double> gram) const = 0;

  // Adds V's entries between different nodes that have slots.
  virtual void addOffDiagonal(const Job& job, Span<Index> slotOf, Block<double> matrix) const = 0;

  // Turns the term into the square root of factor·V. After that it can only draw.
  virtual void prepareDraws(const Job& job, double factor) = 0;

  // Adds kLanes draws from N(0, factor·V): a row for each node, and one for each context column.
  virtual void addDraw(const Job& job, NormalStream& stream, float* rows,
                       double* context) const = 0;
};

inline void takeRoots(const Job& job, double factor, Buffer<double>& weights) {
  job.forSlices(weights.size(), kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
    for (std::size_t k = begin; k < end; ++k) weights[k] = std::sqrt(factor * weights[k]);
  });
}

// A term of the Hessian, which solvers multiply by.
class HessianTerm : public Term {
 public:
  // y += V·x, over the nodes.
  virtual void addProduct(const Job& job, const double* x, double* y) const = 0;
  virtual void addProduct(const Job& job, const float* x, float* y) const = 0;

  // Adds itself to the outline of the terms before it.
  virtual void extendOutline(const Job& job, Outline& outline) const = 0;
};

}  // namespace care
