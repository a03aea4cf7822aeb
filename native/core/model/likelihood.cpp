#include "core/model/likelihood.h"

#include <cmath>

#include "core/linalg/eigen.h"
#include "core/linalg/product.h"
#include "core/model/clusters.h"

namespace care {

void checkPoint(const Graph& graph, const Point& point) {
  require(point.scores.size() == graph.itemCount && point.gamma.size() == graph.contextCount,
          "scores or gamma has the wrong length");
  require(point.variances.empty() || point.variances.size() == graph.itemCount,
          "variances has the wrong length");
}

Evaluation evaluate(const Job& job, const Graph& graph, const Point& point) {
  Evaluation evaluation = evaluatePairs(job, graph, point, RecordWeight::kCurvature, nullptr);
  addRankings(job, graph, point, RecordWeight::kCurvature, {}, evaluation);
  return evaluation;
}

double largestMove(const Job& job, const Graph& graph, const Point& step) {
  return std::max(largestMargin(job, graph, step), largestRange(job, graph.rankings, step.scores));
}

InformationMatrix::InformationMatrix(const Graph& graph)
    : graph_(graph), pairs_(graph), rankings_(graph) {
  if (!graph.rankings.empty()) hessianTerms_.push_back(&rankings_);
  terms_.assign(hessianTerms_.begin(), hessianTerms_.end());
}

InformationMatrix::InformationMatrix(const Job& job, const Graph& graph, const Point& point,
                                     const Information& information)
    : InformationMatrix(graph) {
  factor_ = information.factor;
  checkPoint(graph, point);
  require(factor_ >= 0 && std::isfinite(factor_), "the factor is out of range");
  if (information.kind == InformationKind::kClustered) {
    residuals_ = clusterTerms(job, graph, point, information.minClusters, evaluation_);
    terms_.clear();
  } else {
    const auto kind = static_cast<RecordWeight>(information.kind);
    evaluation_ = pairs_.update(job, point, kind);
    if (kind == RecordWeight::kObserved && !graph.rankings.empty()) {
      residuals_.push_back(observedRankings(job, graph, point, evaluation_));
      terms_ = {&pairs_};
    } else {
      rankings_.update(job, point, kind, evaluation_);
    }
  }
  for (const auto& term : residuals_) terms_.push_back(term.get());
  mapped(evaluation_.diagonal) *= factor_;
}

void InformationMatrix::moveWithFirthTo(const Job& job, const Point& point) {
  moveTo(job, point);
  Buffer<double> resistance = std::move(evaluation_.diagonal);
  for (double& value : resistance) value = value > 0 ? 1 / value : 0;
  evaluation_ = pairs_.updateWithFirth(job, point, resistance);
  rankings_.update(job, point, RecordWeight::kFirth, evaluation_, resistance);
}

void InformationMatrix::project(const Job& job, MatrixView directions, Projection& into) const {
  const std::size_t d = directions.columns, q = graph_.contextCount, b = d + q;
  into.border.reset(graph_.itemCount, b);
  into.corner.reset(b, b);
  if (b == 0) return;
  const Block<double> corner = into.corner.block();
  for (const Term* term : terms_) {
    term->addBorder(job, directions, into.border.block(), corner.part(d, d, q, q));
  }
  care::addProduct(job, corner.part(0, 0, d, b), 1, transposed(directions), into.border.view());
  mapped(corner).triangularView<Eigen::StrictlyLower>() = mapped(corner).transpose();
  if (factor_ == 1) return;
  mapped(into.border) *= factor_;
  mapped(corner) *= factor_;
}

Matrix InformationMatrix::dense(const Job& job, Span<Index> nodes, MatrixView covariates) const {
  Projection projection;
  project(job, covariates, projection);
  const std::size_t f = nodes.size(), b = projection.corner.rows;
  Matrix matrix(f + b, f + b);
  const auto part = [&](auto... where) { return mapped(matrix.block().part(where...)); };
  const Buffer<Index> slotOf = slotsOf(nodes, graph_.itemCount);
  for (const Term* term : terms_) term->addOffDiagonal(job, slotOf, matrix.block());
  if (factor_ != 1) mapped(matrix) *= factor_;
  for (std::size_t k = 0; k < f; ++k) matrix.row(k)[k] = evaluation_.diagonal[nodes[k]];
  const Matrix border = selectRows(projection.border.view(), nodes);
  part(0U, f, f, b) = mapped(border);
  part(f, 0U, b, f) = mapped(border).transpose();
  part(f, f, b, b) = mapped(projection.corner);
  return matrix;
}

Assembly assemble(const Job& job, const AssembleRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  require(request.directions.rows == graph.itemCount, "directions needs a row for each node");
  const InformationMatrix matrix(job, graph, request.point, request.information);
  const auto& [loss, gradient, diagonal] = matrix.evaluation();
  Assembly result{loss, gradient, totalsOf(job, graph).tieVariance, diagonal, {}};
  matrix.project(job, request.directions, result.projection);
  return result;
}

Totals totalsOf(const Job& job, const Graph& graph) {
  PerTile<Totals> parts{};
  forEachTile(job, graph.tiles, [&](std::size_t begin, std::size_t end, std::size_t tile) {
    Totals part;
    for (std::size_t record = begin; record < end; ++record) {
      const Counts counts = graph.counts(record);
      const double w = graph.weightOf(record);
      part.weight += w * counts.total;
      part.squaredWeight += w * w * counts.total;
      part.tieVariance += w * w * (counts.wins - counts.squares);
    }
    parts[tile] = part;
  });
  Totals totals;
  for (const Totals& part : parts) {
    totals.weight += part.weight;
    totals.squaredWeight += part.squaredWeight;
    totals.tieVariance += part.tieVariance;
  }
  const Rankings& rankings = graph.rankings;
  for (std::size_t ranking = 0; ranking < rankings.size(); ++ranking) {
    job.checkCancelledAt(ranking);
    const double w = rankings.weightOf(ranking);
    totals.weight += w * rankings.count[ranking];
    totals.squaredWeight += w * w * rankings.count[ranking];
    totals.tieVariance += w * w * rankings.count[ranking] * tieVarianceOf(rankings, ranking);
  }
  return totals;
}

double residualScale(const Job& job, const Graph& graph) {
  if (!graph.isWeighted()) return 1;
  const Totals totals = totalsOf(job, graph);
  return totals.squaredWeight > 0 ? std::sqrt(totals.weight / totals.squaredWeight) : 1;
}

}  // namespace care
