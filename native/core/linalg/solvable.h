// All that an iterative solver sees of a Hessian, which has a row for each of its scores and then
// for each coefficient. It may pose a smaller system of its own in the place of the whole.
#pragma once

#include "core/linalg/operator.h"

namespace care {

// What one solve learns about a graph, for the next.
struct Conditioning {
  bool needsCoarseLevel = false;
  Buffer<Index> cells;
};

class Solvable : public Operator {
 public:
  virtual std::size_t coefficientCount() const = 0;

  virtual const Operator& cheapPreconditioner() const = 0;
  virtual const Operator& strongPreconditioner(const Job& job,
                                               Conditioning& conditioning) const = 0;

  // A right-hand side with about the variance of the matrix, so that its solution has about unit
  // size in every direction, however slow.
  virtual Buffer<double> probe(const Job& job) const = 0;

  // The largest slope of a score, or that of the coefficients together, over its curvature's root.
  virtual double standardised(const Job& job, Span<double> gradient) const = 0;

  // From the whole right-hand side to that of its own system.
  virtual void pose(const Job& job, const double* scores, const double* coefficients,
                    double* side) const = 0;
  virtual void pose(const Job& job, const float* scores, const double* coefficients,
                    float* side) const = 0;

  // Replaces the whole right-hand side by the whole solution, given that of its own system.
  virtual void recover(const Job& job, const double* solution, double* scores,
                       double* coefficients) const = 0;
  virtual void recover(const Job& job, const float* solution, float* scores,
                       double* coefficients) const = 0;
};

}  // namespace care
