// One ranking under the Plackett–Luce model: each stage is won among the entrants that remain, with
// chances in proportion to exp(θ).
//
// A stage's winner can be found by asking each entrant in turn whether it beats all those behind
// it. That chance, its share, is the same in every stage. So the stages' Hessians add up to one
// ladder (ladders.h), and two running sums give everything.
#pragma once

#include <cmath>

#include "core/api/model.h"

namespace care {

// −ln of a product of chances, with few logarithms, and accurate where the product is near 1.
class Surprise {
 public:
  void add(double chance, double complement) {
    missing_ += product_ * complement;
    product_ *= chance;
    if (product_ >= kLeastProduct) return;
    sum_ -= std::log(product_);
    product_ = 1;
    missing_ = 0;
  }
  void addPower(double chance, double power) { sum_ -= power * std::log(chance); }
  double total() const {
    return sum_ - (product_ > 0.999 ? std::log1p(-missing_) : std::log(product_));
  }

 private:
  static constexpr double kLeastProduct = 1e-150;
  double sum_ = 0, product_ = 1, missing_ = 0;
};

// Within this range of scores, a chance times a Surprise's product does not underflow.
constexpr double kWidestRange = 300;
// Wider margins count as this in chances, so that no curvature is exactly 0.
constexpr double kWidestMargin = 600;

// exp(θ) for each node, if that serves all rankings: where no margin is attenuated or too wide.
inline Buffer<double> commonStrengths(const Point& point) {
  const auto isNear = [](double score) { return std::fabs(score) < kWidestRange / 2; };
  const bool serves =
      point.variances.empty() && std::all_of(point.scores.begin(), point.scores.end(), isNear);
  Buffer<double> strengths(serves ? point.scores.size() : 0);
  for (std::size_t node = 0; node < strengths.size(); ++node) {
    strengths[node] = std::exp(point.scores[node]);
  }
  return strengths;
}

// Holds one ranking at a time, with a count and a weight of 1.
class Field {
 public:
  Field(const Rankings& rankings, const Point& point, Span<double> strengths)
      : rankings_(rankings), point_(point), strengths_(strengths) {}

  void read(std::size_t ranking) {
    ranking_ = ranking;
    size = rankings_.lengthOf(ranking);
    if (share.size() < size) {
      for (Buffer<double>* column : {&share, &rest, &slope, &curvature}) column->resize(size);
      scratch_.resize(size);
    }
    if (!point_.variances.empty()) {
      attenuation = attenuationOf({rankings_.itemsOf(ranking), size}, point_.variances);
    }
    if (findShares()) return sumStages();
    findSharesByLogarithms();
    const double exactLoss = loss;
    sumStages();
    loss = exactLoss;
  }

  // Adds Firth's (1993) correction, with the leverages that the entrants would have if all other
  // scores were known. That subtracts ½·Σ ln D_i from the loss. `resistance` is 1/D by node.
  void correct(Span<double> resistance) {
    const Index* items = rankings_.itemsOf(ranking_);
    const double weight = rankings_.weightOf(ranking_);
    // With the chances p of a stage that starts at k: Σ p·(1 − 2p)/D, then the variance of rung k.
    if (scratch_.size() < 2 * size) scratch_.resize(2 * size);
    double* skew = scratch_.data();
    double* variance = skew + size;
    double linear = 0, square = 0, leverage = 0;
    for (std::size_t k = size; k-- > 0;) {
      const double own = resistance[items[k]];
      variance[k] = own + square;
      leverage += curvature[k] * variance[k];
      linear = share[k] * own + rest[k] * linear;
      square = share[k] * share[k] * own + rest[k] * rest[k] * square;
      skew[k] = linear - 2 * square;
    }
    // A true leverage is at most the number of rungs.
    leverage *= weight * rankings_.count[ranking_];
    const double scale = weight * std::min(1.0, static_cast<double>(size - 1) / leverage);

    // Over the stages so far: Σ reach, Σ reach² and Σ reach·skew.
    double open = 0, openSquares = 0, openSkew = 0;
    rankings_.forEachPlace(ranking_, [&](const Place& place) {
      open += place.stages;
      openSquares += place.stages;
      openSkew += place.stages * skew[place.begin];
      for (std::size_t k = place.begin; k < place.end; ++k) {
        const double own = resistance[items[k]] * (open - 2 * openSquares * share[k]);
        slope[k] -= scale * share[k] * (own - openSkew) / 2;
        // As if the rung's leverage were tied games, which keeps Newton's steps from overshooting.
        curvature[k] *= 1 + scale * variance[k] * share[k] * rest[k];
        open *= rest[k];
        openSquares *= rest[k] * rest[k];
        openSkew *= rest[k];
      }
    });
  }

  std::size_t size = 0;
  double loss = 0;
  // k, by which the scores were scaled.
  double attenuation = 1;
  // Per entry: its share and 1 − share, each to full precision; the loss's slope; its rung's
  // weight.
  Buffer<double> share, rest, slope, curvature;

 private:
  // That of a pair whose two variances are the field's mean.
  static double attenuationOf(Span<Index> items, Span<double> variances) {
    constexpr double kQuarterOfPi = 0.78539816339744831;
    double sum = 0;
    for (const Index item : items) sum += variances[item];
    return 1 / std::sqrt(1 + kQuarterOfPi * sum / static_cast<double>(items.size()));
  }

  // Fails where the scores are too far apart.
  bool findShares() {
    const Index* items = rankings_.itemsOf(ranking_);
    const auto divide = [&](const auto& strengthAt) {
      double behind = strengthAt(size - 1);
      share[size - 1] = 1;
      rest[size - 1] = 0;
      for (std::size_t k = size - 1; k-- > 0;) {
        const double strength = strengthAt(k);
        const double inverse = 1 / (strength + behind);
        share[k] = strength * inverse;
        rest[k] = behind * inverse;
        behind += strength;
      }
      return true;
    };
    if (!strengths_.empty()) return divide([&](std::size_t k) { return strengths_[items[k]]; });
    for (std::size_t k = 0; k < size; ++k) {
      scratch_[k] = attenuation * (point_.scores[items[k]] - point_.scores[items[0]]);
      if (!(std::fabs(scratch_[k]) < kWidestRange / 2)) return false;
    }
    return divide([&](std::size_t k) { return std::exp(scratch_[k]); });
  }

  // Finds the loss too, since the shares may be too small for that.
  void findSharesByLogarithms() {
    const Index* items = rankings_.itemsOf(ranking_);
    const auto scoreAt = [&](std::size_t k) { return attenuation * point_.scores[items[k]]; };
    // At k, ln Σ exp(θ) from entry k on.
    Buffer<double>& level = scratch_;
    level[size - 1] = scoreAt(size - 1);
    share[size - 1] = 1;
    rest[size - 1] = 0;
    for (std::size_t k = size - 1; k-- > 0;) {
      const double margin = scoreAt(k) - level[k + 1];
      const double odds = std::exp(-std::min(std::fabs(margin), kWidestMargin));
      share[k] = (margin > 0 ? 1 : odds) / (1 + odds);
      rest[k] = (margin > 0 ? odds : 1) / (1 + odds);
      level[k] = std::max(scoreAt(k), level[k + 1]) + std::log1p(odds);
    }
    loss = 0;
    rankings_.forEachPlace(ranking_, [&](const Place& place) {
      for (std::size_t k = place.begin; k < place.end; ++k) {
        loss += place.wins * (level[place.begin] - scoreAt(k));
      }
    });
  }

  void sumStages() {
    Surprise surprise;
    // The stages that are expected to pass over every entrant so far.
    double open = 0;
    rankings_.forEachPlace(ranking_, [&](const Place& place) {
      double added = place.stages;
      double reach = 1;
      for (std::size_t k = place.begin; k < place.end; ++k) {
        const double own = share[k], others = rest[k];
        slope[k] = (open + (added - place.wins)) * own - place.wins * others;
        open = (open + added) * others;
        curvature[k] = open * own;
        added = 0;
        if (place.wins == 1) {
          surprise.add(reach * own, others);
        } else if (place.wins > 0) {
          surprise.addPower(reach * own, place.wins);
        }
        reach *= others;
      }
    });
    loss = surprise.total();
  }

  const Rankings& rankings_;
  const Point& point_;
  Span<double> strengths_;
  std::size_t ranking_ = 0;
  Buffer<double> scratch_;
};

}  // namespace care
