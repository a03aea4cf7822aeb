// Solves, and covariances of a fit's errors: the sandwich H⁻¹·W'VW·H⁻¹ of Huber (1967) and White
// (1982).
#include "core/infer/prepared_system.h"

#include "core/linalg/eigen.h"

namespace care {
namespace {

// A dense matrix over more nodes would take 8 GB.
constexpr std::size_t kMaxDenseNodes = std::size_t{1} << 15;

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

Matrix denseOf(const Job& job, const System& system, const InformationMatrix& matrix) {
  if (!system.hierarchy) return matrix.dense(job, system.free, system.covariates);
  require(system.hierarchy->map.isIdentity(), "a dense matrix needs a parameter for each node");
  // The likelihood does not see β.
  return matrix.dense(job, system.free,
                      Matrix(system.free.size(), system.hierarchy->betaCount).view());
}

// y'·W'VW·y for the solutions y, which are the rows of a matrix.
Matrix gradientCovariance(const Job& job, const PreparedSystem& prepared, MatrixView solutions) {
  const System& system = prepared.system;
  const std::size_t k = solutions.rows, n = system.graph.itemCount, d = system.covariates.columns;
  const std::size_t q = system.graph.contextCount;
  const Sparse map = system.hierarchy ? system.hierarchy->map : Sparse{n};
  const MatrixView betas = solutions.part(0, prepared.scoreCount(), k, d);
  Matrix directions = multiply(job, system.covariates, transposed(betas));
  for (std::size_t node = 0; node < n; ++node) {
    map.forEachEntry(node, [&](Index column, double value) {
      for (std::size_t j = 0; j < k; ++j)
        directions.row(node)[j] += value * solutions.row(j)[column];
    });
  }
  Matrix withContext(k, k + q);
  mapped(withContext.block().part(0, 0, k, k)).setIdentity();
  mapped(withContext.block().part(0, k, k, q)) =
      mapped(solutions.part(0, solutions.columns - q, k, q));
  Matrix meat = prepared.withVariance(job, [&](const InformationMatrix& variance) {
    return variance.project(job, directions.view()).corner;
  });
  mapped(meat) *= system.variance.factor;
  return sandwich(job, withContext.view(), meat.view());
}

// Of y over α on `nodes`, β and γ. A block inverse mixes no nodes, so any few can be had alone.
Matrix blockCovariance(const Job& job, const System& system, const BlockInverse& inverse,
                       Span<Index> nodes) {
  Matrix matrix = InformationMatrix(job, system.graph, system.point, system.variance)
                      .dense(job, nodes, system.covariates);
  mapped(matrix) *= system.variance.factor;
  const std::size_t f = nodes.size(), b = inverse.corner.rows;
  const Matrix scales = selectRows({inverse.diagonal.data(), inverse.diagonal.size(), 1, 1}, nodes);
  const Block<double> top = matrix.block().part(0, 0, f, f + b);
  const Block<double> left = matrix.block().part(0, 0, f + b, f);
  const Block<double> bottom = matrix.block().part(f, 0, b, f + b);
  const Block<double> right = matrix.block().part(0, f, f + b, b);
  mapped(top).array().colwise() *= mapped(scales.values).array();
  mapped(left).array().rowwise() *= mapped(scales.values).array().transpose();
  mapped(bottom) = mapped(multiply(job, inverse.corner, MatrixView(bottom)));
  mapped(right) = mapped(multiply(job, MatrixView(right), inverse.corner));
  return matrix;
}

}  // namespace

const Inverse& PreparedSystem::denseInverse(const Job& job) const {
  return denseInverse_.get([&] {
    require(system.free.size() <= kMaxDenseNodes, "too many nodes for a dense matrix");
    Matrix matrix = denseOf(job, system, hessian(job));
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

MatrixView PreparedSystem::denseCovariance(const Job& job) const {
  const MatrixView inverse = denseInverse(job).inverse.view();
  const double factor = system.variance.factor;
  // H⁻¹·V·H⁻¹ is a multiple of H⁻¹ where V is one of H.
  const bool isPenalised = system.penalty.precision > 0 || !system.penalty.ridge.empty();
  const bool isMatched = system.hierarchy ? system.hierarchy->dispersion == factor : !isPenalised;
  if (system.variance.kind == InformationKind::kCurvature && isMatched) return inverse;
  const auto make = [&] {
    Matrix meat =
        withVariance(job, [&](const auto& variance) { return denseOf(job, system, variance); });
    if (system.hierarchy) prior(job)->addTo(job, system.hierarchy->dispersion / factor, meat);
    return sandwich(job, inverse, meat.view());
  };
  return denseCovariance_.get(make).view();
}

Prepared prepare(const Job& job, const System& system) {
  return std::make_shared<const PreparedSystem>(checkedSystem(job, system));
}

Solution solve(const Job& job, const SolveRequest& request) {
  const PreparedSystem& prepared = *request.system;
  const MatrixView functions = request.functions;
  require(functions.columns == prepared.scoreCount() + prepared.coefficientCount(),
          "a function has the wrong length");
  require(request.tolerance > 0 && request.tolerance < 1, "the tolerance is out of range");
  Solution result{Matrix(functions.rows, functions.columns), {}};
  Conditioning conditioning;
  for (std::size_t row = 0; row < functions.rows && result.stop == Stop::kConverged; ++row) {
    Buffer<double> vector(functions.row(row), functions.row(row + 1));
    result.stop =
        prepared.isDirect(request.dense)
            ? prepared.solveDirectly(job, vector.data())
            : solveWhole(job, prepared.solvable(job), conditioning, request.tolerance, vector);
    std::copy(vector.begin(), vector.end(), result.solutions.row(row));
  }
  result.covariance = gradientCovariance(job, prepared, result.solutions.view());
  if (const PriorMatrix* prior = prepared.prior(job)) {
    Matrix pulls(functions.rows, functions.columns);
    for (std::size_t k = 0; k < pulls.rows; ++k)
      prior->addProduct(job, result.solutions.row(k), pulls.row(k));
    addProduct(job, result.covariance.block(), prior->hierarchy.dispersion, result.solutions.view(),
               transposed(pulls.view()));
  }
  return result;
}

Covariance covariance(const Job& job, const CovarianceRequest& request) {
  const PreparedSystem& prepared = *request.system;
  const System& system = prepared.system;
  require(isIncreasingBelow(request.nodes, prepared.scoreCount()),
          "nodes is out of order or range");
  if (const auto& given = system.blockInverse)
    return {blockCovariance(job, system, *given, request.nodes)};
  if (!prepared.denseInverse(job).dependent.empty()) return {{}, Stop::kSingular};
  const MatrixView unscaled = prepared.denseCovariance(job);
  Matrix matrix(unscaled.rows, unscaled.columns);
  mapped(matrix) = system.variance.factor * mapped(unscaled);
  return {std::move(matrix)};
}

}  // namespace care
