// Minimises loss + λ‖α‖₁ + ridge by proximal Newton steps (Lee, Sun and Saunders, 2014). It keeps
// its place, gradient and Hessian from one penalty to the next, so a path costs little more than
// its steps.
#include "core/linalg/eigen.h"
#include "core/optimise/lasso_step.h"
#include "core/optimise/newton.h"
#include "core/records/tiles.h"

namespace care {
namespace {

// Armijo's rule, halving the step down to a trillionth.
constexpr int kMaxBacktracks = 40;
constexpr double kSufficientDecrease = 1e-4;
// The objective is a sum of millions of terms, and cannot be compared more finely than this.
constexpr double kObjectiveNoise = 1e-13;
// After a rejected step, margins move by at most this.
constexpr double kCautiousMove = 10;
// A start that is given is taken to be about this far from the optimum.
constexpr double kWarmMove = 0.1;
// An α at zero joins the working set once its gradient is this near λ.
constexpr double kWorkingSetMargin = 0.9;

// A Hessian costs more than the rest of a step. An old one still shrinks the error by about its
// staleness, so it serves for the last steps, and for longer when little accuracy is asked.
double stalenessAllowed(double tolerance) { return tolerance >= 1e-3 ? 0.6 : 0.1; }

// How finely to solve a step's quadratic model: the forcing term of an inexact Newton method. Any
// finer than the model's own error, or than the last step needs, is wasted. That error grows with
// the length of the step and the age of the Hessian, at rates measured on the benchmark.
double forcingTerm(double lastMove, double staleness, double shrinkageNeeded) {
  const double modelError = std::clamp(lastMove / 20 + staleness / 3, 1e-3, 0.03);
  const double enoughToFinish = std::min(0.2, 0.1 * shrinkageNeeded);
  return std::max(modelError, enoughToFinish);
}

Buffer<double> between(Span<double> from, Span<double> to, double share) {
  Buffer<double> result = to.copy();
  if (share != 1) mapped(result) = mapped(from) + share * (mapped(to) - mapped(from));
  return result;
}

class ProximalNewton {
 public:
  // α may be non-zero on `candidates` only.
  ProximalNewton(const Job& job, const Graph& graph, MatrixView covariates, Span<Index> candidates,
                 Parameters start)
      : job_(job),
        graph_(graph),
        covariates_(covariates),
        candidates_(candidates),
        residualScale_(residualScale(job, graph)),
        hessian_(graph) {
    restartAt(std::move(start));
    if (!mapped(position_.scores).isZero(0)) lastMove_ = kWarmMove;
  }

  FitStep solve(double lambda, const Penalty& penalty, const SolverOptions& options) {
    lambda_ = lambda;
    penalty_ = penalty;
    if (std::isinf(lambda) && !mapped(parameters().alpha).isZero(0)) {
      restartAt({Buffer<double>(graph_.itemCount, 0.0), parameters().coefficients});
    }
    SolverSummary summary;
    for (double last = INFINITY;; ++summary.iterations) {
      const BorderedMatrix newton(job_, hessian_, projection_, penalty);
      const Buffer<double> gradient = coefficientGradient();
      summary.objective = objectiveAt(position_);
      summary.kktResidual = kktResidual(newton, gradient);
      if (hasStopped(summary, options)) break;
      const double tolerance =
          forcingTerm(lastMove_, staleness_, options.tolerance / summary.kktResidual);
      const bool isSlow = summary.kktResidual > last / 3;
      last = summary.kktResidual;
      const Parameters target = modelMinimum(newton, gradient, tolerance);
      if (!searchToward(target, gradient, isSlow ? 0 : stalenessAllowed(options.tolerance))) {
        summary.stop = Stop::kNoProgress;
        break;
      }
    }
    const auto gradient = mapped(position_.evaluation.gradient).head(signedSize(graph_.itemCount));
    return {parameters(), summary, gradient.lpNorm<Eigen::Infinity>()};
  }

  Point point() const { return pointOf(position_); }

 private:
  struct Position {
    Parameters parameters;
    Buffer<double> scores;
    Evaluation evaluation;
  };

  const Parameters& parameters() const { return position_.parameters; }

  Point pointOf(const Position& position) const {
    return {position.scores,
            {position.parameters.coefficients.data() + covariates_.columns, graph_.contextCount}};
  }

  Buffer<double> scoresOf(const Parameters& parameters) const {
    Buffer<double> scores = parameters.alpha;
    addExpanded(job_, covariates_, parameters.coefficients.data(), scores.data());
    return scores;
  }

  void restartAt(Parameters parameters) {
    position_.scores = scoresOf(parameters);
    position_.parameters = std::move(parameters);
    hessian_.moveTo(job_, point());
    position_.evaluation = hessian_.evaluation();
    adoptHessian();
  }

  void adoptHessian() {
    projection_ = hessian_.project(job_, covariates_, std::move(projection_));
    staleness_ = 0;
  }

  double objectiveAt(const Position& position) const {
    const auto alpha = mapped(position.parameters.alpha);
    const auto beta =
        mapped(position.parameters.coefficients).head(signedSize(covariates_.columns));
    const double size = alpha.lpNorm<1>();
    const double squares =
        penalty_.precision * alpha.squaredNorm() + beta.cwiseAbs2().dot(mapped(penalty_.ridge));
    return position.evaluation.loss + (size > 0 ? lambda_ * size : 0) + squares / 2;
  }

  // In α, of the loss and the ridge.
  Buffer<double> smoothGradient() const {
    Buffer<double> gradient = position_.evaluation.gradient;
    gradient.resize(graph_.itemCount);
    mapped(gradient) += penalty_.precision * mapped(parameters().alpha);
    return gradient;
  }

  // In (β, γ).
  Buffer<double> coefficientGradient() const {
    const std::size_t n = graph_.itemCount, d = covariates_.columns;
    const Buffer<double>& gradient = position_.evaluation.gradient;
    Buffer<double> result = parameters().coefficients;
    mapped(result).head(signedSize(d)).array() *= mapped(penalty_.ridge).array();
    addProjected(job_, covariates_, gradient.data(), result.data());
    std::copy_n(gradient.data() + n, graph_.contextCount, result.data() + d);
    return result;
  }

  double kktResidual(const BorderedMatrix& newton, Span<double> gradient) const {
    const Buffer<double> step = times(newton.cornerInverse.view(), gradient.data());
    double worst = mapped(gradient).dot(mapped(step));
    for (const Index node : candidates_) {
      const double alpha = parameters().alpha[node];
      const double slope = position_.evaluation.gradient[node] + penalty_.precision * alpha;
      const double excess = violation(alpha, slope, lambda_);
      const double curvature = position_.evaluation.diagonal[node] + penalty_.precision;
      if (curvature > 0) worst = std::max(worst, excess * excess / curvature);
    }
    return std::sqrt(std::max(worst, 0.0)) * residualScale_;
  }

  Parameters modelMinimum(const BorderedMatrix& newton, Span<double> gradient, double tolerance) {
    const Buffer<double>& alpha = parameters().alpha;

    // The gradient that each α would have once β and γ had taken their own step.
    Buffer<double> ownStep = times(newton.cornerInverse.view(), gradient.data());
    mapped(ownStep) *= -1;
    Buffer<double> reduced = smoothGradient();
    addExpanded(job_, newton.border, ownStep.data(), reduced.data());
    Buffer<Index> workingSet;
    for (const Index node : candidates_) {
      const bool inPlay =
          alpha[node] != 0 || std::fabs(reduced[node]) >= kWorkingSetMargin * lambda_;
      if (inPlay && newton.curvature.diagonal()[node] > 0) workingSet.push_back(node);
    }

    Parameters target{Buffer<double>(alpha.size(), 0.0), parameters().coefficients};
    if (!workingSet.empty()) {
      const LassoProblem problem{newton, workingSet, alpha, reduced, lambda_, tolerance};
      target.alpha = LassoSolver(job_, problem, conditioning_).run();
    }
    Buffer<double> side = gradient.copy();
    for (const Index node : workingSet) {
      addScaled(side.data(), target.alpha[node] - alpha[node], newton.border.row(node),
                side.size());
    }
    mapped(target.coefficients) -= mapped(times(newton.cornerInverse.view(), side.data()));
    return target;
  }

  // About the most that a step to `target` moves a margin.
  double moveOf(const Parameters& target, Span<double> scores) const {
    double move = (mapped(scores) - mapped(position_.scores)).lpNorm<Eigen::Infinity>();
    for (std::size_t k = covariates_.columns; k < target.coefficients.size(); ++k) {
      const double step = target.coefficients[k] - parameters().coefficients[k];
      if (step == 0) continue;
      // Context is not scaled, so its typical size is read from the Hessian.
      const double weight = mapped(hessian_.evaluation().diagonal).sum() / 2;
      move += 2 * std::fabs(step) * std::sqrt(projection_.corner.row(k)[k] / weight);
    }
    return move;
  }

  bool searchToward(const Parameters& target, Span<double> gradient, double staleAllowed) {
    const Parameters& from = parameters();
    const Buffer<double> scores = scoresOf(target);
    const double growth = (mapped(target.alpha).cwiseAbs() - mapped(from.alpha).cwiseAbs()).sum();
    const double slope =
        mapped(smoothGradient()).dot(mapped(target.alpha) - mapped(from.alpha)) +
        mapped(gradient).dot(mapped(target.coefficients) - mapped(from.coefficients)) +
        (growth != 0 ? lambda_ * growth : 0);
    const double move = moveOf(target, scores);
    const bool renew = staleness_ + move > staleAllowed;
    const double ceiling = objectiveAt(position_) * (1 + kObjectiveNoise);
    double share = 1;
    for (int attempt = 0; attempt < kMaxBacktracks; ++attempt) {
      Position trial{{between(from.alpha, target.alpha, share),
                      between(from.coefficients, target.coefficients, share)},
                     between(position_.scores, scores, share),
                     {}};
      if (renew) hessian_.moveTo(job_, pointOf(trial));
      trial.evaluation = renew ? hessian_.evaluation() : evaluate(job_, graph_, pointOf(trial));
      if (objectiveAt(trial) <= ceiling + kSufficientDecrease * share * slope) {
        position_ = std::move(trial);
        lastMove_ = share * move;
        staleness_ += lastMove_;
        if (renew) adoptHessian();
        return true;
      }
      share = std::min(share / 2, kCautiousMove / move);
    }
    restartAt(from);
    return false;
  }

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

void checkRequest(const FitRequest& request) {
  const std::size_t n = request.graph.itemCount;
  require(!request.lambdas.empty() && request.lambdas.size() == request.taus.size(),
          "lambdas or taus has the wrong length");
  for (std::size_t k = 0; k < request.lambdas.size(); ++k) {
    require(request.lambdas[k] >= 0, "a lambda is out of range");
    checkPenalty({request.taus[k], request.ridge}, request.covariates, n);
  }
  const std::size_t b = request.covariates.columns + request.graph.contextCount;
  require(request.start.alpha.empty() ||
              (request.start.alpha.size() == n && request.start.coefficients.size() == b),
          "the start has the wrong length");
  require(!request.free || isIncreasingBelow(*request.free, n), "free is out of order or range");
}

Parameters startOf(const FitRequest& request, Span<Index> candidates) {
  Parameters start{Buffer<double>(request.graph.itemCount, 0.0),
                   Buffer<double>(request.covariates.columns + request.graph.contextCount, 0.0)};
  if (request.start.alpha.empty()) return start;
  for (const Index node : candidates) start.alpha[node] = request.start.alpha[node];
  start.coefficients = request.start.coefficients.copy();
  return start;
}

}  // namespace

std::vector<FitStep> fit(Job& job, const FitRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  checkRequest(request);
  job.expectSteps(request.lambdas.size());
  const Buffer<Index> everyNode = sequence(request.free ? 0 : graph.itemCount);
  const Span<Index> candidates = request.free.value_or(everyNode);

  std::optional<Graph> heldOut;
  if (request.heldOut) heldOut = checkedGraph(job, *request.heldOut);
  require(!heldOut || (heldOut->itemCount == graph.itemCount &&
                       heldOut->contextCount == graph.contextCount),
          "the held-out graph has other nodes or context columns");

  ProximalNewton solver(job, graph, request.covariates, candidates, startOf(request, candidates));
  std::vector<FitStep> steps;
  for (std::size_t k = 0; k < request.lambdas.size(); ++k) {
    FitStep step =
        solver.solve(request.lambdas[k], {request.taus[k], request.ridge}, request.options);
    if (heldOut) step.heldOutLoss = evaluate(job, *heldOut, solver.point()).loss;
    steps.push_back(std::move(step));
    job.finishStep();
  }
  return steps;
}

}  // namespace care
