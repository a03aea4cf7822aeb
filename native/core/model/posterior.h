// The Hessian of a pooled model's objective, Z'·L·Z + P, with the context's rows and columns.
#pragma once

#include "core/linalg/coarse.h"
#include "core/linalg/solvable.h"
#include "core/model/prior.h"
#include "core/runtime/lazy.h"

namespace care {

// Z and the blocks' terms.
std::vector<Sparse> partsOf(const Hierarchy& hierarchy);
// P, by the slots of a pattern of those.
Buffer<double> priorWithinItems(const Job& job, const Hierarchy& hierarchy,
                                const BlockPattern& pattern);

// The inverse of Z'·diag(L)·Z + P within each item, of P's block in β, and of L's in γ. So it knows
// an item's own results exactly, and takes everything else as given.
class LocalInverse final : public Operator {
 public:
  LocalInverse(const Job& job, const PriorMatrix& prior);

  void update(const Job& job, Span<double> nodeWeights, MatrixView contextCorner);

  std::size_t size() const override { return pattern_.size() + cornerInverse_.rows; }
  void apply(const Job& job, const double* x, double* y) const override;
  void apply(const Job& job, const float* x, float* y) const override;

  const BlockPattern& pattern() const { return pattern_; }
  // By the pattern's slots.
  Buffer<double> entries(const Job& job) const { return pattern_.inverse(job, factors_.data()); }

 private:
  template <class Value>
  void applyTo(const Value* x, Value* y) const;

  const Sparse map_;
  const BlockPattern pattern_;
  const Matrix betaInverse_;
  Buffer<double> ofPrior_, factors_;
  Matrix cornerInverse_;
};

class PosteriorHessian final : public Solvable {
 public:
  PosteriorHessian(const Job& job, const InformationMatrix& likelihood, const PriorMatrix& prior);

  // Follows the likelihood to another point.
  void update(const Job& job);

  std::size_t size() const override { return local_.size(); }
  void apply(const Job& job, const double* x, double* y) const override;
  void apply(const Job& job, const float* x, float* y) const override;

  std::size_t coefficientCount() const override { return size() - hierarchy_.parameterCount(); }
  const LocalInverse& cheapPreconditioner() const override { return local_; }
  const Operator& strongPreconditioner(const Job& job, Conditioning& conditioning) const override;
  Buffer<double> probe(const Job& job) const override;
  double standardised(const Job& job, Span<double> gradient) const override;
  void pose(const Job& job, const double* scores, const double* coefficients,
            double* side) const override;
  void pose(const Job& job, const float* scores, const double* coefficients,
            float* side) const override;
  void recover(const Job& job, const double* solution, double* scores,
               double* coefficients) const override;
  void recover(const Job& job, const float* solution, float* scores,
               double* coefficients) const override;

 private:
  template <class Value>
  void applyTo(const Job& job, const Value* x, Value* y) const;
  Subgraph itemEdges(const Job& job) const;
  Buffer<double> itemHolds(const Job& job) const;

  const InformationMatrix& likelihood_;
  const PriorMatrix& prior_;
  const Hierarchy& hierarchy_;
  // The likelihood's rows for γ.
  Projection context_;
  LocalInverse local_;
  std::unique_ptr<Lazy<TwoLevel>> twoLevel_;
};

}  // namespace care
