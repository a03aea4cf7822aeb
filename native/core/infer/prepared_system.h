// A system with all that its solves share. The costly parts are made when first needed.
#pragma once

#include "core/api/inference.h"
#include "core/linalg/iterative.h"
#include "core/model/posterior.h"
#include "core/model/schur.h"

namespace care {

inline bool areGroups(Span<std::int32_t> groups, std::size_t size, std::size_t limit) {
  const auto isGroup = [limit](std::int32_t group) {
    return group == -1 || static_cast<Index>(group) < limit;
  };
  return groups.size() == size && std::all_of(groups.begin(), groups.end(), isGroup);
}

class PreparedSystem {
 public:
  explicit PreparedSystem(System checked) : system(std::move(checked)) {}

  const System system;

  // The unknowns before the coefficients: each node's α, or a hierarchy's parameters.
  std::size_t scoreCount() const { return system.floating.size(); }
  std::size_t betaCount() const {
    return system.hierarchy ? system.hierarchy->betaCount : system.penalty.ridge.size();
  }
  std::size_t coefficientCount() const { return betaCount() + system.graph.contextCount; }

  // The likelihood's.
  const InformationMatrix& hessian(const Job& job) const {
    return hessian_.get([&] { return InformationMatrix(job, system.graph, system.point); });
  }

  // Null without a hierarchy.
  const PriorMatrix* prior(const Job& job) const {
    if (!system.hierarchy) return nullptr;
    return &prior_.get([&] { return PriorMatrix(job, *system.hierarchy); });
  }

  const Solvable& solvable(const Job& job) const {
    if (!system.hierarchy) {
      return iterative_.get([&] { return Iterative(job, system, hessian(job)); }).schur;
    }
    return posterior_.get([&] { return PosteriorHessian(job, hessian(job), *prior(job)); });
  }

  const DrawPlan& drawPlan(const Job& job) const {
    return drawPlan_.get([&] { return planDraws(job, solvable(job)); });
  }

  // Whether H⁻¹ is at hand, so that nothing needs conjugate gradients.
  bool isDirect(bool dense) const { return dense || system.blockInverse; }

  // Then this replaces vectors over the unknowns with H⁻¹ times them.
  template <class Value>
  Stop solveDirectly(const Job& job, Value* scores) const {
    constexpr std::size_t width = kWidth<Value>;
    Value* coefficients = scores + scoreCount() * width;
    if (const auto& given = system.blockInverse) {
      scaleRows(given->diagonal, scores, scores);
      applySmall(given->corner, coefficients, coefficients);
      return Stop::kConverged;
    }
    const Inverse& inverse = denseInverse(job);
    const Span<Index> free = system.free;
    Matrix side(inverse.inverse.rows, width);
    for (std::size_t k = 0; k < free.size(); ++k)
      std::copy_n(scores + free[k] * width, width, side.row(k));
    std::copy_n(coefficients, coefficientCount() * width, side.row(free.size()));
    const Matrix solved = multiply(job, inverse.inverse.view(), side.view());
    std::fill_n(scores, scoreCount() * width, Value{0});
    for (std::size_t k = 0; k < free.size(); ++k)
      std::copy_n(solved.row(k), width, scores + free[k] * width);
    std::copy(solved.row(free.size()), solved.row(solved.rows), coefficients);
    return inverse.dependent.empty() ? Stop::kConverged : Stop::kSingular;
  }

  // Over α on the free nodes, then β and γ.
  const Inverse& denseInverse(const Job& job) const;
  // Of y, likewise, over the factor of the gradient's variance.
  MatrixView denseCovariance(const Job& job) const;

  // body(V), for the variance of the gradient.
  template <class Body>
  Matrix withVariance(const Job& job, const Body& body) const {
    if (system.variance.kind == InformationKind::kCurvature && !system.blockInverse)
      return body(hessian(job));
    return body(InformationMatrix(job, system.graph, system.point, system.variance));
  }

 private:
  struct Iterative {
    Projection projection;
    BorderedMatrix whole;
    SchurComplement schur;

    Iterative(const Job& job, const System& system, const InformationMatrix& hessian)
        : projection(hessian.project(job, system.covariates)),
          whole(job, hessian, projection, system.penalty),
          schur(job, whole, system.free, kLeastDamping) {}
  };

  Lazy<InformationMatrix> hessian_;
  Lazy<Iterative> iterative_;
  Lazy<PriorMatrix> prior_;
  Lazy<PosteriorHessian> posterior_;
  Lazy<DrawPlan> drawPlan_;
  Lazy<Inverse> denseInverse_;
  Lazy<Matrix> denseCovariance_;
};

}  // namespace care
