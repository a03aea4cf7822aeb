#include "core/model/form.h"

#include <cmath>
#include <numeric>

namespace care {
namespace {

// Builds sparse columns as sums of records' design rows.
class ColumnBuilder {
 public:
  ColumnBuilder(const Graph& graph, SparseColumns& columns)
      : graph_(graph), columns_(columns), placeOf_(graph.itemCount + graph.contextCount, kNone) {}

  void addRecord(std::size_t record, double scale) {
    add(graph_.first[record], scale);
    add(graph_.second[record], -scale);
    for (std::size_t k = 0; k < graph_.contextCount; ++k) {
      add(static_cast<Index>(graph_.itemCount + k), scale * graph_.contextOf(record)[k]);
    }
  }

  void finishColumn() {
    for (std::size_t k = columns_.offsets.back(); k < columns_.index.size(); ++k) {
      placeOf_[columns_.index[k]] = kNone;
    }
    columns_.offsets.push_back(columns_.index.size());
  }

 private:
  void add(Index index, double value) {
    const std::size_t start = columns_.offsets.back();
    if (placeOf_[index] == kNone) {
      placeOf_[index] = static_cast<Index>(columns_.index.size() - start);
      columns_.index.push_back(index);
      columns_.value.push_back(0);
    }
    columns_.value[start + placeOf_[index]] += value;
  }

  const Graph& graph_;
  SparseColumns& columns_;
  Buffer<Index> placeOf_;
};

void addClusters(const Job& job, const Graph& graph, Span<double> residuals,
                 ColumnBuilder& builder) {
  Buffer<Index> ends(graph.clusterCount, 0), byCluster(graph.size());
  for (const Index cluster : graph.cluster) ++ends[cluster];
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), Index{0});
  for (Index record = 0; record < graph.size(); ++record) {
    job.checkCancelledAt(record);
    byCluster[ends[graph.cluster[record]]++] = record;
  }
  std::size_t at = 0;
  for (const Index end : ends) {
    for (; at < end; ++at) {
      job.checkCancelledAt(at);
      builder.addRecord(byCluster[at], residuals[byCluster[at]]);
    }
    builder.finishColumn();
  }
}

FormTerms clusteredTerms(const Job& job, const Graph& graph, const Form& form) {
  require(graph.clusterCount > 0, "the graph has no clusters");
  Buffer<double> perRecord(graph.size());
  FormTerms terms{
      evaluate(job, graph, form.point, RecordWeight::kResidual, perRecord.data()), {}, {}};
  SparseColumns& columns = terms.columns;
  columns.index.reserve(graph.size() * 2);
  columns.value.reserve(graph.size() * 2);
  ColumnBuilder builder(graph, columns);
  addClusters(job, graph, perRecord, builder);

  Buffer<Index> clustersOf(graph.itemCount + graph.contextCount, 0);
  for (const Index index : columns.index) ++clustersOf[index];
  evaluate(job, graph, form.point, RecordWeight::kExpected, perRecord.data());
  for (std::size_t record = 0; record < graph.size(); ++record) {
    job.checkCancelledAt(record);
    if (std::min(clustersOf[graph.first[record]], clustersOf[graph.second[record]]) <
        form.minClusters) {
      builder.addRecord(record, std::sqrt(perRecord[record]));
      builder.finishColumn();
    }
  }

  Buffer<double>& diagonal = terms.evaluation.diagonal;
  std::fill(diagonal.begin(), diagonal.end(), 0.0);
  const double scale = std::sqrt(form.factor);
  for (std::size_t k = 0; k < columns.index.size(); ++k) {
    job.checkCancelledAt(k);
    const double value = columns.value[k] *= scale;
    if (columns.index[k] < graph.itemCount) diagonal[columns.index[k]] += value * value;
  }
  return terms;
}

}  // namespace

FormTerms termsOf(const Job& job, const Graph& graph, const Form& form) {
  checkPoint(graph, form.point);
  require(form.factor >= 0 && std::isfinite(form.factor), "the factor is out of range");
  if (form.kind == FormKind::kClustered) return clusteredTerms(job, graph, form);

  const RecordWeight kind = form.kind == FormKind::kCurvature  ? RecordWeight::kCurvature
                            : form.kind == FormKind::kExpected ? RecordWeight::kExpected
                                                               : RecordWeight::kObserved;
  FormTerms terms;
  terms.weights.resize(graph.size());
  terms.evaluation = evaluate(job, graph, form.point, kind, terms.weights.data());
  if (form.factor != 1) {
    for (double& weight : terms.weights) weight *= form.factor;
    for (double& sum : terms.evaluation.diagonal) sum *= form.factor;
  }
  return terms;
}

}  // namespace care
