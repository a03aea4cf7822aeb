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
  checkPoint(graph, point);
  require(information.factor >= 0 && std::isfinite(information.factor),
          "the factor is out of range");
  if (information.kind == InformationKind::kClustered) {
    residuals_ = clusterTerms(job, graph, point, information.minClusters, evaluation_);
    terms_.clear();
  } else {
    moveTo(job, point, static_cast<RecordWeight>(information.kind));
  }
  for (const auto& term : residuals_) terms_.push_back(term.get());
}

void InformationMatrix::moveTo(const Job& job, const Point& point, RecordWeight kind) {
  Buffer<double> resistance;
  pairs_.weights.resize(graph_.size());
  if (kind == RecordWeight::kFirth) {
    moveTo(job, point);
    resistance = std::move(evaluation_.diagonal);
    for (double& value : resistance) value = value > 0 ? 1 / value : 0;
    findPseudoCounts(job, graph_, resistance, pairs_.weights.data());
  }
  evaluation_ = evaluatePairs(job, graph_, point, kind, pairs_.weights.data());
  if (kind == RecordWeight::kObserved && !graph_.rankings.empty()) {
    residuals_.push_back(observedRankings(job, graph_, point, evaluation_));
    terms_ = {&pairs_};
  } else {
    addRankings(job, graph_, point, kind, entriesOf(graph_, rankings_), evaluation_, resistance);
  }
}

Projection InformationMatrix::project(const Job& job, MatrixView directions,
                                      Projection spent) const {
  Projection into = std::move(spent);
  const std::size_t d = directions.columns, q = graph_.contextCount, b = d + q;
  into.border.reset(graph_.itemCount, b);
  into.corner.reset(b, b);
  if (b == 0) return into;
  const Block<double> corner = into.corner.block();
  for (const Term* term : terms_) {
    term->addBorder(job, directions, into.border.block(), corner.part(d, d, q, q));
  }
  care::addProduct(job, corner.part(0, 0, d, b), 1, transposed(directions), into.border.view());
  mapped(corner).triangularView<Eigen::StrictlyLower>() = mapped(corner).transpose();
  return into;
}

Matrix InformationMatrix::dense(const Job& job, Span<Index> nodes, MatrixView covariates) const {
  const Projection projection = project(job, covariates);
  const std::size_t f = nodes.size(), b = projection.corner.rows;
  Matrix matrix(f + b, f + b);
  const auto part = [&](auto... where) { return mapped(matrix.block().part(where...)); };
  const Buffer<Index> slotOf = slotsOf(nodes, graph_.itemCount);
  for (const Term* term : terms_) term->addOffDiagonal(job, slotOf, matrix.block());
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
  Assembly result{loss, gradient, diagonal, matrix.project(job, request.directions)};
  mapped(result.diagonal) *= request.information.factor;
  mapped(result.projection.border) *= request.information.factor;
  mapped(result.projection.corner) *= request.information.factor;
  return result;
}

double residualScale(const Job& job, const Graph& graph) {
  if (!graph.isWeighted()) return 1;
  double weight = 0, squaredWeight = 0;
  const auto add = [&](std::size_t at, double w, double count) {
    job.checkCancelledAt(at);
    weight += w * count;
    squaredWeight += w * w * count;
  };
  const Rankings& rankings = graph.rankings;
  for (std::size_t k = 0; k < graph.size(); ++k) add(k, graph.weightOf(k), graph.total[k]);
  for (std::size_t k = 0; k < rankings.size(); ++k) add(k, rankings.weightOf(k), rankings.count[k]);
  return squaredWeight > 0 ? std::sqrt(weight / squaredWeight) : 1;
}

}  // namespace care
