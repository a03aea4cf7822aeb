#include "fixture.h"

#include <set>

#include "check.h"

namespace care::test {
namespace {

Numbers numbersOf(const Vector& column) { return {column.data(), column.size()}; }

Numbers numbersOf(const std::vector<Index>& column) { return {column.data(), column.size()}; }

Table randomTable(const Recipe& recipe) {
  Random random(1);
  const std::size_t compared = recipe.items - 1;
  const Vector skill = random.vector(compared);
  Table table;
  table.itemCount = recipe.items;
  table.clusterCount = recipe.rich ? 40 : 0;
  table.contextCount = recipe.rich ? 2 : 0;
  while (table.a.size() < recipe.rows) {
    const Index a = random.below(compared);
    const Index b = recipe.reach > 0 ? a + random.below(recipe.reach + 1) : random.below(compared);
    if (a == b || b >= compared) continue;
    table.a.push_back(a);
    table.b.push_back(b);
    const bool won = random.uniform() < chance(skill[a] - skill[b]);
    table.outcome.push_back(random.below(10) == 0 ? 0.5 : static_cast<double>(won));
    if (!recipe.rich) continue;
    table.count.push_back(1 + random.below(3));
    table.weight.push_back(0.5 * (1 + random.below(3)));
    table.cluster.push_back(random.below(std::max(a, b) + 1 == compared ? 2 : table.clusterCount));
    table.context.push_back(random.below(2));
    table.context.push_back(random.below(3) - 1.0);
  }
  return table;
}

void addSquare(Matrix& matrix, const Vector& x, const std::vector<std::size_t>& used,
               double scale) {
  for (const std::size_t i : used) {
    for (const std::size_t j : used) matrix.row(i)[j] += scale * x[i] * x[j];
  }
}

void addRowSquare(Matrix& matrix, const Table& table, std::size_t row, double scale, Vector& zero) {
  std::vector<std::size_t> used{table.a[row], table.b[row]};
  for (std::size_t k = table.itemCount; k < matrix.rows; ++k) used.push_back(k);
  table.spread(row, 1, zero);
  addSquare(matrix, zero, used, scale);
  table.spread(row, -1, zero);
}

// Adds the squares of the clusters' sums, and returns how many clusters each item is seen in.
std::vector<std::size_t> addClusterSquares(Matrix& matrix, const Table& table,
                                           const Vector& place) {
  std::vector<std::size_t> seenIn(matrix.rows);
  for (Index cluster = 0; cluster < table.clusterCount; ++cluster) {
    const Table own = table.filter([&](std::size_t row) { return table.cluster[row] == cluster; });
    std::set<std::size_t> used(own.a.begin(), own.a.end());
    used.insert(own.b.begin(), own.b.end());
    for (std::size_t k = table.itemCount; k < matrix.rows; ++k) used.insert(k);
    for (const std::size_t item : used) ++seenIn[item];
    addSquare(matrix, plainGradient(own, place), {used.begin(), used.end()}, 1);
  }
  return seenIn;
}

Problem largeProblem(const Recipe& recipe) {
  Problem problem(recipe);
  CHECK(problem.data.size() > kParallelWork);
  return problem;
}

}  // namespace

Vector Random::vector(std::size_t count, double size) {
  Vector values(count);
  for (double& value : values) value = size * (2 * uniform() - 1);
  return values;
}

Matrix Random::matrix(std::size_t rows, std::size_t columns) {
  Matrix result(rows, columns);
  for (double& value : result.values) value = 2 * uniform() - 1;
  return result;
}

Rows Table::rows() const {
  return {itemCount,          clusterCount,       contextCount,     numbersOf(a),
          numbersOf(b),       numbersOf(outcome), numbersOf(count), numbersOf(weight),
          numbersOf(cluster), numbersOf(context)};
}

void Table::append(const Table& other, std::size_t row) {
  const auto copy = [&](auto column, std::size_t width) {
    for (std::size_t k = 0; k < width && !(other.*column).empty(); ++k) {
      const auto value = (other.*column)[row * width + k];
      (this->*column).push_back(value);
    }
  };
  for (const auto column : {&Table::a, &Table::b, &Table::cluster}) copy(column, 1);
  for (const auto column : {&Table::outcome, &Table::count, &Table::weight}) copy(column, 1);
  copy(&Table::context, contextCount);
}

double Table::along(std::size_t row, const Vector& x) const {
  double sum = x[a[row]] - x[b[row]];
  for (std::size_t k = 0; k < contextCount; ++k)
    sum += context[row * contextCount + k] * x[itemCount + k];
  return sum;
}

void Table::spread(std::size_t row, double scale, Vector& y) const {
  y[a[row]] += scale;
  y[b[row]] -= scale;
  for (std::size_t k = 0; k < contextCount; ++k)
    y[itemCount + k] += scale * context[row * contextCount + k];
}

GraphData foldTable(const Job& job, const Table& table) {
  Snapshot snapshot = takeSnapshot(job, table.rows());
  CHECK(!snapshot.invalidRow);
  return fold(job, std::move(snapshot.rows));
}

Problem::Problem(const Recipe& recipe)
    : table(randomTable(recipe)),
      data(foldTable(Job(1), table)),
      covariates(Random(2).matrix(recipe.items, 3)),
      place(Random(3).vector(recipe.items + table.contextCount)) {}

const Problem& plainProblem() {
  static const Problem problem = largeProblem({400, 40'000});
  return problem;
}

const Problem& richProblem() {
  static const Problem problem = largeProblem({270, 31'000, true});
  return problem;
}

const Problem& bandedProblem() {
  static const Problem problem = largeProblem({3000, 50'000, false, 16});
  return problem;
}

std::vector<Index> firstItems(std::size_t count, Index step) {
  std::vector<Index> items;
  for (Index k = 0; k < count; ++k) items.push_back(k * step);
  return items;
}

double chance(double margin) { return 1 / (1 + std::exp(-margin)); }

double plainLoss(const Table& table, const Vector& place) {
  double loss = 0;
  for (std::size_t row = 0; row < table.a.size(); ++row) {
    const double t = table.along(row, place);
    loss += table.weightOf(row) * table.countOf(row) *
            (std::log1p(std::exp(t)) - table.outcome[row] * t);
  }
  return loss;
}

Vector plainGradient(const Table& table, const Vector& place) {
  Vector gradient(place.size());
  for (std::size_t row = 0; row < table.a.size(); ++row) {
    const double residual = chance(table.along(row, place)) - table.outcome[row];
    table.spread(row, table.weightOf(row) * table.countOf(row) * residual, gradient);
  }
  return gradient;
}

Matrix plainInformation(const Table& table, const Vector& place, const Information& form) {
  Matrix matrix(place.size(), place.size());
  const bool clustered = form.kind == InformationKind::kClustered;
  const auto seenIn =
      clustered ? addClusterSquares(matrix, table, place) : std::vector<std::size_t>();
  Vector zero(place.size());
  for (std::size_t row = 0; row < table.a.size(); ++row) {
    if (clustered && std::min(seenIn[table.a[row]], seenIn[table.b[row]]) >= form.minClusters)
      continue;
    const double p = chance(table.along(row, place)), w = table.weightOf(row),
                 y = table.outcome[row];
    const double each = form.kind == InformationKind::kObserved ? (p - y) * (p - y) : p * (1 - p);
    const double weight = form.kind == InformationKind::kCurvature ? w : w * w;
    addRowSquare(matrix, table, row, weight * table.countOf(row) * each, zero);
  }
  for (double& value : matrix.values) value *= form.factor;
  return matrix;
}

Matrix plainProduct(const Matrix& left, const Matrix& right) {
  Matrix product(left.rows, right.columns);
  for (std::size_t i = 0; i < left.rows; ++i) {
    for (std::size_t k = 0; k < left.columns; ++k) {
      const double scale = left.row(i)[k], *from = right.row(k);
      double* to = product.row(i);
      for (std::size_t j = 0; scale != 0 && j < right.columns; ++j) to[j] += scale * from[j];
    }
  }
  return product;
}

Matrix plainTranspose(const Matrix& matrix) {
  Matrix result(matrix.columns, matrix.rows);
  for (std::size_t i = 0; i < matrix.rows; ++i) {
    for (std::size_t j = 0; j < matrix.columns; ++j) result.row(j)[i] = matrix.row(i)[j];
  }
  return result;
}

Matrix plainDesign(const std::vector<Index>& free, const Matrix& covariates, std::size_t q) {
  const std::size_t n = covariates.rows, d = covariates.columns, f = free.size();
  Matrix design(n + q, f + d + q);
  for (std::size_t k = 0; k < f; ++k) design.row(free[k])[k] = 1;
  for (std::size_t i = 0; i < n; ++i) std::copy_n(covariates.row(i), d, design.row(i) + f);
  for (std::size_t k = 0; k < q; ++k) design.row(n + k)[f + d + k] = 1;
  return design;
}

System systemOf(const Problem& problem, MatrixView covariates, Span<Index> free,
                const Penalty& penalty) {
  static const std::vector<std::int32_t> anchored(10'000, -1);
  return {problem.graph(),
          problem.point(),
          covariates,
          free,
          penalty,
          {},
          {anchored.data(), problem.items()},
          {}};
}

BootstrapRequest drawsOf(const System& system, InformationKind kind, std::size_t draws) {
  const MatrixView none{nullptr, system.graph.itemCount, 0, 0};
  BootstrapRequest request{{prepare(Job(kThreads), system), false, none, none},
                           Information{kind, 1.25, 5},
                           {},
                           draws,
                           11};
  request.statistic.kind = StatisticKind::kDraws;
  return request;
}

Buffer<double> bootstrapBothWays(const BootstrapRequest& request) {
  auto [serial, parallel] = serialAndParallel([&](Job& job) { return bootstrap(job, request); });
  CHECK(serial.stop == Stop::kConverged);
  CHECK(sameBits(serial.values, parallel.values));
  return std::move(serial.values);
}

}  // namespace care::test
