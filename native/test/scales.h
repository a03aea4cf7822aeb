#pragma once

#include <cmath>

#include "fixture.h"

namespace care::test {

// Items in two groups and none, with variances that span a factor of 400.
struct Spreads {
  std::vector<std::int32_t> group;
  Vector variance;

  explicit Spreads(std::size_t itemCount) : variance(Random(5).vector(itemCount, 3)) {
    for (double& value : variance) value = std::exp(value);
    for (std::size_t item = 0; item < itemCount; ++item)
      group.push_back(item % 10 == 9 ? -1 : item % 3 == 0);
  }

  // 1/σ. If `correlated`, σ² is not the sum of the two variances.
  Matrix precision(const std::vector<Index>& asked, const std::vector<Index>& among,
                   bool correlated) const {
    Matrix result(asked.size(), among.size());
    for (std::size_t m = 0; m < asked.size(); ++m) {
      for (std::size_t k = 0; k < among.size(); ++k) {
        const Index i = asked[m], j = among[k];
        if (i == j || group[i] < 0 || group[i] != group[j]) continue;
        const double share = correlated ? 0.3 + 0.1 * (i * j % 11) : 1;
        result.row(m)[k] = 1 / std::sqrt(share * (variance[i] + variance[j]));
      }
    }
    return result;
  }
};

}  // namespace care::test
