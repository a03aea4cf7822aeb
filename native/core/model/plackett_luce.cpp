#include "core/model/plackett_luce.h"

#include <cmath>

#include "core/model/field.h"
#include "core/records/item_sums.h"

namespace care {
namespace {

// Adds a slope and a diagonal entry to each entrant's pair of sums.
void addField(const Rankings& rankings, std::size_t ranking, const Field& field, RecordWeight kind,
              EntryValues kept, double* sums) {
  const Index* items = rankings.itemsOf(ranking);
  const std::size_t first = rankings.offsets[ranking];
  const double weight = rankings.weightOf(ranking);
  const double total = weight * rankings.count[ranking];
  if (kind == RecordWeight::kObserved || kind == RecordWeight::kResidual) {
    const double scale = kind == RecordWeight::kResidual ? total : std::sqrt(total * weight);
    for (std::size_t k = 0; k < field.size; ++k) {
      const double value = scale * field.slope[k];
      addPair(sums, items[k], ValuePair{total * field.slope[k], value * value});
      if (kept.weights != nullptr) kept.weights[first + k] = value;
    }
    return;
  }
  const double scale = total * field.attenuation * (kind == RecordWeight::kExpected ? weight : 1);
  // The rungs above, each times the square of what its mean leaves for this entry and those behind.
  double above = 0;
  for (std::size_t k = 0; k < field.size; ++k) {
    const double rung = scale * field.curvature[k];
    const double share = field.share[k];
    addPair(sums, items[k], ValuePair{total * field.slope[k], rung + above * (share * share)});
    above = above * (field.rest[k] * field.rest[k]) + rung;
    if (kept.shares != nullptr) kept.shares[first + k] = share;
    if (kept.weights != nullptr) kept.weights[first + k] = rung;
  }
}

}  // namespace

void addRankings(const Job& job, const Graph& graph, const Point& point, RecordWeight kind,
                 EntryValues kept, Evaluation& evaluation, Span<double> resistance) {
  const Rankings& rankings = graph.rankings;
  if (rankings.empty()) return;
  const Buffer<double> strengths = commonStrengths(point);
  Buffer<double> sums(2 * graph.itemCount, 0.0);
  const auto addRun = [&](std::size_t begin, std::size_t end, double* own) {
    Field field(rankings, point, strengths);
    double loss = 0;
    for (std::size_t ranking = begin; ranking < end; ++ranking) {
      field.read(ranking);
      if (kind == RecordWeight::kFirth) field.correct(resistance);
      loss += rankings.weightOf(ranking) * rankings.count[ranking] * field.loss;
      addField(rankings, ranking, field, kind, kept, own);
    }
    return loss;
  };
  evaluation.loss += sumOverRankings(job, rankings.offsets, sums.size(), sums.data(), addRun);
  for (std::size_t node = 0; node < graph.itemCount; ++node) {
    evaluation.gradient[node] += sums[2 * node];
    evaluation.diagonal[node] += sums[2 * node + 1];
  }
}

double largestRange(const Job& job, const Rankings& rankings, Span<double> scores) {
  double largest = 0;
  for (std::size_t ranking = 0; ranking < rankings.size(); ++ranking) {
    job.checkCancelled();
    double low = INFINITY, high = -INFINITY;
    for (const Index item : Span(rankings.itemsOf(ranking), rankings.lengthOf(ranking))) {
      low = std::min(low, scores[item]);
      high = std::max(high, scores[item]);
    }
    largest = std::max(largest, high - low);
  }
  return largest;
}

}  // namespace care
