// Minimises loss + λ‖α‖₁ + ridge by proximal Newton steps (Lee, Sun and Saunders, 2014). It keeps
// its place, gradient and Hessian from one penalty to the next, so a path costs little more than
// its steps.
#pragma once

#include "core/api/fit.h"
#include "core/model/penalty.h"

namespace care {

class ProximalNewton {
 public:
  // α may be non-zero on `candidates` only.
  ProximalNewton(const Job& job, const Graph& graph, MatrixView covariates, Span<Index> candidates,
                 Parameters start);

  FitStep solve(double lambda, const Penalty& penalty, const SolverOptions& options);

  Point point() const { return pointOf(position_); }

 private:
  struct Position {
    Parameters parameters;
    Buffer<double> scores;
    Evaluation evaluation;
  };

  const Parameters& parameters() const { return position_.parameters; }
  Point pointOf(const Position& position) const;
  Buffer<double> scoresOf(const Parameters& parameters) const;
  void restartAt(Parameters parameters);
  void adoptHessian();
  double objectiveAt(const Position& position) const;
  Buffer<double> smoothGradient() const;
  Buffer<double> coefficientGradient() const;
  double kktResidual(const BorderedMatrix& newton, Span<double> gradient) const;
  Parameters modelMinimum(const BorderedMatrix& newton, Span<double> gradient, double tolerance);
  double moveOf(const Parameters& target, Span<double> scores) const;
  bool searchToward(const Parameters& target, Span<double> gradient, double staleAllowed);

  const Job& job_;
  const Graph& graph_;
  MatrixView covariates_;
  Span<Index> candidates_;
  double residualScale_;
  double lambda_ = 0;
  Penalty penalty_;
  Position position_;
  InformationMatrix hessian_;
  Projection projection_;
  // How far the margins have moved, at most, since the Hessian was made.
  double staleness_ = 0;
  // The same for the last step alone.
  double lastMove_ = 1;
  Conditioning conditioning_;
};

}  // namespace care
