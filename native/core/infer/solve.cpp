#include "core/infer/solve.h"

#include <cmath>

namespace care {

void checkSystem(const Graph& graph, const System& system) {
  checkPoint(graph, system.point);
  require(system.covariates.rows == graph.itemCount, "covariates needs a row for each item");
  require(isIncreasingBelow(system.free, graph.itemCount), "free is out of order or range");
  require(system.ridge >= 0 && std::isfinite(system.ridge), "the ridge is out of range");
}

Solution solve(const Job& job, const SolveRequest& request) {
  constexpr double kTolerance = 1e-8;
  const Graph graph = checkedGraph(job, request.graph);
  checkSystem(graph, request.system);
  const Span<Index> free = request.system.free;
  const std::size_t n = graph.itemCount, b = request.system.covariates.columns + graph.contextCount;
  const MatrixView sides = request.rightSides;
  require(sides.columns == free.size() + b, "a right-hand side has the wrong length");

  PreparedSystem system(job, graph, request.system);
  Conditioning conditioning;
  Solution result{Matrix(sides.rows, sides.columns)};
  Buffer<double> side(n + b, 0.0);
  const auto placeOf = [&](std::size_t k) {
    return k < free.size() ? free[k] : n + k - free.size();
  };
  for (std::size_t row = 0; row < sides.rows; ++row) {
    for (std::size_t k = 0; k < sides.columns; ++k) side[placeOf(k)] = sides.row(row)[k];
    const LinearSolve solved = solveWhole(job, system.reduced, conditioning, side, kTolerance);
    for (std::size_t k = 0; k < sides.columns; ++k) {
      result.solutions.row(row)[k] = solved.solution[placeOf(k)];
    }
    result.converged = result.converged && solved.converged;
  }
  return result;
}

}  // namespace care
