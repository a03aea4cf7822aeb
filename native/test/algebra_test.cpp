#include "check.h"
#include "core/linalg/product.h"
#include "core/model/likelihood.h"
#include "fixture.h"

namespace care::test {
namespace {

void checkAssembly(const Problem& problem, const Information& form, std::size_t directionCount) {
  const Table& table = problem.table;
  const std::size_t n = problem.items();
  const Matrix directions = Random(1).matrix(n, directionCount);
  const std::vector<Index> subset{200, 0, static_cast<Index>(n - 1), 17, static_cast<Index>(n - 2),
                                  16};
  const AssembleRequest request{problem.graph(), problem.point(), form, directions.view()};
  const auto [found, parallel] =
      serialAndParallel([&](Job& job) { return assemble(job, request); });
  CHECK(found.loss == parallel.loss);
  CHECK(sameBits(found.gradient, parallel.gradient));
  CHECK(sameBits(found.diagonal, parallel.diagonal));
  for (const auto part : {&Projection::border, &Projection::corner}) {
    CHECK(sameBits((found.projection.*part).values, (parallel.projection.*part).values));
  }

  const Matrix whole = plainInformation(table, problem.place, form);
  const Matrix basis = plainDesign({}, directions, table.contextCount),
               border = plainProduct(whole, basis);
  const Vector gradient = plainGradient(table, problem.place);
  Vector diagonal;
  for (std::size_t item = 0; item < n; ++item) diagonal.push_back(whole.row(item)[item]);
  const Graph graph = checkedGraph(Job(1), problem.graph());
  Matrix dense = InformationMatrix(Job(1), graph, problem.point(), form)
                     .dense(Job(1), subset, directions.view());
  for (double& value : dense.values) value *= form.factor;
  const Matrix design = plainDesign(subset, directions, table.contextCount);
  CHECK(allNear(dense.values,
                plainProduct(plainTranspose(design), plainProduct(whole, design)).values, 1e-9));
  CHECK(near(found.loss, plainLoss(table, problem.place), 1e-11));
  CHECK(allNear(found.gradient, gradient, 1e-10));
  CHECK(allNear(found.diagonal, diagonal, 1e-10));
  CHECK(allNear(found.projection.border.values, Span<double>(border.row(0), n * border.columns),
                1e-9));
  CHECK(allNear(found.projection.corner.values, plainProduct(plainTranspose(basis), border).values,
                1e-9));
}

TEST_CASE("assembly matches the dense matrix") {
  const Problem &plain = plainProblem(), &rich = richProblem();
  for (const std::size_t directions : {0, 10, 21}) {
    checkAssembly(plain, {InformationKind::kCurvature, 1, 0}, directions);
  }
  for (const InformationKind kind : {InformationKind::kCurvature, InformationKind::kExpected,
                                     InformationKind::kObserved, InformationKind::kClustered}) {
    checkAssembly(rich, {kind, 1.25, 5}, 5);
  }
}

// H·y, row by row, for y over all the nodes and then the coefficients.
Vector plainHessianTimes(const Problem& problem, const System& system, const double* y) {
  const Table& table = problem.table;
  const std::size_t n = problem.items(), d = system.covariates.columns;
  Vector move(problem.place.size()), pull(move.size()), result(n + d);
  for (const Index node : system.free) move[node] = y[node];
  for (std::size_t at = 0; at < n * d; ++at)
    move[at / d] += system.covariates.data[at] * y[n + at % d];
  std::copy_n(y + n + d, table.contextCount, move.data() + n);
  for (std::size_t row = 0; row < table.a.size(); ++row) {
    const double p = chance(table.along(row, problem.place));
    table.spread(
        row, table.weightOf(row) * table.countOf(row) * p * (1 - p) * table.along(row, move), pull);
  }
  for (const Index node : system.free)
    result[node] = pull[node] + system.penalty.precision * y[node];
  for (std::size_t at = 0; at < n * d; ++at)
    result[n + at % d] += system.covariates.data[at] * pull[at / d];
  for (std::size_t k = 0; k < d; ++k) result[n + k] += system.penalty.ridge[k] * y[n + k];
  result.insert(result.end(), pull.data() + n, pull.data() + pull.size());
  return result;
}

void checkSolves(const Problem& problem, const System& system) {
  // Right-hand sides of the form H·y, which a singular H can meet too.
  const std::size_t size = problem.place.size() + system.covariates.columns;
  Matrix sides = Random(2).matrix(2, size);
  for (std::size_t k = 0; k < sides.rows; ++k) {
    std::copy_n(plainHessianTimes(problem, system, sides.row(k)).begin(), size, sides.row(k));
  }
  const auto [serial, parallel] = serialAndParallel([&](Job& job) {
    return solve(job, {prepare(job, system), false, sides.view()});
  });
  CHECK(serial.stop == Stop::kConverged);
  CHECK(sameBits(serial.solutions.values, parallel.solutions.values));
  CHECK(sameBits(serial.covariance.values, parallel.covariance.values));
  for (std::size_t k = 0; k < sides.rows; ++k) {
    CHECK(allNear(plainHessianTimes(problem, system, serial.solutions.row(k)),
                  Span<double>(sides.row(k), size), 1e-5));
  }
}

TEST_CASE("solve meets its right-hand sides") {
  const Vector ridge{0.01, 3, 0};
  for (const Problem* problem : {&richProblem(), &bandedProblem()}) {
    const std::size_t n = problem->items();
    checkSolves(*problem, systemOf(*problem, Matrix(n, 0).view(), firstItems(n - 1), {}));
    checkSolves(*problem, systemOf(*problem, problem->covariates.view(), firstItems(n / 3, 3),
                                   {0.01, ridge}));
  }
}

TEST_CASE("multiply matches loops") {
  using Sizes = std::array<std::size_t, 3>;
  for (const auto& [rows, inner, columns] :
       {Sizes{1, 1, 1}, {7, 0, 3}, {5, 20'000, 4}, {2500, 3, 9}, {300, 70, 290}}) {
    const Matrix left = Random(3).matrix(rows, inner), right = Random(4).matrix(inner, columns);
    const Matrix expected = plainProduct(left, right);
    const Matrix leftTurned = plainTranspose(left), rightTurned = plainTranspose(right);
    for (const Factor& x : {Factor(left.view()), transposed(leftTurned.view())}) {
      for (const Factor& y : {Factor(right.view()), transposed(rightTurned.view())}) {
        const auto [serial, parallel] =
            serialAndParallel([&](Job& job) { return multiply(job, x, y); });
        CHECK(allNear(serial.values, expected.values, 1e-11));
        CHECK(sameBits(serial.values, parallel.values));
      }
    }
  }
}

TEST_CASE("invert gives the inverse and names dependent columns") {
  for (const std::size_t n : {3, 33, 270}) {
    Matrix factor = Random(5).matrix(n, n + 20);
    const std::size_t copy = n * 2 / 3;
    for (std::size_t k = 0; k < factor.columns; ++k)
      factor.row(copy)[k] = factor.row(0)[k] - factor.row(1)[k];
    const Matrix matrix = plainProduct(factor, plainTranspose(factor));
    const auto [serial, parallel] =
        serialAndParallel([&](Job& job) { return invert(job, matrix.view()); });
    CHECK(sameBits(serial.inverse.values, parallel.inverse.values));
    CHECK(serial.dependent.size() == 1);
    CHECK(serial.dependent[0] == copy);
    Matrix expected(n, n);
    for (std::size_t k = 0; k < n; ++k) expected.row(k)[k] = k == copy ? 0 : 1;
    expected.row(0)[copy] = 1;
    expected.row(1)[copy] = -1;
    CHECK(allNear(plainProduct(serial.inverse, matrix).values, expected.values, 1e-9));
  }
}

}  // namespace
}  // namespace care::test
