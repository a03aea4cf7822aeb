#include "core/infer/prepared_system.h"

#include "core/linalg/product.h"

namespace care {
namespace {

// A dense matrix over more nodes would take 8 GB.
constexpr std::size_t kMaxDenseNodes = std::size_t{1} << 15;

bool areGroups(Span<std::int32_t> groups, std::size_t size, std::size_t limit) {
  const auto isGroup = [limit](std::int32_t group) {
    return group == -1 || static_cast<Index>(group) < limit;
  };
  return groups.size() == size && std::all_of(groups.begin(), groups.end(), isGroup);
}

System checkedSystem(const Job& job, System system) {
  system.graph = checkedGraph(job, system.graph);
  const std::size_t nodes = system.graph.itemCount;
  const std::size_t n = system.hierarchy ? system.hierarchy->parameterCount() : nodes;
  const std::size_t b = system.penalty.ridge.size() + system.graph.contextCount;
  checkPoint(system.graph, system.point);
  checkPenalty(system.penalty, system.covariates, nodes);
  require(isIncreasingBelow(system.free, n), "free is out of order or range");
  if (system.hierarchy) {
    system.hierarchy = checkedHierarchy(job, *system.hierarchy, nodes);
    require(system.free.size() == n && system.covariates.columns == 0 && !system.blockInverse,
            "a hierarchy needs every parameter free, and no covariates beside its own");
  }
  require(areGroups(system.floating, n, n), "floating has the wrong length or range");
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
      whole(penalisedHessian(job, hessian, projection, system.penalty)),
      schur(job, whole, system.free, kLeastDamping) {}

const InformationMatrix& PreparedSystem::hessian(const Job& job) const {
  return hessian_.get([&] { return InformationMatrix(job, system.graph, system.point); });
}

const PriorMatrix* PreparedSystem::prior(const Job& job) const {
  if (!system.hierarchy) return nullptr;
  return &prior_.get([&] { return PriorMatrix(job, *system.hierarchy); });
}

const Solvable& PreparedSystem::solvable(const Job& job) const {
  if (!system.hierarchy) {
    return iterative_.get([&] { return Iterative(job, system, hessian(job)); }).schur;
  }
  return posterior_.get([&] { return PosteriorHessian(job, hessian(job), *prior(job)); });
}

const DrawPlan& PreparedSystem::drawPlan(const Job& job) const {
  return drawPlan_.get([&] { return planDraws(job, solvable(job)); });
}

Matrix PreparedSystem::denseOf(const Job& job, const InformationMatrix& matrix) const {
  if (!system.hierarchy) return matrix.dense(job, system.free, system.covariates);
  require(system.hierarchy->map.isIdentity(), "a dense matrix needs a parameter for each node");
  // The likelihood does not see β.
  return matrix.dense(job, system.free, Matrix(nodeCount(), betaCount()).view());
}

const Inverse& PreparedSystem::denseInverse(const Job& job) const {
  return denseInverse_.get([&] {
    require(system.free.size() <= kMaxDenseNodes, "too many nodes for a dense matrix");
    Matrix matrix = denseOf(job, hessian(job));
    if (system.hierarchy) {
      prior(job)->addTo(job, 1, matrix);
    } else {
      if (system.penalty.precision == 0) anchorComponents(system, matrix);
      addPenalty(system.penalty, system.free.size(), matrix);
    }
    Inverse inverse = invert(job, matrix.view());
    inverse.inverseFactor = {};
    return inverse;
  });
}

template <class Value>
Stop PreparedSystem::solveDirectly(const Job& job, Value* scores, double* coefficients) const {
  constexpr std::size_t width = kWidth<Value>;
  if (const auto& given = system.blockInverse) {
    scaleRows(given->diagonal, scores, scores);
    const Buffer<double> solved = times(given->corner, coefficients, width);
    std::copy(solved.begin(), solved.end(), coefficients);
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

Stop PreparedSystem::solve(const Job& job, const SolveRequest& request, Conditioning& conditioning,
                           Buffer<double>& vector) const {
  if (request.dense || system.blockInverse)
    return solveDirectly(job, vector.data(), vector.data() + scoreCount());
  return solveWhole(job, solvable(job), conditioning, request.tolerance, vector);
}

Stop PreparedSystem::prepareDraws(const Job& job, bool dense) const {
  if (system.blockInverse) return Stop::kConverged;
  if (!dense) return drawPlan(job).stop;
  return denseInverse(job).dependent.empty() ? Stop::kConverged : Stop::kSingular;
}

Stop PreparedSystem::solve(const Job& job, bool dense, DrawSolver& solver, float* scores,
                           Buffer<double>& coefficients) const {
  if (dense || system.blockInverse) return solveDirectly(job, scores, coefficients.data());
  const Solvable& matrix = solvable(job);
  ConjugateGradients<float>& own = solver ? *solver : solver.emplace(matrix);
  matrix.pose(job, scores, coefficients.data(), own.residual());
  const Stop stop = solveDraws(job, drawPlan(job), own);
  matrix.recover(job, own.solution().data(), scores, coefficients.data());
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
  const bool isCurvature = system.variance.kind == InformationKind::kCurvature;
  const double factor = isCurvature ? system.variance.factor : 1;
  // H⁻¹·V·H⁻¹ is a multiple of H⁻¹ where V is one of H.
  const bool isPenalised = system.penalty.precision > 0 || !system.penalty.ridge.empty();
  const bool isMatched = system.hierarchy ? system.hierarchy->dispersion == factor : !isPenalised;
  if (isCurvature && isMatched) return {inverse, factor};
  const auto make = [&] {
    Matrix meat;
    withVariance(job, [&](const InformationMatrix& variance, double /*factor*/) {
      meat = denseOf(job, variance);
    });
    if (system.hierarchy) prior(job)->addTo(job, system.hierarchy->dispersion / factor, meat);
    return sandwich(job, inverse, meat.view());
  };
  return {denseCovariance_.get(make).view(), factor};
}

Prepared prepare(const Job& job, const System& system) {
  return std::make_shared<const PreparedSystem>(job, system);
}

void checkEstimator(const Estimator& estimator) {
  const std::size_t items = estimator.rows.rows;
  const std::size_t d = estimator.rows.columns;
  require((d == 0 || d == estimator.system->betaCount()) && estimator.independent.rows == items,
          "rows or independent has the wrong size");
  const Sparse map = estimator.map.isIdentity() ? Sparse{items} : estimator.map;
  checkSparse(map, estimator.system->scoreCount());
  require(
      map.rows == items && (estimator.deviations.empty() || estimator.deviations.size() == items),
      "the map or the deviations have the wrong length");
  if (const auto& given = estimator.centring) {
    require(
        given->weights.size() == items && areGroups(given->group, items, given->deviation.size()),
        "the centring has the wrong length or range");
  }
}

}  // namespace care
