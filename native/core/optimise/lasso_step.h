// The inner problem of proximal Newton: the next α under the quadratic model.
#pragma once

#include <cmath>

#include "core/linalg/eigen.h"
#include "core/linalg/iterative.h"
#include "core/model/schur.h"

namespace care {

// How far a coordinate with this value and gradient is from optimal under the penalty λ·|value|.
inline double violation(double value, double gradient, double lambda) {
  if (value != 0) return gradient + (value > 0 ? lambda : -lambda);
  return gradient - std::clamp(gradient, -lambda, lambda);
}

// Minimises gradient'(a − α) + ½·(a − α)'·S·(a − α) + λ‖a‖₁ over the working set, where S is the
// Schur complement. All vectors are by node.
struct LassoProblem {
  const BorderedMatrix& newton;
  Span<Index> workingSet;
  Span<double> alpha;
  Span<double> gradient;
  double lambda;
  // The factor by which the violations are to shrink.
  double tolerance;
};

// A round is a run of proximal steps and one solve on the face. Most problems need less than one.
constexpr int kMaxRounds = 30;
constexpr int kProximalStepsPerRound = 12;
// With every α non-zero, a shift of them all is opposed by the ridge alone.
constexpr double kFaceDamping = 1e-8;

// A point of the model, by slot, with the gradient of its smooth part. That is linear in the point,
// so a combination of iterates costs no product.
struct Iterate {
  Buffer<double> value, gradient;
};

// Accelerated proximal gradient (Beck and Teboulle, 2009) finds the signs, and on a well-mixed
// graph the whole answer. Where it is slow, conjugate gradients solve for the non-zero α with their
// signs held.
class LassoSolver {
 public:
  LassoSolver(const Job& job, const LassoProblem& problem, Conditioning& conditioning)
      : job_(job),
        problem_(problem),
        conditioning_(conditioning),
        system_(job, problem.newton, problem.workingSet, kLeastDamping),
        size_(system_.size),
        origin_(blank()),
        change_(size_) {
    system_.gather(problem.alpha.data(), origin_.value.data());
    system_.gather(problem.gradient.data(), origin_.gradient.data());
    current_ = origin_;
  }

  // An answer that falls short of the tolerance is still a step, which the caller judges.
  Buffer<double> run() {
    const double target = violationSize() * problem_.tolerance * problem_.tolerance;
    for (int round = 0; round < kMaxRounds && target > 0; ++round) {
      if (problem_.lambda > 0 && takeProximalSteps(target)) break;
      takeFaceStep(std::clamp(std::sqrt(target / violationSize()) / 2, 1e-4, 0.1));
      if (problem_.lambda == 0 || violationSize() <= target) break;
    }
    Buffer<double> alpha(problem_.alpha.size(), 0.0);
    system_.scatter(current_.value.data(), alpha.data());
    return alpha;
  }

 private:
  Iterate blank() const { return {Buffer<double>(size_), Buffer<double>(size_)}; }

  double violationSize() const {
    double sum = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const double excess = violation(current_.value[i], current_.gradient[i], problem_.lambda);
      sum += excess * excess * system_.inverseDiagonal()[i];
    }
    return sum;
  }

  void findGradient(Iterate& iterate) {
    mapped(change_) = mapped(iterate.value) - mapped(origin_.value);
    system_.apply(job_, change_.data(), iterate.gradient.data());
    mapped(iterate.gradient) += mapped(origin_.gradient);
  }

  // A step of 1/(κ·D). S ≤ 2·D always, but far less on most graphs, so κ starts low and grows
  // when a step meets more curvature than it allowed for.
  void proximalStep(const Iterate& from, Iterate& to) {
    const Span<double> inverseDiagonal = system_.inverseDiagonal();
    for (;; kappa_ = std::min(2.0, kappa_ * 1.25)) {
      for (std::size_t i = 0; i < size_; ++i) {
        const double length = inverseDiagonal[i] / kappa_, reach = length * problem_.lambda;
        const double moved = from.value[i] - length * from.gradient[i];
        to.value[i] = moved - std::min(reach, std::max(-reach, moved));
      }
      findGradient(to);
      double met = 0, allowed = 0;
      for (std::size_t i = 0; i < size_; ++i) {
        if (!system_.isFree(i)) continue;
        const double step = to.value[i] - from.value[i];
        met += step * (to.gradient[i] - from.gradient[i]);
        allowed += step * step / inverseDiagonal[i];
      }
      if (kappa_ == 2 || met <= kappa_ * allowed) return;
    }
  }

  bool takeProximalSteps(double target) {
    Iterate ahead = current_, next = blank();
    double last = violationSize();
    for (int step = 0, streak = 0; step < kProximalStepsPerRound && last > target; ++step) {
      proximalStep(ahead, next);
      double uphill = 0;
      for (std::size_t i = 0; i < size_; ++i) {
        if (!system_.isFree(i)) continue;
        uphill += (ahead.value[i] - next.value[i]) * (next.value[i] - current_.value[i]) /
                  system_.inverseDiagonal()[i];
      }
      std::swap(current_, next);
      const double size = violationSize();
      // Momentum restarts when it points uphill, and is not worth having while progress is fast.
      streak = uphill > 0 || size < last / 10 ? 0 : streak + 1;
      last = size;
      const double momentum = streak / (streak + 3.0);
      for (const auto part : {&Iterate::value, &Iterate::gradient}) {
        mapped(ahead.*part) =
            mapped(current_.*part) + momentum * (mapped(current_.*part) - mapped(next.*part));
      }
    }
    return last <= target;
  }

  // The Newton direction on the non-zero α, by slot.
  Buffer<double> faceDirection(double tolerance) {
    Buffer<Index> support;
    Buffer<double> byNode(problem_.alpha.size(), 0.0);
    for (std::size_t i = 0; i < size_; ++i) {
      if (current_.value[i] == 0) continue;
      support.push_back(system_.nodeAt(i));
      byNode[support.back()] = -violation(current_.value[i], current_.gradient[i], problem_.lambda);
    }
    SchurComplement face(job_, problem_.newton, support, kFaceDamping);
    Buffer<double> step(face.size), direction(size_);
    face.gather(byNode.data(), step.data());
    solvePosed(job_, face, conditioning_, tolerance, step);
    std::fill(byNode.begin(), byNode.end(), 0.0);
    face.scatter(step.data(), byNode.data());
    system_.gather(byNode.data(), direction.data());
    return direction;
  }

  // The least of the model along a direction, which may pass through changes of sign.
  Iterate searchLine(Span<double> direction) {
    Iterate found = blank();
    system_.apply(job_, direction.data(), found.gradient.data());
    const double curvature = mapped(direction).dot(mapped(found.gradient));
    double slope = 0;
    std::vector<std::pair<double, std::size_t>> kinks;
    for (std::size_t i = 0; i < size_; ++i) {
      slope += direction[i] * violation(current_.value[i], current_.gradient[i], problem_.lambda);
      const double crossing = direction[i] == 0 ? 0 : -current_.value[i] / direction[i];
      if (crossing > 0 && crossing < 1) kinks.emplace_back(crossing, i);
    }
    job_.sort(kinks.begin(), kinks.end(), std::less<>());
    double length = 0;
    std::size_t zeroed = size_;
    for (const auto& [crossing, i] : kinks) {
      if (slope + crossing * curvature >= 0) break;
      slope += 2 * problem_.lambda * std::fabs(direction[i]);
      length = crossing;
      zeroed = i;
    }
    if (slope + length * curvature < 0) {
      length = slope + curvature <= 0 ? 1 : -slope / curvature;
      zeroed = size_;
    }
    mapped(found.value) = mapped(current_.value) + length * mapped(direction);
    mapped(found.gradient) = mapped(current_.gradient) + length * mapped(found.gradient);
    if (zeroed < size_) found.value[zeroed] = 0;
    return found;
  }

  // How much lower the model is at `other`.
  double gainOf(const Iterate& other) const {
    const auto here = mapped(current_.value), there = mapped(other.value);
    const double smooth =
        (mapped(other.gradient) + mapped(current_.gradient)).dot(here - there) / 2;
    return smooth + problem_.lambda * (here.cwiseAbs() - there.cwiseAbs()).sum();
  }

  void takeFaceStep(double tolerance) {
    if (problem_.lambda == 0) {
      Buffer<double> step = current_.gradient;
      solvePosed(job_, system_, conditioning_, tolerance, step);
      mapped(current_.value) -= mapped(step);
      return;
    }
    const Buffer<double> direction = faceDirection(tolerance);
    Iterate alongLine = searchLine(direction), clipped = blank();
    // Stopping each α at zero, rather than all at the first, can settle many signs at once.
    for (std::size_t i = 0; i < size_; ++i) {
      const double moved = current_.value[i] + direction[i];
      clipped.value[i] = moved * current_.value[i] > 0 ? moved : 0;
    }
    findGradient(clipped);
    current_ = std::move(gainOf(clipped) > gainOf(alongLine) ? clipped : alongLine);
  }

  const Job& job_;
  const LassoProblem& problem_;
  Conditioning& conditioning_;
  SchurComplement system_;
  std::size_t size_;
  Iterate origin_, current_;
  Buffer<double> change_;
  double kappa_ = 1.05;
};

}  // namespace care
