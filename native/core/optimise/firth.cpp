// The approximate Firth term sees only a node's own games. Where a whole group wins or loses every
// game against the rest, it lets the gap grow for ever, and the gap's standard error faster still.
// The exact term would spread one tied game over the links between the two, so that is added here,
// and the fit made again for as long as any gap runs away. A ranking's links are its neighbours.
#include <cmath>

#include "core/model/penalty.h"
#include "core/optimise/newton.h"
#include "core/records/rankings.h"
#include "core/runtime/union_find.h"

namespace care {
namespace {

// A gap that runs away passes this margin well before the fit stops.
constexpr double kRunawayMargin = 6;
// Tying one link can show another to be loose, though seldom more than twice.
constexpr std::size_t kMaxRounds = 50;

bool holdsTogether(const Graph& graph, std::size_t record, const ScoreFit& fit) {
  const double margin = fit.scores[graph.first[record]] - fit.scores[graph.second[record]] +
                        dot(graph.contextOf(record), fit.gamma.data(), graph.contextCount);
  const double upsets = margin > 0 ? graph.total[record] - graph.wins[record] : graph.wins[record];
  return upsets > 0 || std::fabs(margin) < kRunawayMargin;
}

// The records between the pieces that the graph falls into without its runaway links, each with
// its share of one tied game.
std::vector<std::pair<Index, double>> looseLinks(const Job& job, const Graph& graph,
                                                 std::size_t joinsLeft, const ScoreFit& fit) {
  UnionFind pieces(graph.itemCount);
  // Most graphs hold together long before their last record.
  for (std::size_t record = 0; record < graph.size() && joinsLeft > 0; ++record) {
    job.checkCancelledAt(record);
    if (!holdsTogether(graph, record, fit)) continue;
    if (pieces.join(graph.first[record], graph.second[record])) --joinsLeft;
  }
  std::vector<std::pair<Index, double>> links;
  if (joinsLeft == 0) return links;

  Buffer<Index> sizes(graph.itemCount, 0);
  for (Index node = 0; node < graph.itemCount; ++node) ++sizes[pieces.find(node)];
  Buffer<double> games(graph.itemCount, 0.0);
  for (Index record = 0; record < graph.size(); ++record) {
    job.checkCancelledAt(record);
    const Index a = pieces.find(graph.first[record]), b = pieces.find(graph.second[record]);
    // The approximate term already holds a node that is a piece on its own.
    if (a == b || sizes[a] == 1 || sizes[b] == 1) continue;
    links.emplace_back(record, graph.total[record]);
    games[a] += graph.total[record];
    games[b] += graph.total[record];
  }
  for (auto& [record, ties] : links) {
    ties /=
        std::min(games[pieces.find(graph.first[record])], games[pieces.find(graph.second[record])]);
  }
  return links;
}

// The first `recordCount` records of `linked`, and a record for each link's ties.
GraphData withTies(const Job& job, const Graph& linked, std::size_t recordCount,
                   const std::vector<std::pair<Index, double>>& links) {
  Unfolded rows;
  rows.itemCount = linked.itemCount;
  rows.contextCount = linked.contextCount;
  const auto add = [&](std::size_t record, const Counts& counts) {
    job.checkCancelledAt(rows.a.size());
    rows.a.push_back(linked.first[record]);
    rows.b.push_back(linked.second[record]);
    rows.counts.push_back(counts);
    if (!linked.weight.empty()) rows.weight.push_back(linked.weight[record]);
    rows.context.insert(rows.context.end(), linked.contextOf(record), linked.contextOf(record + 1));
  };
  for (std::size_t record = 0; record < recordCount; ++record) add(record, linked.counts(record));
  for (const auto& [record, ties] : links) add(record, {ties, ties / 2, ties / 4});
  return fold(job, std::move(rows));
}

class FirthObjective final : public Objective {
 public:
  FirthObjective(const Job& job, const Graph& graph)
      : job_(job), graph_(graph), everyNode_(sequence(graph.itemCount)), hessian_(graph) {}

  Point pointOf(Span<double> unknowns) override {
    const std::size_t n = graph_.itemCount;
    return {{unknowns.data(), n}, {unknowns.data() + n, graph_.contextCount}};
  }

  Linearisation linearise(Span<double> unknowns) override {
    hessian_.moveWithFirthTo(job_, pointOf(unknowns));
    hessian_.project(job_, {nullptr, graph_.itemCount, 0, 0}, projection_);
    whole_.emplace(penalisedHessian(job_, hessian_, projection_, {}));
    schur_.emplace(job_, *whole_, everyNode_, kLeastDamping);
    return {hessian_.evaluation().loss, hessian_.evaluation().gradient, *schur_};
  }

 private:
  const Job& job_;
  const Graph& graph_;
  const Buffer<Index> everyNode_;
  InformationMatrix hessian_;
  Projection projection_;
  std::optional<BorderedMatrix> whole_;
  std::optional<SchurComplement> schur_;
};

ScoreFit fitOnce(const Job& job, const Graph& graph, const FirthRequest& request) {
  checkPoint(graph, request.start);
  Buffer<double> unknowns = request.start.scores.copy();
  unknowns.insert(unknowns.end(), request.start.gamma.begin(), request.start.gamma.end());
  FirthObjective objective(job, graph);
  const SolverSummary summary = minimise(job, graph, objective, request.options, unknowns);
  const Point point = objective.pointOf(unknowns);
  return {point.scores.copy(), point.gamma.copy(), summary};
}

}  // namespace

ScoreFit fitFirth(const Job& job, const FirthRequest& request) {
  Graph graph = checkedGraph(job, request.graph);
  std::optional<GraphData> linked, tied;
  for (std::size_t round = 1;; ++round) {
    ScoreFit fit = fitOnce(job, graph, request);
    if (fit.summary.stop == Stop::kNotFinite) return fit;
    if (!graph.rankings.empty()) linked = withLinks(job, graph);
    const Graph records = linked ? linked->view() : graph;
    const auto links = looseLinks(job, records, request.spanningLinks, fit);
    if (links.empty()) return fit;
    if (round == kMaxRounds) {
      fit.summary.stop = Stop::kIterationLimit;
      return fit;
    }
    tied = withTies(job, records, graph.size(), links);
    graph = tied->view();
    graph.rankings = request.graph.rankings;
  }
}

}  // namespace care
