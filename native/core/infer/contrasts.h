// Checks and orders the score differences that are asked about.
#pragma once

#include "core/api/inference.h"

namespace care {

void checkContrasts(const Contrasts& contrasts, std::size_t itemCount);

// A list of items sorted by group and then by variance, without those that have no group.
struct GroupedItems {
  // Positions in the list.
  Buffer<Index> order;
  // Group g has order[offsets[g]] up to order[offsets[g + 1]].
  Buffer<Index> offsets;

  GroupedItems(const Job& job, const Contrasts& contrasts, Span<Index> list);

  std::size_t groupCount() const { return offsets.size() - 1; }
  Span<Index> of(std::size_t group) const {
    return {order.data() + offsets[group], std::size_t{offsets[group + 1]} - offsets[group]};
  }
};

}  // namespace care
