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

// The usual case of Field and addField in two passes: the curvature of a ranking without ties.
class QuickPass {
 public:
  QuickPass(const Rankings& rankings, Span<double> strengths, EntryValues kept, double* sums)
      : rankings_(rankings), strengths_(strengths.data()), kept_(kept), sums_(sums) {}

  // Does nothing, and says so, where there is a tie.
  bool add(std::size_t ranking) {
    return withLength(rankings_.lengthOf(ranking),
                      [&](auto length) { return addOfLength(ranking, length); });
  }

  double loss() const { return loss_ + total_ * surprise_.total(); }

 private:
  template <class Length>
  [[gnu::always_inline]] bool addOfLength(std::size_t ranking, Length length) {
    const std::size_t first = rankings_.offsets[ranking];
    const Index* items = rankings_.items.data() + first;
    const Index* places = rankings_.places.data() + first;
    double few[2 * kShort];
    if (length > kShort && many_.size() < 2 * length) many_.resize(2 * length);
    double* share = length > kShort ? many_.data() : few;
    double* rest = share + length;
    share[length - 1] = 1;
    rest[length - 1] = 0;
    double behind = strengths_[items[length - 1]];
    for (std::size_t k = length - 1; k-- > 0;) {
      if (places[k] == places[k + 1] && places[k] != kUnplaced) return false;
      const double strength = strengths_[items[k]];
      const double inverse = 1 / (strength + behind);
      share[k] = strength * inverse;
      rest[k] = behind * inverse;
      behind += strength;
    }

    const double total = rankings_.weightOf(ranking) * rankings_.count[ranking];
    // Rankings of one weight share their logarithms.
    if (total != total_) restart(total);
    Surprise surprise = surprise_;
    double open = 0, above = 0;
    for (std::size_t k = 0; k < length; ++k) {
      const bool isPlaced = places[k] != kUnplaced;
      const double wins = isPlaced ? total : 0;
      if (isPlaced) surprise.add(share[k], rest[k]);
      const double slope = open * share[k] - wins * rest[k];
      open = (open + wins) * rest[k];
      const double rung = open * share[k];
      addPair(sums_, items[k], ValuePair{slope, rung + above * (share[k] * share[k])});
      above = above * (rest[k] * rest[k]) + rung;
      if (kept_.shares == nullptr) continue;
      kept_.shares[first + k] = share[k];
      kept_.weights[first + k] = rung;
    }
    surprise_ = surprise;
    return true;
  }

  void restart(double total) {
    loss_ = loss();
    total_ = total;
    surprise_ = {};
  }

  const Rankings& rankings_;
  const double* strengths_;
  EntryValues kept_;
  double* sums_;
  Buffer<double> many_;
  // The loss is `loss_`, plus `total_` times the surprise.
  double loss_ = 0, total_ = 1;
  Surprise surprise_;
};

}  // namespace

void addRankings(const Job& job, const Graph& graph, const Point& point, RecordWeight kind,
                 EntryValues kept, Evaluation& evaluation, Span<double> resistance) {
  const Rankings& rankings = graph.rankings;
  if (rankings.empty()) return;
  const Buffer<double> strengths = commonStrengths(point);
  const bool isUsual = kind == RecordWeight::kCurvature && !strengths.empty();
  Buffer<double> sums(2 * graph.itemCount, 0.0);
  const auto addRun = [&](std::size_t begin, std::size_t end, double* own) {
    Field field(rankings, point, strengths);
    QuickPass quick(rankings, strengths, kept, own);
    double loss = 0;
    for (std::size_t ranking = begin; ranking < end; ++ranking) {
      if (isUsual && quick.add(ranking)) continue;
      field.read(ranking);
      if (kind == RecordWeight::kFirth) field.correct(resistance);
      loss += rankings.weightOf(ranking) * rankings.count[ranking] * field.loss;
      addField(rankings, ranking, field, kind, kept, own);
    }
    return loss + quick.loss();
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
