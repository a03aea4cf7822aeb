// One ranking under the Plackett–Luce model: each stage is won among the entrants that remain, with
// chances in proportion to exp(θ).
//
// A stage's winner can be found by asking each entrant in turn whether it beats all those behind
// it. That chance, its share, is the same in every stage. So the stages' Hessians add up to one
// ladder (linalg/ladders.h), and two running sums give everything.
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

// exp(θ) for each node, if that serves all rankings: where no margin is attenuated or too wide.
Buffer<double> commonStrengths(const Point& point);

// Holds one ranking at a time, with a count and a weight of 1.
class Field {
 public:
  Field(const Rankings& rankings, const Point& point, Span<double> strengths)
      : rankings_(rankings), point_(point), strengths_(strengths) {}

  void read(std::size_t ranking);

  // Adds Firth's (1993) correction, with the leverages that the entrants would have if all other
  // scores were known. That subtracts ½·Σ ln D_i from the loss. `resistance` is 1/D by node.
  void correct(Span<double> resistance);

  std::size_t size = 0;
  double loss = 0;
  // k, by which the scores were scaled.
  double attenuation = 1;
  // Per entry: its share and 1 − share, each to full precision; the loss's slope; its rung's
  // weight.
  Buffer<double> share, rest, slope, curvature;

 private:
  bool findShares();
  void findSharesByLogarithms();
  void sumStages();

  const Rankings& rankings_;
  const Point& point_;
  Span<double> strengths_;
  std::size_t ranking_ = 0;
  Buffer<double> scratch_;
};

}  // namespace care
