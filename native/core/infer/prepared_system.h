// A system with all that its solves share. The costly parts are made when first needed.
#pragma once

#include "core/api/algebra.h"
#include "core/api/inference.h"
#include "core/linalg/iterative.h"
#include "core/model/penalty.h"
#include "core/model/posterior.h"

namespace care {

class PreparedSystem {
 public:
  PreparedSystem(const Job& job, const System& given);

  // With its graph checked.
  const System system;

  std::size_t nodeCount() const { return system.graph.itemCount; }
  // The unknowns before the coefficients: each node's α, or a hierarchy's parameters.
  std::size_t scoreCount() const { return system.floating.size(); }
  std::size_t betaCount() const {
    return system.hierarchy ? system.hierarchy->betaCount : system.penalty.ridge.size();
  }
  std::size_t coefficientCount() const { return betaCount() + system.graph.contextCount; }

  // One thread's memory for solving draws by conjugate gradients.
  using DrawSolver = std::optional<ConjugateGradients<float>>;

  // Replaces a vector over the unknowns with H⁻¹ times it.
  Stop solve(const Job& job, const SolveRequest& request, Conditioning& conditioning,
             Buffer<double>& vector) const;
  // The same for kLanes vectors of noise, once `prepareDraws` has succeeded.
  Stop solve(const Job& job, bool dense, DrawSolver& solver, float* scores,
             Buffer<double>& coefficients) const;
  Stop prepareDraws(const Job& job, bool dense) const;

  // The likelihood's.
  const InformationMatrix& hessian(const Job& job) const;

  // Null without a hierarchy.
  const PriorMatrix* prior(const Job& job) const;

  // body(V), for the variance of the gradient.
  void withVariance(const Job& job,
                    const std::function<void(const InformationMatrix&, double factor)>& body) const;

  // Of y, over α on the free nodes, then β and γ. It is `factor` times the matrix.
  struct Covariance {
    MatrixView matrix;
    double factor = 1;
  };
  Covariance denseCovariance(const Job& job) const;

 private:
  struct Iterative {
    Projection projection;
    BorderedMatrix whole;
    SchurComplement schur;

    Iterative(const Job& job, const System& system, const InformationMatrix& hessian);
  };

  const Solvable& solvable(const Job& job) const;
  Matrix denseOf(const Job& job, const InformationMatrix& matrix) const;
  const DrawPlan& drawPlan(const Job& job) const;
  const Inverse& denseInverse(const Job& job) const;
  template <class Value>
  Stop solveDirectly(const Job& job, Value* scores, double* coefficients) const;

  Lazy<InformationMatrix> hessian_;
  Lazy<Iterative> iterative_;
  Lazy<PriorMatrix> prior_;
  Lazy<PosteriorHessian> posterior_;
  Lazy<DrawPlan> drawPlan_;
  Lazy<Inverse> denseInverse_;
  Lazy<Matrix> denseCovariance_;
};

void checkEstimator(const Estimator& estimator);

}  // namespace care
