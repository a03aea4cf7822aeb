#include "core/linalg/chains.h"

namespace care {

ChainInverse::ChainInverse(Buffer<double> own, const Links& links)
    : links_(links), inversePivots_(std::move(own)) {
  Buffer<double>& pivots = inversePivots_;
  for (std::size_t link = links.size(), node = size() - 1; link-- > 0; --node) {
    // As springs in series, which loses nothing to cancellation however stiff the link is.
    const double stiffness = links.stiffness[link];
    pivots[links.previous[link]] += stiffness * pivots[node] / (stiffness + pivots[node]);
    pivots[node] += stiffness;
  }
  for (double& pivot : pivots) pivot = pivot > 0 ? 1 / pivot : 0;
}

template <class Value>
void ChainInverse::applyTo(const Value* x, Value* y) const {
  constexpr std::size_t width = kWidth<Value>;
  const std::size_t firstLinked = size() - links_.size();
  if (links_.size() == 0) return scaleRows(inversePivots_, x, y);
  // y[to] += ratio·y[from]
  const auto carry = [&](std::size_t link, std::size_t from, std::size_t to) {
    const auto ratio =
        static_cast<Value>(links_.stiffness[link] * inversePivots_[firstLinked + link]);
    std::array<Value, width> carried;
    for (std::size_t k = 0; k < width; ++k) carried[k] = ratio * y[from * width + k];
    for (std::size_t k = 0; k < width; ++k) y[to * width + k] += carried[k];
  };
  std::copy_n(x, size() * width, y);
  for (std::size_t link = links_.size(); link-- > 0;)
    carry(link, firstLinked + link, links_.previous[link]);
  scaleRows(inversePivots_, y, y);
  for (std::size_t link = 0; link < links_.size(); ++link)
    carry(link, links_.previous[link], firstLinked + link);
}

void ChainInverse::apply(const Job& /*job*/, const double* x, double* y) const { applyTo(x, y); }
void ChainInverse::apply(const Job& /*job*/, const float* x, float* y) const { applyTo(x, y); }

Buffer<double> ChainInverse::diagonal() const {
  Buffer<double> diagonal = inversePivots_;
  for (std::size_t link = 0, node = size() - links_.size(); node < size(); ++link, ++node) {
    const double ratio = links_.stiffness[link] * inversePivots_[node];
    diagonal[node] += ratio * ratio * diagonal[links_.previous[link]];
  }
  return diagonal;
}

double ChainInverse::effectiveSteps(Span<double> diagonal) const {
  double sum = 0;
  for (std::size_t link = 0, node = size() - links_.size(); node < size(); ++link, ++node) {
    const double stiffness = links_.stiffness[link];
    const double rest = 1 - stiffness * inversePivots_[node];
    sum += rest * (1 - stiffness * rest * diagonal[links_.previous[link]]);
  }
  return sum;
}

}  // namespace care
