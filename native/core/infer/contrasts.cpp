#include "core/infer/contrasts.h"

#include <cmath>
#include <numeric>
#include <tuple>

namespace care {

void checkContrasts(const Contrasts& contrasts, std::size_t itemCount) {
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

GroupedItems::GroupedItems(const Job& job, const Contrasts& contrasts, Span<Index> list) {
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

}  // namespace care
