// Free scores, with the approximate Firth term that InformationMatrix gives.
#include "core/model/schur.h"
#include "core/optimise/newton.h"

namespace care {

ScoreFit fitFirth(const Job& job, const FirthRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  checkPoint(graph, request.start);
  const std::size_t n = graph.itemCount;
  const Buffer<Index> everyNode = sequence(n);
  Buffer<double> unknowns = request.start.scores.copy();
  unknowns.insert(unknowns.end(), request.start.gamma.begin(), request.start.gamma.end());
  const auto pointOf = [&](Span<double> values) {
    return Point{{values.data(), n}, {values.data() + n, graph.contextCount}};
  };

  InformationMatrix hessian(graph);
  Projection projection;
  std::optional<BorderedMatrix> whole;
  std::optional<SchurComplement> schur;
  const auto linearise = [&] {
    hessian.moveTo(job, pointOf(unknowns), RecordWeight::kFirth);
    projection = hessian.project(job, {nullptr, n, 0, 0}, std::move(projection));
    whole.emplace(job, hessian, projection, Penalty{});
    schur.emplace(job, *whole, everyNode, kLeastDamping);
    return Linearisation{hessian.evaluation().loss, hessian.evaluation().gradient, *schur};
  };
  const SolverSummary summary = minimise(job, graph, request.options, unknowns, pointOf, linearise);
  return {pointOf(unknowns).scores.copy(), pointOf(unknowns).gamma.copy(), summary};
}

}  // namespace care
