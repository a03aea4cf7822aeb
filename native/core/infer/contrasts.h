// The score differences that are asked about: their checks, their order and their maxima.
#pragma once

#include <cmath>
#include <numeric>
#include <tuple>

#include "core/api/inference.h"
#include "core/simd/kernels.h"

namespace care {

inline void checkContrasts(const Contrasts& contrasts, std::size_t itemCount) {
  require(contrasts.group.size() == itemCount && contrasts.variance.size() == itemCount,
          "group or variance has the wrong length");
  for (const Span<Index>& list : {contrasts.asked, contrasts.among}) {
    require(list.size() <= itemCount && allBelow(list, itemCount), "an item is out of range");
  }
  for (std::size_t item = 0; item < itemCount; ++item) {
    const std::int32_t group = contrasts.group[item];
    const double variance = contrasts.variance[item];
    require(group == -1 ||
                (static_cast<Index>(group) < itemCount && variance > 0 && std::isfinite(variance)),
            "a group or variance is out of range");
  }
  require(!contrasts.precision || (contrasts.precision->rows == contrasts.asked.size() &&
                                   contrasts.precision->columns == contrasts.among.size()),
          "precision has the wrong size");
}

// A list of items sorted by group and then by variance, without those that have no group.
struct GroupedItems {
  // Positions in the list.
  Buffer<Index> order;
  // Group g has order[offsets[g]] up to order[offsets[g + 1]].
  Buffer<Index> offsets;

  GroupedItems(const Job& job, const Contrasts& contrasts, Span<Index> list) {
    std::int32_t lastGroup = -1;
    for (const std::int32_t group : contrasts.group) lastGroup = std::max(lastGroup, group);
    offsets.assign(static_cast<std::size_t>(lastGroup + 1) + 1, 0);
    std::vector<std::tuple<std::int32_t, double, Index>> keys;
    for (Index position = 0; position < list.size(); ++position) {
      const std::int32_t group = contrasts.group[list[position]];
      if (group < 0) continue;
      keys.emplace_back(group, contrasts.variance[list[position]], position);
      ++offsets[static_cast<std::size_t>(group) + 1];
    }
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    job.sort(keys.begin(), keys.end(), std::less<>());
    order.reserve(keys.size());
    for (const auto& key : keys) order.push_back(std::get<2>(key));
  }

  std::size_t groupCount() const { return offsets.size() - 1; }
  Span<Index> of(std::size_t group) const {
    return {order.data() + offsets[group], std::size_t{offsets[group + 1]} - offsets[group]};
  }
};

using Row = std::array<float, kLanes>;

class Maxima {
 public:
  // Is given an item's position among those asked, and its G_m.
  using Receiver = std::function<void(std::size_t position, const Row& maxima)>;

  virtual ~Maxima() = default;

  // max_m G_m, for `noise` with a row for each item.
  virtual Row overall(const Job& job, const float* noise) const = 0;

  // Each G_m. Those without a group may be left out.
  virtual void perItem(const Job& job, const float* noise, const Receiver& receive) const = 0;
};

std::unique_ptr<Maxima> maximaOf(const Job& job, const Contrasts& contrasts, bool twoSided);
std::unique_ptr<Maxima> exactMaxima(const Contrasts& contrasts, MatrixView precision,
                                    bool twoSided);

inline bool hasSameLists(const Contrasts& contrasts) {
  return std::equal(contrasts.asked.begin(), contrasts.asked.end(), contrasts.among.begin(),
                    contrasts.among.end());
}

}  // namespace care
