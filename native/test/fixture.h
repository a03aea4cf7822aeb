// Seeded problems, and plain computations on their rows that share no code with the core.
#pragma once

#include <random>
#include <vector>

#include "core/api/inference.h"
#include "core/api/records.h"
#include "graph_view.h"

namespace care::test {

constexpr std::size_t kThreads = 4;

using Vector = std::vector<double>;

// The standard fixes this generator's output, but not that of its distributions.
class Random {
 public:
  explicit Random(std::uint32_t seed) : bits_(seed) {}

  double uniform() { return (static_cast<double>(bits_()) + 0.5) / 4294967296.0; }
  Index below(std::size_t count) { return static_cast<Index>(bits_() % count); }
  // Uniform between −size and size.
  Vector vector(std::size_t count, double size = 1);
  Matrix matrix(std::size_t rows, std::size_t columns);

 private:
  std::mt19937 bits_;
};

// Rows of comparisons. An empty column is absent.
struct Table {
  std::size_t itemCount = 0, clusterCount = 0, contextCount = 0;
  std::vector<Index> a, b, cluster;
  Vector outcome, count, weight, context;

  Rows rows() const;
  void append(const Table& other, std::size_t row);
  template <class Keep>
  Table filter(const Keep& keep) const {
    Table kept;
    kept.itemCount = itemCount;
    kept.clusterCount = clusterCount;
    kept.contextCount = contextCount;
    for (std::size_t row = 0; row < a.size(); ++row) {
      if (keep(row)) kept.append(*this, row);
    }
    return kept;
  }

  double countOf(std::size_t row) const { return count.empty() ? 1 : count[row]; }
  double weightOf(std::size_t row) const { return weight.empty() ? 1 : weight[row]; }
  // The row's design vector times x, and y += scale times that vector; both are over (θ, γ).
  double along(std::size_t row, const Vector& x) const;
  void spread(std::size_t row, double scale, Vector& y) const;
};

struct Recipe {
  std::size_t items, rows;
  // With counts, weights, clusters and two context columns.
  bool rich = false;
  // If not 0, opponents are at most this far apart, which conditions the graph badly.
  std::size_t reach = 0;
};

GraphData foldTable(const Job& job, const Table& table);

// The last item is never compared, and the one before it meets others in two clusters only.
struct Problem {
  Table table;
  GraphData data;
  Matrix covariates;
  // Any point (θ, γ).
  Vector place;

  explicit Problem(const Recipe& recipe);

  Graph graph() const { return viewOf(data); }
  std::size_t items() const { return table.itemCount; }
  Point point() const {
    return {{place.data(), items()}, {place.data() + items(), table.contextCount}};
  }
};

// Each has enough records for the core to use several threads.
const Problem& plainProblem();
const Problem& richProblem();
const Problem& bandedProblem();

std::vector<Index> firstItems(std::size_t count, Index step = 1);
double chance(double margin);
double plainLoss(const Table& table, const Vector& place);
Vector plainGradient(const Table& table, const Vector& place);
// V as a dense matrix over (θ, γ).
Matrix plainInformation(const Table& table, const Vector& place, const Information& form);
Matrix plainProduct(const Matrix& left, const Matrix& right);
Matrix plainTranspose(const Matrix& matrix);
// W, which maps (α on `free`, β, γ) to (θ, γ).
Matrix plainDesign(const std::vector<Index>& free, const Matrix& covariates, std::size_t q);

// With nothing floating, and the curvature as the gradient's variance.
System systemOf(const Problem& problem, MatrixView covariates, Span<Index> free,
                const Penalty& penalty);
// Raw draws of y itself, by conjugate gradients.
BootstrapRequest drawsOf(const System& system, InformationKind kind, std::size_t draws);
// Checks that one thread and several agree.
Buffer<double> bootstrapBothWays(const BootstrapRequest& request);

// Runs `compute` on one thread and on several, and returns both results.
template <class Compute>
auto serialAndParallel(const Compute& compute) {
  Job serial(1), parallel(kThreads);
  return std::pair(compute(serial), compute(parallel));
}

}  // namespace care::test
