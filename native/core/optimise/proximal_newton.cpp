#include "core/optimise/proximal_newton.h"

#include <cmath>

#include "core/linalg/product.h"
#include "core/optimise/lasso_step.h"

namespace care {
namespace {

constexpr int kMaxBacktracks = 40;
constexpr double kSufficientDecrease = 1e-4;
// The objective is a sum of millions of terms, and cannot be compared more finely than this.
constexpr double kObjectiveNoise = 1e-13;
// After a rejected step, margins move by at most this.
constexpr double kCautiousMove = 10;
// An α at zero joins the working set once its gradient is this near λ.
constexpr double kWorkingSetMargin = 0.9;

Buffer<double> between(Span<double> from, Span<double> to, double share) {
  Buffer<double> result = to.copy();
  for (std::size_t k = 0; share != 1 && k < result.size(); ++k) {
    result[k] = from[k] + share * (to[k] - from[k]);
  }
  return result;
}

double sumOfMagnitudes(Span<double> values) {
  double sum = 0;
  for (const double value : values) sum += std::fabs(value);
  return sum;
}

}  // namespace

ProximalNewton::ProximalNewton(const Job& job, const Graph& graph, MatrixView covariates,
                               Span<Index> candidates, Parameters start)
    : job_(job),
      graph_(graph),
      covariates_(covariates),
      candidates_(candidates),
      residualScale_(residualScale(job, graph)) {
  hessian_.weights.resize(graph.size());
  position_.scores = scoresOf(start);
  position_.parameters = std::move(start);
  if (sumOfMagnitudes(position_.scores) > 0) lastMove_ = 0.1;
  evaluateAt(position_, true);
  adoptHessian();
}

Point ProximalNewton::pointOf(const Position& position) const {
  return {position.scores,
          {position.parameters.coefficients.data() + covariates_.columns, graph_.contextCount}};
}

Buffer<double> ProximalNewton::scoresOf(const Parameters& parameters) const {
  Buffer<double> scores = parameters.alpha;
  addTimes(job_, scores.data(), 1, covariates_, parameters.coefficients.data());
  return scores;
}

void ProximalNewton::evaluateAt(Position& position, bool forHessian) {
  position.evaluation = evaluate(job_, graph_, pointOf(position), RecordWeight::kCurvature,
                                 forHessian ? hessian_.weights.data() : nullptr);
}

void ProximalNewton::adoptHessian() {
  hessian_.diagonal = position_.evaluation.diagonal;
  completeHessian(job_, graph_, covariates_, hessian_);
  staleness_ = 0;
}

double ProximalNewton::objectiveAt(const Position& position) const {
  const auto& [alpha, coefficients] = position.parameters;
  const double size = sumOfMagnitudes(alpha);
  const double squares = dot(alpha.data(), alpha.data(), alpha.size()) +
                         dot(coefficients.data(), coefficients.data(), covariates_.columns);
  return position.evaluation.loss + (size > 0 ? lambda_ * size : 0) + tau_ / 2 * squares;
}

// The gradient in (β, γ), with the ridge.
Buffer<double> ProximalNewton::blockGradient() const {
  const std::size_t n = graph_.itemCount, d = covariates_.columns;
  const Buffer<double>& gradient = position_.evaluation.gradient;
  Buffer<double> block(d + graph_.contextCount, 0.0);
  addScaled(block.data(), tau_, parameters().coefficients.data(), d);
  addTransposedTimes(job_, block.data(), 1, covariates_, gradient.data());
  std::copy_n(gradient.data() + n, graph_.contextCount, block.data() + d);
  return block;
}

double ProximalNewton::kktResidual(const NewtonSystem& newton, Span<double> gradient) const {
  double worst = 0;
  for (std::size_t k = 0; k < gradient.size(); ++k) {
    worst += gradient[k] * dot(newton.cornerInverse.row(k), gradient.data(), gradient.size());
  }
  for (const Index item : candidates_) {
    const double alpha = parameters().alpha[item];
    const double excess =
        violation(alpha, position_.evaluation.gradient[item] + tau_ * alpha, lambda_);
    const double curvature = position_.evaluation.diagonal[item] + tau_;
    if (curvature > 0) worst = std::max(worst, excess * excess / curvature);
  }
  return std::sqrt(std::max(worst, 0.0)) * residualScale_;
}

Parameters ProximalNewton::modelMinimum(const NewtonSystem& newton, Span<double> gradient,
                                        double tolerance) {
  const std::size_t b = gradient.size();
  const Buffer<double>& alpha = parameters().alpha;
  const auto solveCorner = [&](Span<double> side) {
    Buffer<double> solution(b);
    for (std::size_t k = 0; k < b; ++k)
      solution[k] = dot(newton.cornerInverse.row(k), side.data(), b);
    return solution;
  };

  // The gradient that each α would have once β and γ had taken their own step.
  const Buffer<double> ownStep = solveCorner(gradient);
  Buffer<double> reduced = position_.evaluation.gradient;
  addTimes(job_, reduced.data(), -1, newton.border, ownStep.data());
  addScaled(reduced.data(), tau_, alpha.data(), alpha.size());
  Buffer<Index> workingSet;
  for (const Index item : candidates_) {
    const bool inPlay = alpha[item] != 0 || std::fabs(reduced[item]) >= kWorkingSetMargin * lambda_;
    if (inPlay && newton.diagonal[item] > 0) workingSet.push_back(item);
  }

  Parameters target{Buffer<double>(alpha.size(), 0.0), parameters().coefficients};
  if (!workingSet.empty()) {
    target.alpha =
        solveLasso(job_, {newton, workingSet, alpha, reduced, lambda_, tolerance}, conditioning_);
  }
  Buffer<double> side = gradient.copy();
  for (const Index item : workingSet) {
    addScaled(side.data(), target.alpha[item] - alpha[item], newton.border.row(item), b);
  }
  addScaled(target.coefficients.data(), -1, solveCorner(side).data(), b);
  return target;
}

bool ProximalNewton::searchToward(const Parameters& target, Span<double> gradient,
                                  double staleAllowed) {
  const Parameters& from = parameters();
  const Buffer<double> scores = scoresOf(target);
  double slope = 0, move = 0;
  for (std::size_t item = 0; item < scores.size(); ++item) {
    const double alpha = from.alpha[item], next = target.alpha[item];
    move = std::max(move, std::fabs(scores[item] - position_.scores[item]));
    if (next == alpha) continue;
    slope += (position_.evaluation.gradient[item] + tau_ * alpha) * (next - alpha) +
             lambda_ * (std::fabs(next) - std::fabs(alpha));
  }
  for (std::size_t k = 0; k < gradient.size(); ++k) {
    const double step = target.coefficients[k] - from.coefficients[k];
    slope += gradient[k] * step;
    // Context is not scaled, so its typical size is read from the Hessian.
    if (k < covariates_.columns || step == 0) continue;
    const double weight = sumOfMagnitudes(hessian_.diagonal) / 2;
    move += 2 * std::fabs(step) * std::sqrt(hessian_.corner.row(k)[k] / weight);
  }

  const bool renew = staleness_ + move > staleAllowed;
  const double objective = objectiveAt(position_);
  double share = 1;
  for (int attempt = 0; attempt < kMaxBacktracks; ++attempt) {
    Position trial{{between(from.alpha, target.alpha, share),
                    between(from.coefficients, target.coefficients, share)},
                   between(position_.scores, scores, share),
                   {}};
    evaluateAt(trial, renew);
    if (objectiveAt(trial) <=
        objective * (1 + kObjectiveNoise) + kSufficientDecrease * share * slope) {
      position_ = std::move(trial);
      lastMove_ = share * move;
      staleness_ += lastMove_;
      if (renew) adoptHessian();
      return true;
    }
    share = std::min(share / 2, kCautiousMove / move);
  }
  evaluateAt(position_, true);
  adoptHessian();
  return false;
}

SolverSummary ProximalNewton::solve(double lambda, double tau, const SolverOptions& options) {
  lambda_ = lambda;
  tau_ = tau;
  const Buffer<double>& alpha = parameters().alpha;
  if (std::isinf(lambda) && sumOfMagnitudes(alpha) > 0) {
    position_.parameters.alpha.assign(alpha.size(), 0);
    position_.scores = scoresOf(parameters());
    evaluateAt(position_, true);
    adoptHessian();
  }
  // A Hessian costs more than the rest of a step. An old one still shrinks the error by about its
  // staleness, so it serves for the last steps, and for longer when little accuracy is asked.
  const double staleAllowed = options.tolerance >= 1e-3 ? 0.6 : 0.1;

  SolverSummary summary;
  for (double last = INFINITY;; ++summary.iterations) {
    const NewtonSystem newton(job_, graph_, hessian_, tau);
    const Buffer<double> gradient = blockGradient();
    summary.kktResidual = kktResidual(newton, gradient);
    summary.converged = summary.kktResidual <= options.tolerance;
    if (summary.converged || summary.iterations == options.maxIterations) break;
    // The model is only as good as the step is short, so solving it more finely is wasted.
    const double tolerance = std::max(std::clamp(lastMove_ / 20 + staleness_ / 3, 1e-3, 0.03),
                                      std::min(0.2, 0.1 * options.tolerance / summary.kktResidual));
    const bool slow = summary.kktResidual > last / 3;
    last = summary.kktResidual;
    if (!searchToward(modelMinimum(newton, gradient, tolerance), gradient,
                      slow ? 0 : staleAllowed)) {
      break;
    }
  }
  summary.objective = objectiveAt(position_);
  for (std::size_t item = 0; item < graph_.itemCount; ++item) {
    summary.largestGradient =
        std::max(summary.largestGradient, std::fabs(position_.evaluation.gradient[item]));
  }
  return summary;
}

}  // namespace care
