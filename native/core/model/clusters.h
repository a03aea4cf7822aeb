// The gradient's variance where rows of one cluster depend on each other (Liang and Zeger, 1986).
#pragma once

#include <cmath>
#include <numeric>

#include "core/model/plackett_luce.h"

namespace care {

// Σ column·column', over sparse columns in (θ, γ). γ_k has the index n + k.
class ColumnTerm final : public Term {
 public:
  explicit ColumnTerm(const Graph& graph)
      : graph_(graph), placeOf_(graph.itemCount + graph.contextCount, kNone) {
    index_.reserve(graph.size() * 2);
    value_.reserve(graph.size() * 2);
  }

  // Adds a multiple of a record's design row to the open column.
  void addRecord(std::size_t record, double scale) {
    add(graph_.first[record], scale);
    add(graph_.second[record], -scale);
    for (std::size_t k = 0; k < graph_.contextCount; ++k) {
      add(static_cast<Index>(graph_.itemCount + k), scale * graph_.contextOf(record)[k]);
    }
  }

  // The same for a ranking, given a value for each entry of all the rankings.
  void addRanking(std::size_t ranking, Span<double> values) {
    const Rankings& rankings = graph_.rankings;
    for (Index entry = rankings.offsets[ranking]; entry < rankings.offsets[ranking + 1]; ++entry) {
      add(rankings.items[entry], values[entry]);
    }
  }

  void finishColumn() {
    for (std::size_t k = offsets_.back(); k < index_.size(); ++k) placeOf_[index_[k]] = kNone;
    offsets_.push_back(index_.size());
  }

  // For each node, the sum of size(value) over its entries.
  template <class Size>
  Buffer<double> sumByNode(const Job& job, const Size& size) const {
    Buffer<double> sums(placeOf_.size(), 0.0);
    for (std::size_t k = 0; k < index_.size(); ++k) {
      job.checkCancelledAt(k);
      sums[index_[k]] += size(value_[k]);
    }
    sums.resize(graph_.itemCount);
    return sums;
  }

  void addBorder(const Job& job, MatrixView directions, Block<double> border,
                 Block<double> gram) const override {
    const std::size_t n = graph_.itemCount, d = directions.columns;
    Buffer<double> projection;
    forEachColumn(job, [&](std::size_t begin, std::size_t end) {
      projection.assign(border.columns, 0);
      for (std::size_t at = begin; at < end; ++at) {
        if (index_[at] < n) {
          addScaled(projection.data(), value_[at], directions.row(index_[at]), d);
        } else {
          projection[d + index_[at] - n] = value_[at];
        }
      }
      for (std::size_t at = begin; at < end; ++at) {
        if (index_[at] < n) {
          addScaled(border.row(index_[at]), value_[at], projection.data(), border.columns);
        } else {
          addScaled(gram.row(index_[at] - n), value_[at], projection.data() + d, gram.columns);
        }
      }
    });
  }

  void addOffDiagonal(const Job& job, Span<Index> slotOf, Block<double> matrix) const override {
    std::vector<std::pair<Index, double>> entries;
    forEachColumn(job, [&](std::size_t begin, std::size_t end) {
      entries.clear();
      for (std::size_t at = begin; at < end; ++at) {
        const Index slot = index_[at] < slotOf.size() ? slotOf[index_[at]] : kNone;
        if (slot != kNone) entries.emplace_back(slot, value_[at]);
      }
      for (const auto& [i, left] : entries) {
        for (const auto& [j, right] : entries) matrix.row(i)[j] += i == j ? 0 : left * right;
      }
    });
  }

  void prepareDraws(const Job& /*job*/, double factor) override {
    for (double& value : value_) value *= std::sqrt(factor);
  }

  // `rows` has room for the context's rows after the nodes'.
  void addDraw(const Job& job, NormalStream& stream, float* rows, double* context) const override {
    forEachColumn(job, [&](std::size_t begin, std::size_t end) {
      float multipliers[kLanes];
      kernels().normals(stream, 1, multipliers);
      const Index offsets[] = {0, static_cast<Index>(end - begin)};
      const SparseRun column{offsets, index_.data() + begin, value_.data() + begin, 1};
      kernels().sparseRows.addTransposed(column, multipliers, rows);
    });
    const float* contextRows = rows + graph_.itemCount * kLanes;
    for (std::size_t k = 0; k < graph_.contextCount * kLanes; ++k) context[k] += contextRows[k];
  }

 private:
  void add(Index index, double value) {
    const std::size_t start = offsets_.back();
    if (placeOf_[index] == kNone) {
      placeOf_[index] = static_cast<Index>(index_.size() - start);
      index_.push_back(index);
      value_.push_back(0);
    }
    value_[start + placeOf_[index]] += value;
  }

  template <class Body>
  void forEachColumn(const Job& job, const Body& body) const {
    for (std::size_t column = 0; column + 1 < offsets_.size(); ++column) {
      job.checkCancelled();
      body(offsets_[column], offsets_[column + 1]);
    }
  }

  const Graph& graph_;
  Buffer<std::size_t> offsets_{0};
  Buffer<Index> index_;
  Buffer<double> value_;
  // Where each index stands in the open column.
  Buffer<Index> placeOf_;
};

// `residuals` are by record, and `slopes` by entry. Rankings are numbered on from the records.
inline void addClusters(const Job& job, const Graph& graph, Span<double> residuals,
                        Span<double> slopes, ColumnTerm& term) {
  const Span<Index> ofRankings = graph.rankings.cluster;
  Buffer<Index> ends(graph.clusterCount, 0), byCluster(graph.size() + ofRankings.size());
  for (const Index cluster : graph.cluster) ++ends[cluster];
  for (const Index cluster : ofRankings) ++ends[cluster];
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), Index{0});
  for (Index record = 0; record < graph.size(); ++record) {
    job.checkCancelledAt(record);
    byCluster[ends[graph.cluster[record]]++] = record;
  }
  for (std::size_t ranking = 0; ranking < ofRankings.size(); ++ranking) {
    byCluster[ends[ofRankings[ranking]]++] = static_cast<Index>(graph.size() + ranking);
  }
  std::size_t at = 0;
  for (const Index end : ends) {
    for (; at < end; ++at) {
      job.checkCancelledAt(at);
      if (byCluster[at] < graph.size()) {
        term.addRecord(byCluster[at], residuals[byCluster[at]]);
      } else {
        term.addRanking(byCluster[at] - graph.size(), slopes);
      }
    }
    term.finishColumn();
  }
}

// The expected variance of the rankings with an entrant seen in too few clusters, if there are any.
// It adds to the diagonal of `evaluation`.
inline std::unique_ptr<Term> thinRankings(const Job& job, Graph graph, const Point& point,
                                          Span<double> clustersOf, std::size_t minClusters,
                                          Evaluation& evaluation) {
  Rankings& rankings = graph.rankings;
  const auto isThin = [&](Index item) {
    return clustersOf[item] < static_cast<double>(minClusters);
  };
  Buffer<double> counts = rankings.count.copy();
  for (std::size_t ranking = 0; ranking < counts.size(); ++ranking) {
    job.checkCancelled();
    const Index* items = rankings.itemsOf(ranking);
    if (std::none_of(items, items + rankings.lengthOf(ranking), isThin)) counts[ranking] = 0;
  }
  if (std::none_of(counts.begin(), counts.end(), [](double count) { return count > 0; })) return {};
  rankings.count = counts;
  auto term = std::make_unique<Ladders>(graph);
  Evaluation part = evaluation;
  addRankings(job, graph, point, RecordWeight::kExpected, entriesOf(graph, *term), part);
  evaluation.diagonal = std::move(part.diagonal);
  return term;
}

// InformationKind::kObserved for the rankings, each of which is a cluster of its own. It adds to
// `evaluation`.
inline std::unique_ptr<Term> observedRankings(const Job& job, const Graph& graph,
                                              const Point& point, Evaluation& evaluation) {
  Buffer<double> values(graph.rankings.items.size());
  addRankings(job, graph, point, RecordWeight::kObserved, {nullptr, values.data()}, evaluation);
  auto term = std::make_unique<ColumnTerm>(graph);
  for (std::size_t ranking = 0; ranking < graph.rankings.size(); ++ranking) {
    job.checkCancelled();
    term->addRanking(ranking, values);
    term->finishColumn();
  }
  return term;
}

// InformationKind::kClustered, with one sparse column for each cluster. It fills in `evaluation`.
inline std::vector<std::unique_ptr<Term>> clusterTerms(const Job& job, const Graph& graph,
                                                       const Point& point, std::size_t minClusters,
                                                       Evaluation& evaluation) {
  require(graph.clusterCount > 0, "the graph has no clusters");
  auto term = std::make_unique<ColumnTerm>(graph);
  Buffer<double> perRecord(graph.size());
  Buffer<double> perEntry(graph.rankings.items.size());
  evaluation = evaluatePairs(job, graph, point, RecordWeight::kResidual, perRecord.data());
  addRankings(job, graph, point, RecordWeight::kResidual, {nullptr, perEntry.data()}, evaluation);
  addClusters(job, graph, perRecord, perEntry, *term);

  const Buffer<double> clustersOf = term->sumByNode(job, [](double /*value*/) { return 1.0; });
  evaluatePairs(job, graph, point, RecordWeight::kExpected, perRecord.data());
  for (std::size_t record = 0; record < graph.size(); ++record) {
    job.checkCancelledAt(record);
    const double seenIn =
        std::min(clustersOf[graph.first[record]], clustersOf[graph.second[record]]);
    if (seenIn >= static_cast<double>(minClusters)) continue;
    term->addRecord(record, std::sqrt(perRecord[record]));
    term->finishColumn();
  }
  evaluation.diagonal = term->sumByNode(job, [](double value) { return value * value; });
  std::vector<std::unique_ptr<Term>> terms;
  terms.push_back(std::move(term));
  auto thin = thinRankings(job, graph, point, clustersOf, minClusters, evaluation);
  if (thin) terms.push_back(std::move(thin));
  return terms;
}

}  // namespace care
