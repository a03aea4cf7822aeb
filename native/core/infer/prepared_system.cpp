#include "core/infer/prepared_system.h"

#include "core/linalg/product.h"

namespace care {
namespace {

// Leaves standard errors right to more digits than anyone reads.
constexpr double kSolveTolerance = 1e-8;
// A dense matrix over more nodes would take 8 GB.
constexpr std::size_t kMaxDenseNodes = std::size_t{1} << 15;

System checkedSystem(const Job& job, System system) {
  system.graph = checkedGraph(job, system.graph);
  const std::size_t n = system.graph.itemCount;
  const std::size_t b = system.covariates.columns + system.graph.contextCount;
  checkPoint(system.graph, system.point);
  checkPrior(system.prior, system.covariates, n);
  require(isIncreasingBelow(system.free, n), "free is out of order or range");
  const auto isGroup = [n](std::int32_t group) {
    return group == -1 || static_cast<Index>(group) < n;
  };
  require(system.floating.size() == n &&
              std::all_of(system.floating.begin(), system.floating.end(), isGroup),
          "floating has the wrong length or range");
  if (const auto& given = system.blockInverse) {
    require(given->diagonal.size() == n && given->corner.rows == b && given->corner.columns == b,
            "the block inverse has the wrong size");
  }
  return system;
}

// Adds D·D'/ΣD on each floating component, which makes H regular and changes no difference.
void anchorComponents(const System& system, Matrix& matrix) {
  const std::size_t f = system.free.size();
  Buffer<double> diagonal(f), totals(system.floating.size(), 0.0);
  Buffer<std::int32_t> group(f);
  for (std::size_t i = 0; i < f; ++i) {
    group[i] = system.floating[system.free[i]];
    diagonal[i] = matrix.row(i)[i];
    if (group[i] >= 0) totals[group[i]] += diagonal[i];
  }
  for (std::size_t i = 0; i < f; ++i) {
    if (group[i] < 0 || diagonal[i] == 0) continue;
    const double share = diagonal[i] / totals[group[i]];
    for (std::size_t j = 0; j < f; ++j)
      matrix.row(i)[j] += group[j] == group[i] ? share * diagonal[j] : 0;
  }
}

Projection projectionOf(const Job& job, const InformationMatrix& matrix, MatrixView directions) {
  Projection projection;
  matrix.project(job, directions, projection);
  return projection;
}

}  // namespace

PreparedSystem::PreparedSystem(const Job& job, const System& given)
    : system(checkedSystem(job, given)) {}

PreparedSystem::Iterative::Iterative(const Job& job, const System& system,
                                     const InformationMatrix& hessian)
    : projection(projectionOf(job, hessian, system.covariates)),
      whole(objectiveHessian(job, hessian, projection, system.prior)),
      schur(job, whole, system.free, kLeastDamping) {}

const InformationMatrix& PreparedSystem::hessian(const Job& job) const {
  return hessian_.get([&] { return InformationMatrix(job, system.graph, system.point); });
}

const SchurComplement& PreparedSystem::schur(const Job& job) const {
  return iterative_.get([&] { return Iterative(job, system, hessian(job)); }).schur;
}

const DrawPlan& PreparedSystem::drawPlan(const Job& job) const {
  return drawPlan_.get([&] { return planDraws(job, schur(job)); });
}

const Inverse& PreparedSystem::denseInverse(const Job& job) const {
  return denseInverse_.get([&] {
    require(system.free.size() <= kMaxDenseNodes, "too many nodes for a dense matrix");
    Matrix matrix = hessian(job).dense(job, system.free, system.covariates);
    if (system.prior.precision == 0) anchorComponents(system, matrix);
    addPrecision(system.prior, system.free, matrix);
    Inverse inverse = invert(job, matrix.view());
    inverse.inverseFactor = {};
    return inverse;
  });
}

template <class Value>
Stop PreparedSystem::solveDirectly(const Job& job, Value* nodes, double* coefficients) const {
  constexpr std::size_t width = kWidth<Value>;
  if (const auto& given = system.blockInverse) {
    scaleRows(given->diagonal, nodes, nodes);
    const Buffer<double> solved = times(given->corner, coefficients, width);
    std::copy(solved.begin(), solved.end(), coefficients);
    return Stop::kConverged;
  }
  const Inverse& inverse = denseInverse(job);
  const Span<Index> free = system.free;
  Matrix side(inverse.inverse.rows, width);
  for (std::size_t k = 0; k < free.size(); ++k)
    std::copy_n(nodes + free[k] * width, width, side.row(k));
  std::copy_n(coefficients, coefficientCount() * width, side.row(free.size()));
  const Matrix solved = multiply(job, inverse.inverse.view(), side.view());
  std::fill_n(nodes, nodeCount() * width, Value{0});
  for (std::size_t k = 0; k < free.size(); ++k)
    std::copy_n(solved.row(k), width, nodes + free[k] * width);
  std::copy(solved.row(free.size()), solved.row(solved.rows), coefficients);
  return inverse.dependent.empty() ? Stop::kConverged : Stop::kSingular;
}

Stop PreparedSystem::solve(const Job& job, bool dense, Conditioning& conditioning,
                           Buffer<double>& vector) const {
  if (dense || system.blockInverse)
    return solveDirectly(job, vector.data(), vector.data() + nodeCount());
  return solveWhole(job, schur(job), conditioning, kSolveTolerance, vector);
}

Stop PreparedSystem::prepareDraws(const Job& job, bool dense) const {
  if (system.blockInverse) return Stop::kConverged;
  if (!dense) return drawPlan(job).stop;
  return denseInverse(job).dependent.empty() ? Stop::kConverged : Stop::kSingular;
}

Stop PreparedSystem::solve(const Job& job, bool dense, DrawSolver& solver, float* nodes,
                           Buffer<double>& coefficients) const {
  if (dense || system.blockInverse) return solveDirectly(job, nodes, coefficients.data());
  const SchurComplement& matrix = schur(job);
  ConjugateGradients<float>& own = solver ? *solver : solver.emplace(matrix);
  matrix.gather(nodes, own.residual());
  matrix.eliminate(job, coefficients.data(), own.residual());
  const Stop stop = solveDraws(job, drawPlan(job), own);
  std::fill_n(nodes, nodeCount() * kLanes, 0.0F);
  matrix.scatter(own.solution().data(), nodes);
  matrix.backSubstitute(job, own.solution().data(), coefficients.data());
  return stop;
}

void PreparedSystem::withVariance(
    const Job& job, const std::function<void(const InformationMatrix&, double)>& body) const {
  if (system.variance.kind == InformationKind::kCurvature && !system.blockInverse) {
    return body(hessian(job), system.variance.factor);
  }
  body(InformationMatrix(job, system.graph, system.point, system.variance), 1);
}

PreparedSystem::Covariance PreparedSystem::denseCovariance(const Job& job) const {
  const MatrixView inverse = denseInverse(job).inverse.view();
  const bool hasPrior = system.prior.precision > 0 || !system.prior.ridge.empty();
  const bool isCurvature = system.variance.kind == InformationKind::kCurvature;
  const double factor = isCurvature ? system.variance.factor : 1;
  // H⁻¹·V·H⁻¹ is H⁻¹ itself where V is H.
  if (isCurvature && !hasPrior) return {inverse, factor};
  const auto make = [&] {
    Matrix meat;
    withVariance(job, [&](const InformationMatrix& variance, double /*factor*/) {
      meat = variance.dense(job, system.free, system.covariates);
    });
    return sandwich(job, inverse, meat.view());
  };
  return {denseCovariance_.get(make).view(), factor};
}

Prepared prepare(const Job& job, const System& system) {
  return std::make_shared<const PreparedSystem>(job, system);
}

void checkEstimator(const Estimator& estimator) {
  const MatrixView covariates = estimator.system->system.covariates;
  require(estimator.rows.rows == covariates.rows && estimator.rows.columns == covariates.columns,
          "rows has the wrong size");
  require(estimator.independent.rows == covariates.rows, "independent needs a row for each item");
}

}  // namespace care
