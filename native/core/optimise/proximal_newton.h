#pragma once

#include "core/linalg/reduced_system.h"

namespace care {

struct Parameters {
  Buffer<double> alpha;
  // β, then γ.
  Buffer<double> coefficients;
};

struct SolverOptions {
  double tolerance = 1e-6;
  std::size_t maxIterations = 100;
};

struct SolverSummary {
  bool converged = false;
  std::size_t iterations = 0;
  double objective = 0;
  double kktResidual = 0;
  double largestGradient = 0;
};

// Minimises loss + λ‖α‖₁ + (τ/2)(‖α‖² + ‖β‖²). It keeps its place, gradient and Hessian from one
// penalty to the next, so a path costs little more than its Newton steps.
class ProximalNewton {
 public:
  // α may be non-zero on `candidates` only.
  ProximalNewton(const Job& job, const Graph& graph, MatrixView covariates, Span<Index> candidates,
                 Parameters start);

  SolverSummary solve(double lambda, double tau, const SolverOptions& options);

  const Parameters& parameters() const { return position_.parameters; }
  Point point() const { return pointOf(position_); }

 private:
  struct Position {
    Parameters parameters;
    Buffer<double> scores;
    Evaluation evaluation;
  };

  Point pointOf(const Position& position) const;
  Buffer<double> scoresOf(const Parameters& parameters) const;
  void evaluateAt(Position& position, bool forHessian);
  void adoptHessian();
  double objectiveAt(const Position& position) const;
  Buffer<double> blockGradient() const;
  double kktResidual(const NewtonSystem& newton, Span<double> gradient) const;
  Parameters modelMinimum(const NewtonSystem& newton, Span<double> gradient, double tolerance);
  bool searchToward(const Parameters& target, Span<double> gradient, double staleAllowed);

  const Job& job_;
  const Graph& graph_;
  MatrixView covariates_;
  Span<Index> candidates_;
  double residualScale_;
  double lambda_ = 0;
  double tau_ = 0;
  Position position_;
  Hessian hessian_;
  // How far the margins have moved, at most, since the Hessian was made.
  double staleness_ = 0;
  // The same for the last step alone.
  double lastMove_ = 1;
  Conditioning conditioning_;
};

}  // namespace care
